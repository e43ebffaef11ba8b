#ifndef SOAK_GENERATE_H
#define SOAK_GENERATE_H

#include "tests/soak/call.h"

/*
 * Makes the next call, from the vocabulary or from one of the `count` calls
 * that have run, which lets it delete or change what they made.
 */
void generate(struct call *call, const struct call *earlier, size_t count);

#endif
