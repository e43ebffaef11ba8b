#ifndef COMPANION_FIELDS_FIELDS_H
#define COMPANION_FIELDS_FIELDS_H

#include "companion/subcommand.h"

extern const struct subcommand fields_subcommand;

#endif
