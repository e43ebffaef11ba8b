#ifndef COMPANION_AUDIT_AUDIT_H
#define COMPANION_AUDIT_AUDIT_H

#include "companion/subcommand.h"

extern const struct subcommand audit_subcommand;

#endif
