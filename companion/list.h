#ifndef COMPANION_LIST_H
#define COMPANION_LIST_H

#include "companion/subcommand.h"

extern const struct subcommand list_subcommand;

#endif
