/* What the daemon knows of each network that is an uplink, or is validated. */
#ifndef DAEMON_UPLINKS_TRACKED_H
#define DAEMON_UPLINKS_TRACKED_H

#include "daemon/model/helper.h"
#include "daemon/uplinks/choice.h"

#define REASON_SIZE 256

/* It is probe.c's own. */
struct probing {
	struct helper helper;
	/* It runs until the next probe, or to the end of this one's time. */
	struct timer timer;
	unsigned int pause_seconds;
	unsigned int failures; /* in a row */
	bool was_cut_short; /* the last helper ended without a result */
};

struct tracked {
	struct probing probing;
	struct tracked *next; /* in the order of their netIds */
	uint32_t net_id;
	enum health health;
	uint64_t since; /* when it got that health */
	char reason[REASON_SIZE];
	char login_page[HELPER_TEXT_SIZE]; /* empty unless there is a portal */
	struct damping damping;
	uint64_t setup; /* a hash of what a probe depends on */
	bool was_used; /* it has been valid or the default since it last failed */
};

struct tracked *tracked_first(void);
struct tracked *tracked_find(uint32_t net_id);

/* Makes the list agree with the facts. `forget` is called before one is freed. */
int tracked_sync(void (*forget)(struct tracked *network));

/* Logs and broadcasts a change. `login_page` may be NULL. */
void tracked_set(struct tracked *network, enum health health,
		 const char *reason, const char *login_page);

/* One word, as in broadcasts and `status`. */
const char *health_name(enum health health);

/* Its first interface's name, or "-". */
const char *tracked_name(const struct tracked *network);

/* What a router has advertised as its portal, or NULL. */
const char *tracked_advertised_portal(const struct tracked *network);

#endif
