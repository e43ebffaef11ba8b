/* The lines that wait for a client to read them. */
#ifndef DAEMON_SERVER_OUTBOX_H
#define DAEMON_SERVER_OUTBOX_H

#include <stdbool.h>
#include <stddef.h>

/* All zeros is an empty one. */
struct outbox {
	char *bytes;
	size_t capacity, length, sent;
	size_t broadcast_bytes; /* added since it was last empty */
};

/* Adds a line, with `?` for each control character. False if memory ran out. */
bool outbox_add(struct outbox *outbox, const char *head, const char *text);

/* Sends what the socket takes now. False if the connection is broken. */
bool outbox_flush(struct outbox *outbox, int fd);

void outbox_clear(struct outbox *outbox);

#endif
