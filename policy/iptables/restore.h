/* The options of iptables-restore that change how its input is read. */
#ifndef POLICY_IPTABLES_RESTORE_H
#define POLICY_IPTABLES_RESTORE_H

#include "policy/command.h"

/* The fault of -v -v, here and in iptables. Both back ends then debug aloud. */
#define SECOND_VERBOSE \
	"is a second -v, which prints the whole table, the platform's rules too; give it once"

/* Whether a call that restore_read() accepted has --counters. */
bool restore_has_counters(const struct command *command);

#endif
