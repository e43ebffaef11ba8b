/*
 * A running helper, as the daemon sees it. The daemon answers its requests for name
 * servers and marked sockets, and hands its messages to its owner. A helper has no
 * capability to mark a socket itself.
 */
#ifndef DAEMON_CORE_HELPER_H
#define DAEMON_CORE_HELPER_H

#include "daemon/core/daemon.h"
#include "daemon/server/helper_protocol.h"

/* The owner fills in the first four, and keeps it in place while it runs. */
struct helper {
	struct daemon *daemon;
	uint32_t only_net_id; /* or 0, if it may use any network */
	/* Its text is terminated, and nothing else has been checked. */
	void (*received)(struct helper *helper,
			 const struct helper_message *message);
	/* It has ended or broken the protocol, and has been stopped. */
	void (*ended)(struct helper *helper);
	bool knows_names; /* set whenever it has asked for a name service */
	pid_t pid; /* 0 unless it runs */
	struct watch requests, messages;
};

int helper_start(struct helper *helper, const char *program,
		 const char *argument, const int *listeners, size_t count);

/* It does not wait for a helper that has stopped reading, and fails then. */
int helper_send(const struct helper *helper,
		const struct helper_message *message);

/* Does nothing if it does not run. */
void helper_stop(struct helper *helper);

#endif
