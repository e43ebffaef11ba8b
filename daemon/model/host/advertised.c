/*
 * The name servers, portal and prefixes that routers have advertised on each link.
 * They are not stored. After a start, the routers of followed links are asked again.
 */
#include <string.h>
#include <sys/param.h>

#include <linux/rtnetlink.h>

#include "daemon/model/host/host.h"

/* Adds an empty one if there is none. NULL for want of memory. */
static struct advertised *get(struct host *host, unsigned int ifindex)
{
	struct advertised empty = { .ifindex = ifindex };

	return array_find_or_insert(&host->advertised, &empty,
				    compare_leading_u32);
}

const struct advertised *advertised_on(const struct model *model,
				       const char *interface)
{
	const struct link *link = link_by_name(model, interface);

	return link ? array_find(&model->host.advertised, &link->index,
				 compare_leading_u32)
		    : NULL;
}

static void drop_expired(struct host *host, struct advertised *link)
{
	size_t kept = 0;

	for (size_t i = 0; i < link->server_count; i++)
		if (!time_has_come(link->servers[i].until, &host->due))
			link->servers[kept++] = link->servers[i];
	host->names_version += kept != link->server_count;
	link->server_count = kept;
	prefixes_expire(&link->nat64, &host->due);
	prefixes_expire(&link->subnets, &host->due);
}

/* Returns whether it is new. */
static bool renew(struct advertised *link,
		  const struct advertised_server *server)
{
	size_t i = 0;

	while (i < link->server_count &&
	       !IN6_ARE_ADDR_EQUAL(&link->servers[i].address, &server->address))
		i++;
	if (i == ADVERTISEMENT_MAX_SERVERS ||
	    (i == link->server_count && !server->lifetime))
		return false;
	link->servers[i].address = server->address;
	link->servers[i].until =
		clock_now() + 1000 * (uint64_t)server->lifetime;
	if (i < link->server_count)
		return false;
	link->server_count++;
	return true;
}

/* The kernel takes advertisements there, or a program has made a route of one. */
static bool host_heeds_routers(const struct model *model,
			       const struct link *link)
{
	const struct array *routes = &model->host.routes;
	int accepts = 0, forwards = 0;

	for_each_item(const struct host_route, route, routes) {
		if (route->route.ifindex == link->index &&
		    route->protocol == RTPROT_RA)
			return true;
	}
	sysctl_get("ipv6/conf/*/accept_ra", link->name, &accepts);
	sysctl_get("ipv6/conf/*/forwarding", link->name, &forwards);
	return accepts > (forwards ? 1 : 0);
}

bool advertised_take(struct model *model, unsigned int ifindex,
		     const struct advertisement *advertisement)
{
	const struct link *link = link_by_index(model, ifindex);
	struct advertised *known = link && host_heeds_routers(model, link)
					   ? get(&model->host, ifindex)
					   : NULL;

	if (!known)
		return false;
	known->heard = true;
	for (size_t i = 0; i < advertisement->server_count; i++)
		model->host.names_version +=
			renew(known, &advertisement->servers[i]);
	for (size_t i = 0; i < advertisement->prefix_count; i++)
		prefixes_hear(&known->nat64, &advertisement->prefixes[i]);
	for (size_t i = 0; i < advertisement->subnet_count; i++)
		prefixes_hear(&known->subnets, &advertisement->subnets[i]);
	if (*advertisement->portal)
		memcpy(known->portal, advertisement->portal,
		       sizeof(known->portal));
	return true;
}

static void solicit(struct host *host, const struct fib_route *route)
{
	struct advertised *link = get(host, route->ifindex);

	if (!link || link->heard || link->solicitations == SOLICITATIONS ||
	    !time_has_come(link->solicit_at, &host->due))
		return;
	link->solicitations++;
	link->solicit_at = clock_now() + SOLICITATION_MS;
	host->due = MIN(host->due, link->solicit_at);
	routers_solicit(link->ifindex, route->path.gateway);
}

void advertised_refresh(struct host *host)
{
	for_each_item(struct advertised, link, &host->advertised)
		drop_expired(host, link);
	for_each_item(const struct host_route, route, &host->routes)
		if (route->protocol == RTPROT_RA &&
		    route->route.path.hop == HOP_GATEWAY)
			solicit(host, &route->route);
}
