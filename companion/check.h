#ifndef COMPANION_CHECK_H
#define COMPANION_CHECK_H

#include "companion/subcommand.h"

extern const struct subcommand check_subcommand;

#endif
