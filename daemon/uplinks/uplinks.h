/* The feature that validates networks, and makes the best uplink the default. */
#ifndef DAEMON_UPLINKS_UPLINKS_H
#define DAEMON_UPLINKS_UPLINKS_H

#include "daemon/core/helper.h"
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

/* What the daemon knows of a network that is an uplink, or is validated. */
struct tracked {
	struct probing probing; /* first, so that a helper is its network */
	struct daemon *daemon;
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

struct uplinks {
	struct tracked *first;
	/* What was last said of the default. */
	uint32_t last_default;
	bool was_by_hand;
};

#define for_each_tracked(each, daemon)                                 \
	for (struct tracked * (each) = (daemon)->uplinks->first; each; \
	     (each) = (each)->next)

extern const struct handler uplink_handlers[];

struct tracked *tracked_find(const struct daemon *daemon, uint32_t net_id);

/* Makes the list agree with the facts, or empties it. False for want of memory. */
bool tracked_sync(struct daemon *daemon, bool forgets_all);

/* Logs and broadcasts a change. `login_page` may be NULL. */
void tracked_set(struct tracked *network, enum health health,
		 const char *reason, const char *login_page);

/* One word, as in broadcasts and `status`. */
const char *health_name(enum health health);

/* Its first interface's name, or "-". */
const char *tracked_name(const struct tracked *network);

/* What a router has advertised as its portal, or NULL. */
const char *tracked_advertised_portal(const struct tracked *network);

/* What a network's links, addresses and routes allow, before any probe. */
struct connectivity {
	enum health health; /* up to HEALTH_CHECKING */
	const char *reason;
	uint64_t setup; /* a hash of its ways out and its name servers */
};

struct connectivity connectivity_of(const struct model *model, uint32_t net_id);

/* The URL in force, or NULL. `uplink probe` overrides the options. */
const char *probe_url(const struct model *model);
uint32_t probe_seconds(const struct model *model);

/* Starts anew, with a probe at once. Its results go to tracked_set(). */
void probe_restart(struct tracked *network);
void probe_stop(struct tracked *network);

/* Probes each network that is waiting for its turn. */
void probe_all_now(const struct daemon *daemon);

/* Chooses the default, unless a command has set one. It tells of a change, whoever made it. */
void default_review(struct daemon *daemon);

/* Says why the default is what it is. */
void default_explain(const struct daemon *daemon, struct text *reason);

#endif
