/*
 * All that the plan is made from: the configuration, the facts, and what the daemon has
 * observed of its host.
 */
#ifndef DAEMON_MODEL_MODEL_H
#define DAEMON_MODEL_MODEL_H

#include "daemon/config/config.h"
#include "daemon/facts/fact.h"
#include "daemon/kernel/kernel.h"
#include "daemon/model/host/prefixes.h"

#define NEVER UINT64_MAX

#define IPV4_FORWARDING "ipv4/conf/*/forwarding"
#define IPV6_FORWARDING "ipv6/conf/*/forwarding"

/* Networks that share a counter only lose their caches more often. */
#define GENERATIONS 1024

/* Times are by clock_now(). */
struct advertised {
	unsigned int ifindex;
	size_t server_count;
	struct {
		struct in6_addr address;
		uint64_t until;
	} servers[ADVERTISEMENT_MAX_SERVERS];
	char portal[ADVERTISEMENT_URL_SIZE];
	struct heard_prefixes nat64, subnets;
	uint64_t solicit_at;
	unsigned int solicitations; /* that have been sent */
	bool heard;
};

/* A default route that has left `main`, and is still followed. */
struct leftover {
	struct fib_route route;
	uint64_t until;
};

/* None of this is stored. */
struct host {
	/* In the order of their names. */
	struct array links;
	/* The indexes of the links whose routes are followed, and of those whose addresses matter. */
	struct array followed, watched;
	/* Their `struct host_route` in `main`: by link, by prefix, best first. */
	struct array routes;
	struct array addresses; /* their routable ones */
	struct array leftovers, advertised, leases;
	/* The usual numbers of tables that the host has taken. */
	struct array avoided_tables;
	/* The host's `struct host_rule` that come before `main`. */
	struct array rules;
	/* The names of the links that those, or `main`, send everything to. */
	struct array tunnels;

	/* The `struct path` at which the resolver has its sockets. */
	struct array listening;
	struct maps *maps; /* the accounts, or NULL while they are off */
	/* The names of the interfaces that those have closed, and of those that have a plan. */
	struct array spent, planned;

	uint32_t generations[GENERATIONS]; /* see names_flush() */
	uint64_t names_version; /* it changes whenever names_of() may */

	/* When routes and addresses have to be read anew. An event sets 0. */
	uint64_t routes_due;
	uint64_t due; /* when host_refresh() has its next work */

	enum filter_support filter;
	bool has_marking; /* the programs that mark sockets are loaded */
	bool forwards[2]; /* IPv4 and IPv6, by the host's own wish */
	/* One of `tunnels` has the best default route of `main`. */
	bool has_default_tunnel;
	bool lacks_links; /* they have to be read anew */
	bool knows_rules; /* `rules` and `tunnels` are up to date */
	bool has_changed; /* in what the plan of a network depends on */
};

struct change {
	bool added;
	struct fact fact;
};

#define FACT_SETS (FACT_KINDS + LAYERS - 1)

struct model {
	const struct config *config;
	/* A sorted array for each kind that is in force, and one for each other layer. */
	struct array facts[FACT_SETS];
	struct array
		changes; /* that the daemon has not taken yet, oldest first */
	bool is_out_of_memory; /* one of them was left out */
	struct host host;
};

void model_init(struct model *model, const struct config *config);
void model_free(struct model *model);

/* A change moves the facts of its own kind. */
#define for_each_fact(each, model, kind) \
	for_each_item(const struct fact, each, &(model)->facts[kind])
#define for_each_fact_of(each, model, kind, net_id)                       \
	for (const struct fact *(each) = fact_first(model, kind, net_id); \
	     each; (each) = fact_next(model, each))

size_t facts_count(const struct model *model, enum fact_kind kind);
size_t facts_count_of(const struct model *model, enum fact_kind kind,
		      uint32_t net_id);
size_t facts_total(const struct model *model);
const struct array *facts_in_layer(const struct model *model,
				   enum fact_layer layer);
bool fact_holds(const struct model *model, const struct fact *fact);

/* These give NULL if there is none. The first two go through a network's facts of one kind. */
const struct fact *fact_first(const struct model *model, enum fact_kind kind,
			      uint32_t net_id);
const struct fact *fact_next(const struct model *model,
			     const struct fact *fact);
const struct fact *fact_only(const struct model *model, enum fact_kind kind);
const struct fact *fact_of_interface(const struct model *model,
				     enum fact_kind kind,
				     const char *interface);

/* The first fact of its kind that is not below `key`. */
const struct fact *fact_from(const struct model *model, const struct fact *key);

/* These do nothing if the set is so already. */
void fact_set(struct model *model, const struct fact *fact, bool present);
void fact_add(struct model *model, const struct fact *fact);
void fact_remove(struct model *model, const struct fact *fact);
void facts_remove_kind(struct model *model, enum fact_kind kind);
void facts_remove_layer(struct model *model, enum fact_layer layer,
			uint32_t net_id);

/* Those of a kind and network; with an interface, only those that have it. */
void facts_remove_of(struct model *model, enum fact_kind kind, uint32_t net_id,
		     const char *interface);

/* Whether that time has come. If not, `*due` is no later than it. */
bool time_has_come(uint64_t time, uint64_t *due);

#endif
