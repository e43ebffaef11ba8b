/* The interfaces of the daemon's namespace, as they come and go. */
#ifndef NETD_KERNEL_LINKS_H
#define NETD_KERNEL_LINKS_H

#include <net/if.h>
#include <stdbool.h>
#include <stddef.h>

struct link {
	char name[IF_NAMESIZE];
	unsigned int index;
	bool up; /* set up, with or without a carrier */
	bool carrier;
};

enum link_event {
	LINK_ADDED,
	LINK_REMOVED, /* a new name is a removal and an addition */
	LINK_CHANGED, /* `up` or `carrier` */
	LINK_SETTINGS, /* anything else about it, such as its offloads */
	LINK_ADDRESS /* it has gained an address */
};

/* It may look links up, but not call links_refresh(). */
typedef void link_event_fn(const struct link *link, enum link_event event);

int links_open(link_event_fn *listener);

/* Delivers the events that wait, so that what follows is up to date. */
void links_refresh(void);

/* These point into a table that the next event changes. NULL if none. */
const struct link *link_by_name(const char *name);
const struct link *link_by_index(unsigned int index);
const struct link *links_all(size_t *count); /* in the order of their names */

#endif
