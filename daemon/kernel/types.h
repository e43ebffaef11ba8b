/* The values that cross kernel.h, besides routes, rules and filters. */
#ifndef DAEMON_KERNEL_TYPES_H
#define DAEMON_KERNEL_TYPES_H

#include <stdlib.h>
#include <sys/types.h>

#include "daemon/kernel/accounts_layout.h"
#include "daemon/kernel/advertisement.h"
#include "daemon/kernel/route.h"

#define LOOPBACK_INDEX 1

/* The group that a guest gives its links, to tell their routes from the host's. */
#define NETWORK_LINK_GROUP 110

struct link {
	char name[IF_NAMESIZE];
	unsigned int index;
	bool up; /* set up, with or without a carrier */
	bool carrier;
	uint32_t group;
	bool is_own; /* tunnel_make() made it */
	bool is_bridge, is_tunnel, is_modem, is_ethernet;
};

struct address {
	unsigned int link_index;
	uint8_t family;
	uint8_t prefix_length;
	uint8_t scope; /* RT_SCOPE_* */
	uint8_t flags; /* the first eight IFA_F_* */
	uint8_t bytes[16]; /* filled up with 0 */
};

/* It has no padding. */
struct neighbour {
	unsigned int ifindex;
	struct path address;
};

/* A socket's packets, as the rules see them. */
struct flow {
	uint8_t family;
	uint8_t source[16], destination[16];
	uint32_t mark, uid, bound_ifindex;
};

#define CONNECTION_NAME_BYTES 56

struct connection {
	struct flow flow;
	uint8_t name[CONNECTION_NAME_BYTES]; /* the kernel's */
};

/* Addresses are filled up with 0, and ports are as they stand in a packet. */
struct masqueraded {
	uint8_t family;
	bool is_open_tcp;
	bool has_nat; /* of its source */
	uint8_t client[16], server[16];
	uint16_t client_port, server_port;
	uint8_t outer[16]; /* the address that stands for the client */
	/* The kernel's name for the flow. */
	uint32_t id;
	uint16_t zone, tuple_size;
	uint8_t tuple[128];
};

/* The mark for packets that come in by an interface. */
struct incoming_mark {
	char interface[IF_NAMESIZE];
	uint32_t mark;
};

/* It has no padding, and spare bytes are 0. */
struct translator {
	char name[IF_NAMESIZE];
	char carrier[IF_NAMESIZE]; /* the interface that carries the IPv6 */
	struct path prefix;
	uint8_t ipv4[4], ipv6[16];
	uint32_t mtu;
};

/* A name server or a search domain that a DHCP client has reported. */
struct lease_item {
	char interface[IF_NAMESIZE];
	bool is_server;
	char word[128]; /* not checked yet */
};

/* Who the helpers run as. */
struct account {
	uid_t uid;
	gid_t gid;
};

struct process {
	pid_t pid; /* 0 in a foreign namespace */
	uid_t uid;
};

enum event_kind {
	EVENT_LINK,
	EVENT_ADDRESS, /* it is `present` again each time that it is renewed */
	EVENT_ROUTE, /* none tells of an IPv4 route that goes with its link or address */
	EVENT_RULE,
	EVENT_RP_FILTER,
	EVENT_FORWARDING,
	EVENT_TABLE, /* another program has changed the filter table `index` */
	EVENT_ADVERTISEMENT, /* on the link `index` */
	EVENT_NEIGHBOUR, /* it has not answered ARP or neighbour discovery */
	EVENT_LEASES,
	EVENT_LIMIT, /* the accounts' interface `index` has reached a quota or an alert */
	EVENT_CLOCK_SET, /* or the machine has woken */
	EVENT_LOST /* links, addresses, routes and rules may all have changed */
};

enum link_change {
	LINK_SETTINGS, /* none of the others, such as its offloads */
	LINK_ADDED,
	LINK_REMOVED, /* a new name is a removal and an addition */
	LINK_CHANGED /* `up` or `carrier` */
};

struct event {
	enum event_kind kind;
	bool present;
	bool is_by_others; /* another program has asked the kernel for it */
	enum link_change change; /* the daemon works this out */
	unsigned int index;
	union {
		struct link link;
		struct address address;
		struct host_route route;
		struct host_rule rule;
		struct advertisement advertisement;
		struct neighbour neighbour;
	};
};

enum map {
	MAP_STATE,
	MAP_NEAR_CLAIMS,
	MAP_LINKS,
	MAP_SOCKETS,
	MAP_TAG_ROWS,
	MAP_TAG_SHARES,
	MAP_UID_ROWS,
	MAP_SPILL_ROWS,
	MAP_UNNAMED_TOTALS,
	MAP_ALERTS,
	MAP_PLANS,
	MAP_NAMES,
	MAP_METERS,
	MAP_LANS,
	MAP_CLIENT_ROWS,
	MAP_OTHER_CLIENTS,
	MAP_SIGHTINGS,
	MAP_COUNT,
};

#define MAPS_ID_SIZE 64

/* The daemon's hold on the maps of the accounts. */
struct maps {
	int fd[MAP_COUNT];
	struct shared *shared;
	char id[MAPS_ID_SIZE]; /* maps with another one have started from zero */
	bool uses_xtables; /* for the totals and quotas */
};

/* A field that the programs may be using, whole and in order. */
#define SHARED_LOAD(field) __atomic_load_n(&(field), __ATOMIC_SEQ_CST)
#define SHARED_STORE(field, value) \
	__atomic_store_n(&(field), value, __ATOMIC_SEQ_CST)

/* A hash map's entries. One that stays in the map is here exactly once. */
struct snapshot {
	void *keys, *values;
	size_t count;
};

static inline void snapshot_free(struct snapshot *snapshot)
{
	free(snapshot->keys);
	free(snapshot->values);
}

/* Each lane has a thread, so that a disk which hangs holds up no other work. */
enum lane {
	LANE_STATE,
	LANE_USAGE,
	LANE_CONNECTIONS,
	LANES
};

/* The owner keeps it in place until done() is called. */
struct job {
	/* This runs in the thread. It may use only what the job holds, and not the log. */
	void (*run)(struct job *job);
	void (*done)(struct job *job);
	struct job *next; /* the worker's own */
};

#endif
