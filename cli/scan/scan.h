#ifndef CLI_SCAN_SCAN_H
#define CLI_SCAN_SCAN_H

#include "cli/subcommand.h"

extern const struct subcommand scan_subcommand;

#endif
