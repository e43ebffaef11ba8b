/* What a feature gives the daemon: options, handlers and its life cycle. */
#ifndef DAEMON_SERVER_FEATURE_H
#define DAEMON_SERVER_FEATURE_H

#include "daemon/server/call.h"

#define FEATURE_MAX_HANDLER_LISTS 8

/*
 * What serves a row of daemon/client/protocol/commands.c. It is called once the peer's
 * permission and the number of words have been checked against that row.
 */
struct handler {
	const char *words;
	void (*run)(struct call *call);
};

struct feature_option {
	const char *name; /* without the dashes */
	/* Its name in the usage, or NULL if the option takes none. */
	const char *argument;
	const char *help;
	bool (*set)(const char *argument); /* logs why it returns false */
};

/* Any member may be NULL. A list ends at an entry of zeros. */
struct feature {
	const struct feature_option *options;
	const struct handler *handlers[FEATURE_MAX_HANDLER_LISTS];
	/* Why it serves none of its commands now, or NULL if it does. */
	const char *(*why_off)(void);
	/*
	 * Runs before the sockets open, when the facts and the links have been
	 * read. It is the place to subscribe. `group` is the control socket's,
	 * or -1. Logs why it returns false, which ends the daemon.
	 */
	bool (*start)(gid_t group);
	/* Sends rows for `status` that say how it works on this kernel. */
	void (*describe)(struct call *call);
	/* On SIGHUP: puts back what others have removed from the kernel. */
	void (*repair)(void);
	/* On a clean exit, if it was started. The kernel keeps what it has. */
	void (*stop)(void);
	/*
	 * For --reset, in place of start(), when only notes are left in the
	 * state: removes from the kernel what the facts had put there.
	 */
	int (*reset)(void);
};

#endif
