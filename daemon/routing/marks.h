/* Marks each packet that comes in by a network, and the replies to it. */
#ifndef DAEMON_ROUTING_MARKS_H
#define DAEMON_ROUTING_MARKS_H

#include "daemon/model/state.h"

#define MARKS_TABLE "netutils"

/* Whether marks_change() has anything to do. */
bool marks_depend_on(struct changes changes);

/* Changes what differs from the marks that were last written. */
int marks_change(void);

/* Writes them all anew. With x_tables, both may give -EWOULDBLOCK. */
int marks_sync(void);

/* Removes the chain in x_tables. It waits as xtables_lock() does. */
int marks_remove_chain(unsigned int wait_milliseconds);

/* The rest is for marks.c. The arrays are plan_marks()'s. */

/* `old` is NULL if the kernel may have anything. */
int marks_write_nftables(const struct array *old, const struct array *new);
int marks_write_xtables(const struct array *marks);

#endif
