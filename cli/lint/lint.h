#ifndef CLI_LINT_LINT_H
#define CLI_LINT_LINT_H

#include "cli/subcommand.h"

extern const struct subcommand lint_subcommand;

#endif
