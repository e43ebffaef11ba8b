/* Which uplink is to be the default. No I/O. */
#ifndef DAEMON_UPLINKS_CHOICE_H
#define DAEMON_UPLINKS_CHOICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* From CHECKING on, a network has a link, an address and a default route. */
enum health {
	HEALTH_ABSENT,
	HEALTH_NO_LINK,
	HEALTH_NO_ROUTE,
	HEALTH_CHECKING,
	HEALTH_NO_INTERNET,
	HEALTH_PORTAL,
	HEALTH_VALID,
	HEALTHS
};

/* How long an uplink has to stay well before it takes the default from its equal. */
struct damping {
	uint64_t since; /* its last rise or fall, in milliseconds */
	unsigned int hold_ms;
};

#define FIRST_HOLD_MS 3000
#define LONGEST_HOLD_MS 300000
#define FORGIVEN_AFTER_MS 600000

/* Only a fall that costs it the default makes the hold longer. */
void damping_note(struct damping *damping, enum health from, enum health to,
		  bool is_default, uint64_t now);

struct candidate {
	uint32_t net_id;
	enum health health;
	bool is_doubted; /* its last probe has failed */
	bool is_held; /* by its damping */
	uint32_t rank;
};

/* The candidates come best first. Returns a netId, or 0 if none has a link. */
uint32_t choose_default(const struct candidate *candidates, size_t count,
			uint32_t incumbent);

#endif
