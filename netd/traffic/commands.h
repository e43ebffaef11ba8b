/* The commands `traffic`, `firewall` and `bandwidth`: a table of verbs each. */
#ifndef NETD_TRAFFIC_COMMANDS_H
#define NETD_TRAFFIC_COMMANDS_H

#include <stdint.h>

#include "netd/server/call.h"
#include "netd/traffic/maps.h"

/* A table ends at an entry of zeros. */
struct verb {
	const char *name;
	const char *arguments; /* for the usage */
	size_t least, most; /* how many of them */
	void (*run)(struct call *call, struct maps *maps);
};

extern const struct verb traffic_verbs[], firewall_verbs[], bandwidth_verbs[];

/* Runs the verb that the call's second word names, or replies with a usage. */
void verb_dispatch(const struct verb *verbs, struct call *call,
		   struct maps *maps);

/* Replies that the word is not what was `wanted`, and returns false. */
bool reject_word(struct call *call, const char *word, const char *wanted);

/* Replies, if it returns false. */
bool read_uid(struct call *call, const char *word, uint32_t *uid);

/* The verb that turns the whole part off, and so belongs to module.c. */
void traffic_detach(struct call *call, struct maps *maps);

#endif
