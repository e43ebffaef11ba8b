#ifndef CLI_AUDIT_AUDIT_H
#define CLI_AUDIT_AUDIT_H

#include "cli/subcommand.h"

extern const struct subcommand audit_subcommand;

#endif
