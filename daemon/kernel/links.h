/* The interfaces of the daemon's namespace. events.h tells of their changes. */
#ifndef DAEMON_KERNEL_LINKS_H
#define DAEMON_KERNEL_LINKS_H

#include <net/if.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LOOPBACK_INDEX 1
/* The alias of each link that the daemon makes. */
#define OWN_LINK_ALIAS "netutilsd"

struct link {
	char name[IF_NAMESIZE];
	unsigned int index;
	bool up; /* set up, with or without a carrier */
	bool carrier;
	uint32_t group;
	bool is_own; /* the daemon made it. See tunnel.h */
};

enum link_event {
	LINK_ADDED,
	LINK_REMOVED, /* a new name is a removal and an addition */
	LINK_CHANGED, /* `up` or `carrier` */
	LINK_SETTINGS /* anything else about it, such as its offloads */
};

/* These point into a table that the next event changes. NULL if none. */
const struct link *link_by_name(const char *name);
const struct link *link_by_index(unsigned int index);
const struct link *links_all(size_t *count); /* in the order of their names */

int link_set_group(const struct link *link, uint32_t group);

/*
 * The kernel reports that an address has gone before it drops the routes that
 * go with it. This returns once every change that was under way is complete.
 */
int links_wait_for_kernel(void);

/* The rest is for events.c, which keeps the table up to date. */

struct nlmsghdr;
typedef void link_event_fn(const struct link *link, enum link_event event);

/* Takes in an RTM_NEWLINK or RTM_DELLINK. */
int links_update(const struct nlmsghdr *message, link_event_fn *tell);

/* Reads every link. After -EINTR the table has those that were seen. */
int links_reload(link_event_fn *tell);

#endif
