/* Brings the kernel's routing rules into line with the plan. */
#ifndef DAEMON_ROUTING_SYNC_RULES_H
#define DAEMON_ROUTING_SYNC_RULES_H

#include "daemon/model/state.h"

/*
 * A command's changes take two steps, so that traffic never lacks a rule. Both set
 * `touched` if they change the kernel. After a failure, call rules_sync().
 */
int rules_add_new(struct changes changes, bool *touched);
int rules_remove_old(bool *touched);

/* These read what the kernel has, and change only what differs. */
int rules_sync(void);
int rules_remove_all(void);

bool rules_use_table(uint32_t number);

#endif
