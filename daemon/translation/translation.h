/* The feature that gives IPv4 to an uplink with IPv6 alone (464XLAT, RFC 6877). */
#ifndef DAEMON_TRANSLATION_TRANSLATION_H
#define DAEMON_TRANSLATION_TRANSLATION_H

#include "daemon/core/lookup.h"

/* Asks a network's name servers for its NAT64 prefix (RFC 7050). It starts as zeros. */
struct discovery {
	struct lookup lookup;
	struct nat64_prefix prefix; /* by the last answer */
};

/* Asks now, unless it has asked the same servers before, and again from time to time. */
void discovery_keep_up(struct discovery *discovery, struct daemon *daemon,
		       uint32_t net_id);

/* Forgets the prefix too. */
void discovery_stop(struct discovery *discovery);

/* The question to a link's routers whether they still advertise a prefix. It starts as zeros. */
struct inquiry {
	struct nat64_prefix prefix;
	uint64_t heard_at; /* when a router last advertised it */
	bool is_open; /* another prefix has come since, and no answer yet */
	uint64_t solicit_at, ends_at;
};

/*
 * Whether routers advertise other prefixes in the place of `used`. It solicits them to find
 * that out, and lowers `*due` to when it has to be called again.
 */
bool inquiry_finds_stale(struct inquiry *inquiry,
			 const struct nat64_prefix *used,
			 const struct heard_prefixes *heard,
			 const struct link *link, uint64_t *due);

/* The /64 of its best IPv6 address. That of its translator stays while it is good and not stale. */
bool link_find_subnet(const struct model *model, const struct link *link,
		      bool is_stale, struct path *subnet);

/*
 * Fills in a FACT_TRANSLATOR. It keeps the name and the addresses of the one that the
 * link has, where it can. Returns why there can be none, or NULL.
 */
const char *choose_translator(const struct model *model,
			      const struct link *link,
			      const struct path *subnet,
			      const struct nat64_prefix *prefix,
			      struct fact *translator);

/* Starts and stops translators, as the links, their prefixes and `clatd` call for. */
void candidates_review(struct daemon *daemon);

/* A row of `status` for each link that has a translator, or lacks one that it needs. */
void candidates_describe(const struct daemon *daemon, struct call *call);
void candidates_stop(struct daemon *daemon);

extern const struct handler clatd_handlers[];

#endif
