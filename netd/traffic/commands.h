/* What the handlers of `traffic`, `firewall` and `bandwidth` share. */
#ifndef NETD_TRAFFIC_COMMANDS_H
#define NETD_TRAFFIC_COMMANDS_H

#include <stdint.h>

#include "netd/server/feature.h"
#include "netd/traffic/maps.h"

/* Each is in the command_*.c file of its name. */
extern const struct handler traffic_handlers[], firewall_handlers[],
	bandwidth_handlers[];

/* The maps in use. No handler is called while accounting is off. */
struct maps *traffic_maps(void);

/* Turns the whole feature off, which is why it is in traffic.c. */
void traffic_detach(struct call *call);

/* Replies that the word is not what was `wanted`, and returns false. */
bool reject_word(struct call *call, const char *word, const char *wanted);

/* Replies, if it returns false. */
bool read_uid(struct call *call, const char *word, uint32_t *uid);

#endif
