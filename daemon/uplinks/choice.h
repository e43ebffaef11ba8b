/* Which uplink is to be the default. No I/O. */
#ifndef DAEMON_UPLINKS_CHOICE_H
#define DAEMON_UPLINKS_CHOICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	IPV4,
	IPV6,
	FAMILIES
};

/* From CHECKING on, a family has a link, an address and a default route. From LOSSY on, it works. */
enum health {
	HEALTH_ABSENT,
	HEALTH_NO_LINK,
	HEALTH_NO_ROUTE,
	HEALTH_SPENT,
	HEALTH_CHECKING,
	HEALTH_NO_INTERNET,
	HEALTH_PORTAL,
	HEALTH_LOSSY,
	HEALTH_VALID,
	HEALTHS
};

/* A higher tier wins at once. Within a tier, rank and damping decide. */
enum tier {
	TIER_NONE,
	TIER_LINK,
	TIER_SPENT,
	TIER_ROUTE,
	TIER_DOUBTED,
	TIER_LOSSY_IPV6,
	TIER_IPV6,
	TIER_LOSSY_IPV4,
	TIER_IPV4
};

/* Much of the internet has only IPv4, so IPv6 counts only where that does not work. */
enum tier tier_of(enum health ipv4, enum health ipv6);

/* How long an uplink has to stay well before it takes the default from its equal. */
struct damping {
	enum tier tier;
	uint64_t since; /* its last rise or fall, in milliseconds */
	unsigned int hold_ms;
};

#define FIRST_HOLD_MS 3000
#define LONGEST_HOLD_MS 300000
#define FORGIVEN_AFTER_MS 600000

/* Only a fall that costs it the default makes the hold longer. */
void damping_note(struct damping *damping, enum tier tier, bool is_default,
		  uint64_t now);

struct candidate {
	uint32_t net_id, rank;
	enum health health[FAMILIES];
	bool is_doubted[FAMILIES]; /* its last probe has failed */
	bool is_held; /* by its damping, or until its loss is known */
};

/* The candidates come best first. Returns a netId, or 0 if none has a link. */
uint32_t choose_default(const struct candidate *candidates, size_t count,
			uint32_t incumbent);

#endif
