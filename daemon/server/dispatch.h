/*
 * Serves a request by its row in the table of commands: who may send it, how
 * many words it has, and which feature's handler runs.
 */
#ifndef DAEMON_SERVER_DISPATCH_H
#define DAEMON_SERVER_DISPATCH_H

#include "daemon/server/feature.h"

/* The commands about the connection itself. */
extern const struct handler protocol_handlers[];

/*
 * Takes the features, up to a NULL. If a row has no handler or a handler has no
 * row, it logs which and returns false.
 */
bool dispatch_open(const struct feature *const *all);

/* Has each feature describe itself. */
void dispatch_describe(struct call *call);

/* Answers the call, or has its handler do so. */
void dispatch(struct call *call);

/*
 * For a command that is open to all, where a part of it is not: whether the peer
 * is privileged or the rules allow its words. Replies, if it returns false.
 */
bool dispatch_check_rules(struct call *call, const char *what_it_does);

#endif
