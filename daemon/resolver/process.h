/* Keeps the resolver's process running, for as long as it is needed. */
#ifndef DAEMON_RESOLVER_PROCESS_H
#define DAEMON_RESOLVER_PROCESS_H

#include "daemon/server/helper_protocol.h"

/* Ends it, and starts it with the listeners that are now open, if there are any. */
void process_restart(void);
void process_stop(void);

/* Starts it if need be, and sends a MESSAGE_LOOK_UP. */
int process_ask(const struct helper_message *message);

/* Sends a message that has only its kind, if the process has a use for it. */
void process_tell(enum helper_message_kind kind);

/* These are lookups.c's. The second is called when the process has ended. */
void lookups_answer(const struct helper_message *message);
void lookups_fail_all(void);

#endif
