/*
 * The daemon's state is a set of facts. A command adds some and removes some, so
 * one mechanism stores, undoes and shows them all.
 */
#ifndef DAEMON_FACTS_FACT_H
#define DAEMON_FACTS_FACT_H

#include "daemon/facts/values.h"

#define FACT_MAX_TEXT 256

/* With the members that each uses. The others are 0. */
enum fact_kind {
	FACT_NETWORK, /* net_id, type, permission */
	FACT_DEFAULT, /* net_id */
	FACT_INTERFACE, /* net_id, interface */
	FACT_ROUTE, /* net_id, interface, table, path */
	FACT_USERS, /* net_id, uids */
	FACT_USER_PERMISSION, /* uids (one), permission */
	FACT_PROTECT, /* uids (one) */
	FACT_FORWARD, /* interface, name (the interface it goes to) */
	FACT_REQUESTER, /* name */
	FACT_FOLLOW, /* net_id */
	FACT_VALIDATE, /* net_id */
	FACT_METERED, /* net_id, value (0 or 1) */
	FACT_UPLINK, /* net_id, value (its rank), name (option or command) */
	FACT_PROBE, /* value (seconds), name (the URL) */
	FACT_NAME_SERVER, /* net_id, value (its place), name (the address) */
	FACT_SEARCH_DOMAIN, /* net_id, value (its place), name */
	FACT_RESOLVER_ADDRESS, /* name */
	FACT_SHARE, /* interface, name (option or command) */
	FACT_NAT, /* interface, name (the interface it goes to) */
	/* net_id, interface, value (1 to start, 0 to stop), path (a prefix, or ::/0) */
	FACT_CLAT,
	/*
	 * net_id, interface (which carries the IPv6), name (the translator's own link),
	 * path (the NAT64 prefix, and as its gateway the translator's address), value (the MTU)
	 */
	FACT_TRANSLATOR,
	/* The uplinks find these five out. */
	FACT_SILENT_ROUTER, /* net_id, value (4 or 6) */
	FACT_LOSSY_FAMILY, /* the same */
	FACT_REFUSED_FAMILY, /* the same; only the default has one */
	FACT_LOGIN_HOST, /* net_id, name */
	FACT_LOGIN_ADDRESS, /* net_id, path */
	/* The rest are notes. */
	/* The uplinks chose the FACT_DEFAULT, and no command did. */
	FACT_DEFAULT_IS_CHOSEN,
	FACT_FORWARDING_WAS_OFF, /* name (ipv4 or ipv6) */
	/* The daemon has set it to 2, so a 1 is the host's. See daemon/reconciler/forwarding.c. */
	FACT_FORWARDING_IS_MARKED, /* name (the same) */
	/* Sockets still to be closed. See daemon/reconciler/stranded.c. */
	FACT_CLOSING_NETWORK, /* net_id */
	FACT_CLOSING_INTERFACE, /* interface */
	FACT_CLOSING_NEW_USERS, /* net_id, uids */
	FACT_CLOSING_OLD_USERS, /* uids */
	FACT_CLOSING_UPLINK, /* net_id, value (enum uplink_loss) */
	/* What the host had set. See daemon/reconciler/settings.c. */
	FACT_SETTING_WAS, /* interface, name, value */
	FACT_KINDS
};

/* Only a fact of the first layer is in force. The others are notes about such facts. */
enum fact_layer {
	LAYER_IN_FORCE,
	LAYER_CONFIGURED, /* a --vpn has asked for it */
	LAYER_PARKED, /* its network was an --uplink, and gets it back when it is one again */
	LAYERS
};

/* Who made an uplink or a share. Those of options go when the options do. */
#define BY_OPTION "option"
#define BY_COMMAND "command"

enum network_type {
	NETWORK_PHYSICAL,
	NETWORK_LOCAL,
	NETWORK_BYPASSABLE_VPN,
	NETWORK_SECURE_VPN,
	NETWORK_TYPES
};

/* What a failed uplink can no longer reach. */
enum uplink_loss {
	LOST_LINK,
	LOST_INTERNET,
	LOST_TO_PORTAL,
	LOST_DEFAULT, /* to a network with the same address */
	LOST_WHAT = 3,
	/* One of these may be added. */
	LOST_ONLY_IPV4 = 4,
	LOST_ONLY_IPV6 = 8
};

enum route_table {
	TABLE_OF_INTERFACE,
	TABLE_LOCAL_NETWORK,
	TABLE_LEGACY_NETWORK,
	TABLE_LEGACY_SYSTEM,
	ROUTE_TABLES
};

struct fact {
	enum fact_kind kind;
	uint32_t net_id;
	struct uid_range uids;
	uint32_t type; /* enum network_type */
	uint32_t permission;
	uint32_t table; /* enum route_table */
	char interface[IF_NAMESIZE];
	struct path path;
	char name[REQUESTER_SIZE];
	uint32_t value;
	uint32_t layer; /* enum fact_layer */
};

/* A note is the daemon's reminder to itself. `status` shows all other facts. */
bool fact_is_note(const struct fact *fact);

/* By kind, then network, then uid, then the rest. */
int fact_compare(const void *a, const void *b);

/* Copies a name, if is_interface_name(), into `interface` or `name`. */
bool fact_set_interface(char *member, const char *name);

/* The same, if is_requester(), into `name`. */
bool fact_set_name(struct fact *fact, const char *name);

/* One line of words, such as "interface 100 wlan0". */
void fact_format(const struct fact *fact, struct text *text);

/* Reads such a line, and splits it in doing so. */
bool fact_parse(char *line, struct fact *fact);

#endif
