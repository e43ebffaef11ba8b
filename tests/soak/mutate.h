/* Changes to a command that a grammar and its tool might read differently. */
#ifndef SOAK_MUTATE_H
#define SOAK_MUTATE_H

#include "tests/soak/call.h"

/* Makes one change, after the tool's name. */
void mutate_words(struct words *words);

/* Makes one change to a batch's bytes. */
void mutate_input(struct call *call);

#endif
