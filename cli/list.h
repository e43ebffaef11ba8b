#ifndef CLI_LIST_H
#define CLI_LIST_H

#include "cli/subcommand.h"

extern const struct subcommand list_subcommand;

#endif
