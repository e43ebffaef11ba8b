/*
 * The packets that the device sees: on every interface, and where they are
 * handed to its own sockets. Everything here exits on an error.
 */
#ifndef SOAK_TAPS_H
#define SOAK_TAPS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum passing {
	ARRIVING,
	LEAVING,
	DELIVERED
};

struct packet {
	enum passing passing;
	unsigned int interface; /* its index; 0 if it is delivered */
	uint8_t sender[6]; /* on the link */
	uint32_t mark;

	int family; /* AF_INET, AF_INET6, or 0 with nothing below */
	uint8_t source[16], destination[16];
	uint8_t protocol, traffic_class, hop_limit;
	const uint8_t
		*rest; /* after the IP header; valid until the next packet */
	size_t rest_size;
};

/* Call it after stage_reset(). */
void taps_open(void);

/* Takes a packet that was seen, in no particular order. False at the end. */
bool taps_next(struct packet *packet);

#endif
