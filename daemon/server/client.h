/* One connection, whose requests are served in turn. Features see only call.h. */
#ifndef DAEMON_SERVER_CLIENT_H
#define DAEMON_SERVER_CLIENT_H

#include <sys/queue.h>

#include "daemon/server/call.h"
#include "daemon/server/loop.h"
#include "daemon/server/outbox.h"

/* There are four kinds: privileged or not, on either socket. */
#define CLIENTS_OF_A_KIND 256

struct client {
	struct watch watch; /* first, so that a watch is its client */
	struct timer resume;
	struct client *next;
	struct peer peer;
	uint32_t events;
	uint64_t last_active;
	bool is_waiting; /* see call_wait() */
	TAILQ_ENTRY(client) in_line;
	uint64_t give_up_at; /* not 0 while its first request is postponed */
	struct later_reply *later; /* not NULL while it waits for one */
	struct timer later_limit;
	bool broken; /* to be closed on its next turn */
	bool skipping; /* the rest of a request that was too large */
	int passed_fd;
	size_t passed_at; /* the index in `input` of a byte of its request */
	struct outbox outbox;
	char *detail; /* see call_set_detail() */
	size_t input_length;
	char input[]; /* WIRE_MAX_BYTES */
};

/* Who answers the requests, and knows the platform's uids. */
struct service {
	void (*serve)(void *context, struct call *call);
	bool (*is_platform)(void *context, uid_t uid);
	void *context;
};

void clients_serve_by(const struct service *given);

/* Takes over the descriptor. If its kind has no room, another has to go. */
void client_add(int fd, const struct peer *peer);

void clients_close(void);

#endif
