/*
 * Who may reach what, for the packets that this host forwards. The routing rules, the filter
 * and the NAT all follow from this table. What it does not open stays as the host had it.
 */
#ifndef DAEMON_MODEL_REACH_H
#define DAEMON_MODEL_REACH_H

#include "daemon/model/model.h"

/* "The host's links" are those in no network. */
enum reach_kind {
	/* The default network or the host's tunnel, and the host's links if the host forwards. */
	REACH_DEFAULT,
	/* Its outlets, and the host's links only by a port forward of the owner's. */
	REACH_CONFINED,
	/* The host's links, and then its outlets. Unless it has `nat`, the filter leaves the rest to the host. */
	REACH_GIVEN,
	/* Wherever the host's own routes lead. It has only `nat`. */
	REACH_BY_HOST
};

/* An uplink's router or login page, which is reached by that uplink whatever the default is. */
struct detour {
	char way[IF_NAMESIZE];
	struct path to;
};

/* Each array but the last has names in IF_NAMESIZE bytes. */
struct reach {
	char from[IF_NAMESIZE];
	enum reach_kind kind;
	bool is_shared; /* it is masqueraded on all of its ways */
	bool is_downstream; /* nothing reaches it unasked */
	struct array outlets; /* whose tables route it, in their order */
	struct array ways; /* those, and what else the daemon opens for it */
	struct array nat_ways; /* those on which only its IPv4 is masqueraded */
	struct array detours; /* only reach_table() fills these in */
};

/* It has a row for each interface that is shared, or has `ipfwd add` or `nat`. */
struct array reach_table(const struct model *model);
void reach_table_free(struct array *table);

/* One row, for any interface. */
struct reach reach_of(const struct model *model, const char *from);
void reach_free(struct reach *row);

/* They are for all that follows the default: the host's own traffic, and REACH_DEFAULT. */
struct array reach_detours(const struct model *model);
bool network_has_detours(const struct model *model, uint32_t net_id);

/* The network of its first outlet, or NET_ID_UNSET. */
uint32_t reach_network(const struct model *model, const char *from);

/* Whether `ipfwd enable` or a shared interface needs the host to forward. */
bool forwarding_is_asked_for(const struct model *model);

/* False while the family is forwarded only because a share or a translator needs that. */
bool host_forwards(const struct model *model, int family);

/* Whether the host sends everything to a link that is in no network. */
bool has_host_tunnel(const struct model *model);

/* The note by which a --vpn has this LAN, or NULL. */
const struct fact *lan_of_vpn(const struct model *model, const char *from);

#endif
