/* Serves the resolver's clients, by UDP and by TCP. */
#ifndef DAEMON_HELPERS_SERVE_H
#define DAEMON_HELPERS_SERVE_H

#include <netinet/in.h>

#include "daemon/helpers/upstream.h"
#include "daemon/server/loop.h"

/* Where a reply goes. */
struct origin {
	void (*send)(const struct origin *origin, const uint8_t *reply,
		     size_t size);
	/* This takes system calls, so it is called only for a query that has to wait. */
	struct claimant (*claimant)(const struct origin *origin);
	int fd;
	bool by_tcp;
	uint32_t mark;
	struct sockaddr_in6 address; /* of either family, for UDP */
	socklen_t address_size;
};

/* Replies now or later, or returns false for what gets no reply. */
bool serve_query(const struct origin *origin, const uint8_t *bytes,
		 size_t size);

/* The queries that came by this descriptor get no reply. */
void serve_forget(int fd);

/* What the loop calls for a listening socket. */
void serve_datagrams(struct watch *watch, uint32_t events);
void serve_connection(struct watch *watch, uint32_t events);

void serve_close_connections(void);

#endif
