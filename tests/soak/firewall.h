/* Whose a firewall rule is, whichever back end holds it. */
#ifndef SOAK_FIREWALL_H
#define SOAK_FIREWALL_H

#include "tests/soak/state.h"

struct firewall_rule {
	bool ipv4;
	const char *table, *chain;
	bool on_vendor_interface; /* exactly, and not negated */
	const char *jump; /* the chain of -j, not of -g; or NULL */
	bool accepts;
	unsigned int conditions; /* how many tests a packet has to pass */
	bool restores_socket_mark; /* one of them is that socket match */
	uint64_t packets;
	struct record content; /* only its hash counts */
};

/* Notes a match. `data` is its structure, as the kernel holds it. */
void firewall_match(struct firewall_rule *rule, const char *name,
		    const void *data, size_t size);

/* Records the rule. Call it with each chain's rules in their order. */
void firewall_add(struct state *state, const struct firewall_rule *rule);

/* Records a chain, whose policy the caller then hashes. */
struct record *firewall_add_chain(struct state *state, bool ipv4,
				  const char *table, const char *chain);

#endif
