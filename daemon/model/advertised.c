#include "daemon/model/advertised.h"

#include <linux/rtnetlink.h>
#include <string.h>

#include "daemon/kernel/events.h"
#include "daemon/kernel/routers.h"
#include "daemon/kernel/sysctl.h"
#include "daemon/model/commit.h"
#include "daemon/model/followed.h"
#include "daemon/server/loop.h"

/* As a host that has just come up does, by RFC 4861. */
#define SOLICITATIONS 3
#define SOLICITATION_MS 4000
#define LONGEST_WAIT_MS 86400000

static void on_expiry(struct timer *timer);
static void on_solicitation(struct timer *timer);

static struct array links = ARRAY_OF(struct advertised);
static struct observer *observers;
static void (*tell_each)(const char *interface,
			 const struct advertisement *advertisement);
static struct timer expiry = { .expired = on_expiry };
static struct timer solicitation = { .expired = on_solicitation };

/* Adds an empty one if there is none. NULL for want of memory. */
static struct advertised *get(unsigned int ifindex)
{
	struct advertised empty = { .ifindex = ifindex };

	return array_find_or_insert(&links, &empty, compare_leading_u32);
}

const struct advertised *advertised_on(const char *interface)
{
	const struct link *link = link_by_name(interface);

	return link ? array_find(&links, &link->index, compare_leading_u32)
		    : NULL;
}

/* If it has not, the timer runs until then at the latest. */
static bool has_expired(uint64_t until)
{
	uint64_t now = loop_now();

	if (until <= now)
		return true;
	if (until > now + LONGEST_WAIT_MS)
		until = now + LONGEST_WAIT_MS;
	timer_start_within(&expiry, (unsigned int)(until - now));
	return false;
}

/* Returns whether anything has gone. */
static bool drop_expired(void)
{
	bool dropped = false;

	timer_stop(&expiry);
	for (size_t i = 0; i < links.count; i++) {
		struct advertised *link = array_at(&links, i);
		size_t kept = 0;

		for (size_t j = 0; j < link->server_count; j++)
			if (!has_expired(link->servers[j].until))
				link->servers[kept++] = link->servers[j];
		dropped |= kept != link->server_count;
		link->server_count = kept;
		if (link->nat64.length && has_expired(link->nat64_until)) {
			link->nat64 = (struct nat64_prefix){ 0 };
			dropped = true;
		}
	}
	return dropped;
}

static void on_expiry(struct timer *timer)
{
	(void)timer;
	if (drop_expired())
		observers_tell(observers);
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
	link->servers[i].until = loop_now() + 1000 * (uint64_t)server->lifetime;
	if (i < link->server_count)
		return false;
	link->server_count++;
	return true;
}

/*
 * Another prefix would end every translated connection, so the one in use stays for
 * as long as it holds. Returns whether there is a new one.
 */
static bool renew_prefix(struct advertised *link,
			 const struct advertisement *advertisement)
{
	const struct advertised_prefix *end =
		advertisement->prefixes + advertisement->prefix_count;
	const struct advertised_prefix *each;
	uint64_t now = loop_now();

	for (each = advertisement->prefixes; each < end; each++)
		if (nat64_prefix_equals(&each->prefix, &link->nat64))
			link->nat64_until =
				now + 1000 * (uint64_t)each->lifetime;
	for (each = advertisement->prefixes; each < end; each++) {
		if (link->nat64_until > now || !each->lifetime)
			continue;
		link->nat64 = each->prefix;
		link->nat64_until = now + 1000 * (uint64_t)each->lifetime;
		return true;
	}
	return false;
}

/* The kernel takes advertisements there, or a program has made a route of one. */
static bool host_heeds_routers(const struct link *link)
{
	const struct array *routes = followed_routes();
	int accepts = 0, forwards = 0;

	for (size_t i = 0; i < routes->count; i++) {
		const struct host_route *route = array_at(routes, i);

		if (route->route.ifindex == link->index &&
		    route->protocol == RTPROT_RA)
			return true;
	}
	sysctl_get("ipv6/conf/*/accept_ra", link->name, &accepts);
	sysctl_get("ipv6/conf/*/forwarding", link->name, &forwards);
	return accepts > (forwards ? 1 : 0);
}

static void heard(unsigned int ifindex,
		  const struct advertisement *advertisement)
{
	const struct link *link;
	struct advertised *known;
	bool changed = false;

	model_begin();
	link = link_by_index(ifindex);
	known = link && host_heeds_routers(link) ? get(ifindex) : NULL;
	if (!known)
		return;
	known->heard = true;
	for (size_t i = 0; i < advertisement->server_count; i++)
		changed |= renew(known, &advertisement->servers[i]);
	changed |= renew_prefix(known, advertisement);
	changed |= drop_expired();
	if (*advertisement->portal &&
	    strcmp(known->portal, advertisement->portal) != 0) {
		memcpy(known->portal, advertisement->portal,
		       sizeof(known->portal));
		changed = true;
	}
	if (tell_each)
		tell_each(link->name, advertisement);
	if (changed)
		observers_tell(observers);
}

static void on_solicitation(struct timer *timer)
{
	const struct array *routes = followed_routes();

	model_begin();
	for (size_t i = 0; i < routes->count; i++) {
		const struct host_route *route = array_at(routes, i);
		struct advertised *link;

		if (route->protocol != RTPROT_RA ||
		    route->route.path.hop != HOP_GATEWAY)
			continue;
		link = get(route->route.ifindex);
		if (!link || link->heard ||
		    link->solicitations == SOLICITATIONS)
			continue;
		link->solicitations++;
		routers_solicit(link->ifindex, route->route.path.gateway);
		timer_start(timer, SOLICITATION_MS);
	}
}

static void solicit_soon(void)
{
	if (!solicitation.running && facts_count(state_of_kind(FACT_FOLLOW)))
		timer_start(&solicitation, 0);
}

static void facts_stored(struct changes changes)
{
	if (changes_have(changes, FACT_FOLLOW) ||
	    changes_have(changes, FACT_INTERFACE))
		solicit_soon();
}

/* With its next carrier, a link may be on another network. */
static void link_changed(const struct link *link, enum link_event event)
{
	if ((event != LINK_REMOVED && link->carrier) ||
	    !array_find(&links, &link->index, compare_leading_u32))
		return;
	array_remove(&links,
		     array_search(&links, &link->index, compare_leading_u32));
	observers_tell(observers);
}

void advertised_tell(void (*each)(const char *interface,
				  const struct advertisement *advertisement))
{
	tell_each = each;
}

int advertised_start(struct observer *observer)
{
	static struct kernel_subscriber to_kernel = { .link_changed =
							      link_changed };
	static struct fact_subscriber to_facts = { .stored = facts_stored };
	static struct observer of_routes = { .changed = solicit_soon };
	int error = events_subscribe(&to_kernel);

	observers_add(&observers, observer);
	followed_observe(&of_routes);
	model_subscribe(&to_facts);
	solicit_soon();
	return error ? error : routers_listen(heard);
}
