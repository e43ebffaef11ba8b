#ifndef COMPANION_LINT_LINT_H
#define COMPANION_LINT_LINT_H

#include "companion/subcommand.h"

extern const struct subcommand lint_subcommand;

#endif
