/* What a part of the daemon offers: options, commands and hooks. */
#ifndef NETD_SERVER_FEATURE_H
#define NETD_SERVER_FEATURE_H

#include "netd/kernel/links.h"
#include "netd/server/call.h"

enum access {
	/* A privileged peer of the control socket. */
	ACCESS_PLATFORM,
	/* Also its other peers, if the wrapper's rules allow the words. */
	ACCESS_RULES,
	/* Any peer of either socket. The handler decides by call->peer. */
	ACCESS_ANYONE
};

/* The first entry that fits a request serves it. */
struct handler {
	const char *command;
	const char *verb; /* the second word, or NULL for any or none */
	enum access access;
	void (*run)(struct call *call);
};

struct module_option {
	const char *name; /* without the dashes */
	const char
		*argument; /* its name in the usage, or NULL if it has none */
	const char *help;
	bool (*set)(const char *argument); /* logs why it returns false */
};

/* Any member may be NULL. A table ends at an entry of zeros. */
struct module {
	const struct module_option *options;
	const struct handler *handlers;
	/*
	 * Runs before the sockets open, with the loop and links.h ready.
	 * `state_fd` is the state folder, locked against a second daemon. Logs
	 * why it returns false, which ends the daemon.
	 */
	bool (*start)(int state_fd);
	/* On SIGHUP: put back what others have removed from the kernel. */
	void (*repair)(void);
	/* On a clean exit, if it was started. The kernel keeps what it has. */
	void (*stop)(void);
	/* Not called for the interfaces that are there at the start. */
	link_event_fn *link_changed;
};

/* The daemon's modules, up to a NULL. main.c lists them. */
extern const struct module *const modules[];

/* The control socket's group, or -1 if it has none of its own. */
gid_t control_group(void);

#endif
