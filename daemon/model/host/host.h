/* How the daemon observes its host. */
#ifndef DAEMON_MODEL_HOST_HOST_H
#define DAEMON_MODEL_HOST_HOST_H

#include "daemon/model/model.h"

/* Reads again what has become stale, and sets `host.due`. */
int host_refresh(struct model *model, event_fn *tell, void *context);

/* Its parts. */
int followed_refresh(struct model *model);
int host_rules_refresh(struct model *model);
void advertised_refresh(struct host *host);

/* Takes an EVENT_LINK in, and tells of what it has changed. */
void host_take_link(struct model *model, const struct event *event,
		    event_fn *tell, void *context);

/* False if the host heeds no routers there. */
bool advertised_take(struct model *model, unsigned int ifindex,
		     const struct advertisement *advertisement);

/* These give NULL if there is none. The next event may move what they point to. */
const struct link *link_by_name(const struct model *model, const char *name);
const struct link *link_by_index(const struct model *model, unsigned int index);
const struct advertised *advertised_on(const struct model *model,
				       const char *interface);

/* A routable address of a watched link. A deprecated one is the last choice. */
const struct address *link_address(const struct model *model,
				   const struct link *link, int family);

/* An address that a watched link has made up for itself does not count. */
bool link_has_ipv4(const struct host *host, unsigned int ifindex);

/* Whether that watched link, or one of the network, has the same address. */
bool interface_has_address(const struct model *model, const char *name,
			   const struct address *wanted);
bool network_has_address(const struct model *model, uint32_t net_id,
			 const struct address *address);

/* Whether the family is forwarded now, and not by the daemon's doing. */
bool forwarding_is_hosts(const struct model *model, int family);

bool host_watches(const struct host *host, uint32_t ifindex);

/* `link` is only needed for TABLE_OF_INTERFACE. */
uint32_t table_number(const struct model *model, const struct link *link,
		      enum route_table table);

/* Whether the daemon never has routes under this number, as with `main`. */
bool table_is_hosts(const struct model *model, uint32_t number);

/* The host has a route in this table, and the daemon is not using it. */
void tables_avoid(struct model *model, uint32_t number);

/* Avoids each table that only the host has routes in, or that has moved before. */
int tables_survey(struct model *model);

#endif
