/* The flows that the kernel masquerades, and a way to make it forget one. */
#ifndef DAEMON_KERNEL_CONNTRACK_H
#define DAEMON_KERNEL_CONNTRACK_H

#include <stdint.h>

#include "base/array.h"

#define CONNTRACK_TUPLE_BYTES 128

/* Addresses are filled up with 0, and ports are as they stand in a packet. */
struct masqueraded {
	uint8_t family;
	bool is_open_tcp;
	uint8_t client[16], server[16];
	uint16_t client_port, server_port;
	uint8_t outer[16]; /* the address that stands for the client */
	/* The kernel's name for the flow. */
	uint32_t id;
	uint16_t zone, tuple_size;
	uint8_t tuple[CONNTRACK_TUPLE_BYTES];
};

/* Adds every flow whose source is translated. */
int conntrack_list(struct array *flows);

/* Forgetting one that has ended succeeds. */
int conntrack_forget(const struct masqueraded *flow);

#endif
