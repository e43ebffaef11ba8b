/* The options of iptables-restore that change how its input is read. */
#ifndef POLICY_RESTORE_H
#define POLICY_RESTORE_H

#include "policy/command.h"

/* Whether a call that restore_read() accepted has --counters. */
bool restore_has_counters(const struct command *command);

#endif
