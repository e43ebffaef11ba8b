/* netutils-policy conform: the conformance suite. */
#ifndef COMPANION_CONFORM_CONFORM_H
#define COMPANION_CONFORM_CONFORM_H

#include "companion/subcommand.h"

extern const struct subcommand conform_subcommand;

#endif
