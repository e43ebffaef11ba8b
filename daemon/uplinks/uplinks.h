/* The feature that validates networks, and makes the best uplink the default. */
#ifndef DAEMON_UPLINKS_UPLINKS_H
#define DAEMON_UPLINKS_UPLINKS_H

#include "daemon/core/lookup.h"
#include "daemon/uplinks/choice.h"
#include "daemon/uplinks/loss.h"

#define REASON_SIZE 256
#define MAX_ROUTERS 4

/* What a network's links, addresses and routes allow in one family, before any probe. */
struct connectivity {
	enum health health; /* up to HEALTH_CHECKING */
	const char *reason;
	uint64_t setup; /* a hash of its ways out and its name servers */
	unsigned int ifindex; /* of a link that carries it */
	bool is_translated;
	size_t router_count;
	struct neighbour routers[MAX_ROUTERS];
};

/* The fetch of one URL. */
struct fetch {
	struct helper helper; /* first, so that a helper is its fetch */
	struct family *family;
};

/* Only probe.c changes it. */
struct probing {
	/* It runs until the next probe, or to the end of this one's time. */
	struct timer timer;
	uint64_t setup;
	unsigned int count, pause_seconds;
	bool is_awaited; /* its result is too old to make it the default */
	bool was_cut_short; /* the last probe ended without a result */

	struct fetch fetches[MAX_PROBES];
	size_t first_url; /* the one that answered last */
	unsigned int tried; /* a bit for each URL that this probe has started */
	struct helper_message best; /* of its results so far */

	/* What the probes have found. */
	enum health health;
	char reason[REASON_SIZE];
	char login_page[HELPER_TEXT_SIZE]; /* empty unless there is a portal */
	unsigned int failures; /* in a row */
	bool is_unanswered; /* no server's packet came back */
	bool lacks_server; /* no URL has an address of this family */
	struct loss loss;
	uint32_t round_trip_us; /* or 0 */
};

/* IPv4 or IPv6 on one network. */
struct family {
	struct tracked *network;
	uint8_t number; /* AF_INET or AF_INET6 */
	struct connectivity found;
	struct probing probing;
	uint64_t
		routers_due; /* when they have had their time to answer, or 0 */

	/* The verdict, from all of those. */
	enum health health;
	const char *reason;
	bool is_doubted;
	uint64_t since; /* when it got that health */
	time_t since_date;
	bool was_used; /* it has worked or been the default since it last failed */
};

/* Only unanswered.c changes it. */
struct traffic_watch {
	unsigned int ifindex; /* 0 unless it is on */
	struct watch tap; /* it is open while the link is idle */
	struct timer timer; /* it runs while the link is busy */
	uint64_t packets[2]; /* the link's counters, as they were last read */
	uint64_t
		paid_until; /* when the early probes so far are within the budget */
};

/* What the daemon knows of a network that is an uplink, or is validated. */
struct tracked {
	struct daemon *daemon;
	struct tracked *next; /* in the order of their netIds */
	uint32_t net_id;
	struct family families[FAMILIES];

	/* Both families together. */
	enum health health;
	char reason[REASON_SIZE];
	char login_page[HELPER_TEXT_SIZE]; /* or empty */
	uint32_t announced; /* what was last said of it, as one number */
	struct damping damping;

	struct traffic_watch traffic;
	struct lookup login; /* of the login page's host */
	unsigned int solicitations; /* that are still to be sent */
	uint64_t solicit_at;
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
#define for_each_family(each, network)                     \
	for (struct family * (each) = (network)->families; \
	     (each) < (network)->families + FAMILIES; (each)++)

static inline struct model *model_of(const struct tracked *network)
{
	return &network->daemon->model;
}

static inline struct family *other_family(const struct family *family)
{
	return &family->network->families[family->number == AF_INET];
}

static inline bool family_works(const struct family *family)
{
	return family->health >= HEALTH_LOSSY;
}

extern const struct handler uplink_handlers[];

/* tracked.c */

struct tracked *tracked_find(const struct daemon *daemon, uint32_t net_id);

/* Makes the list agree with the facts, or empties it. False for want of memory. */
bool tracked_sync(struct daemon *daemon, bool forgets_all);

/* Its first interface's name, or "-". */
const char *tracked_name(const struct tracked *network);

/* A fact of that kind about it, such as FACT_SILENT_ROUTER. */
struct fact family_fact(const struct family *family, enum fact_kind kind);

/* connectivity.c */

struct connectivity connectivity_of(const struct model *model, uint32_t net_id,
				    uint8_t family);

/* What a router has advertised as its portal, or NULL. It is shown as it is, and not queried (RFC 8908). */
const char *advertised_portal(const struct model *model, uint32_t net_id);

/* health.c */

/* Judges each family and the whole, and logs and broadcasts a change. */
void health_review(struct tracked *network);

/* One word, as in broadcasts and `status`. */
const char *health_name(enum health health);

/* probe.c */

/* A URL in force, or NULL past the last. `uplink probe` overrides the options. */
const char *probe_url(const struct model *model, size_t index);
uint32_t probe_seconds(const struct model *model);

/* Probes at once, unless it has probed the same setup before, and again from time to time. */
void probe_keep_up(struct family *family);

/* Forgets the results too. */
void probe_stop(struct family *family);

/* Whether the family is probed, and the probe can tell of it. */
bool probe_has_server(const struct family *family);

/* Whether it is in a pause that is longer than the interval. */
bool probe_is_put_off(const struct family *family);

/* These end the pause of a family, and those of all networks. */
void probe_now(struct family *family);
void probe_all_now(const struct daemon *daemon);

/* The default has got worse, so the other networks' long pauses end. Their results may be awaited. */
void probe_standbys(const struct tracked *fallen, bool awaits);

/* routers.c */

/* The kernel has looked for this neighbour in vain. */
void routers_doubt(struct tracked *network, const struct neighbour *silent);

/* Returns whether none of the family's routers answers. */
bool routers_review(struct family *family);

/* Asks for an advertisement once a spent link is open again. */
void routers_solicit_if_due(struct tracked *network);

/* unanswered.c */

/* Has traffic that gets no answer end a metered link's long pause. */
void traffic_watch_review(struct tracked *network);
void traffic_watch_stop(struct tracked *network);

/* login.c */

/* Keeps the facts of the login page's host and addresses. */
void login_review(struct tracked *network);

/* default.c */

/* Chooses the default, unless a command has set one. It tells of a change, whoever made it. */
void default_review(struct daemon *daemon);

/* Says why the default is what it is. */
void default_explain(const struct daemon *daemon, struct text *reason);

/* failed.c */

/* Refuses a dead family of the default, and closes the connections that a failure has cut off. */
void failed_review(struct family *family);

#endif
