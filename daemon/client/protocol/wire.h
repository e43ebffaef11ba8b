/* The text of netd's socket protocol, for both of its ends. No I/O. */
#ifndef DAEMON_CLIENT_PROTOCOL_WIRE_H
#define DAEMON_CLIENT_PROTOCOL_WIRE_H

#include <stdbool.h>
#include <stddef.h>

/* Android's netd takes 1024 and 26, too few for a list of 1,000 uids. */
#define WIRE_MAX_BYTES 32768 /* with the terminator */
#define WIRE_MAX_WORDS 2048 /* without the sequence number */

/* The socket for ordinary programs is the control socket's path plus this. */
#define WIRE_APPS_SUFFIX ".apps"
/* The folder beside the socket, for the hooks of DHCP clients. */
#define WIRE_LEASES_SUFFIX ".leases"

struct wire_request {
	int sequence; /* 0 if it could not be read */
	size_t count;
	const char *words[WIRE_MAX_WORDS];
};

/*
 * Splits "SEQUENCE WORD..." in place. Returns NULL, or netd's text for what is
 * wrong with it.
 */
const char *wire_parse(char *line, struct wire_request *request);

/*
 * Adds a space and the word, quoted where it must be, to the string of
 * `*length` bytes in `line`. False if it does not fit in `size`.
 */
bool wire_add_word(char *line, size_t size, size_t *length, const char *word);

#endif
