#ifndef COMPANION_SCAN_SCAN_H
#define COMPANION_SCAN_SCAN_H

#include "companion/subcommand.h"

extern const struct subcommand scan_subcommand;

#endif
