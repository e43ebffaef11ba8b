/* netutils-policy conform: the conformance suite. */
#ifndef CLI_CONFORM_CONFORM_H
#define CLI_CONFORM_CONFORM_H

#include "cli/subcommand.h"

extern const struct subcommand conform_subcommand;

#endif
