#include "daemon/routing/settings.h"

#include <errno.h>

#include "daemon/kernel/sysctl.h"
#include "daemon/model/commit.h"
#include "daemon/model/networks.h"
#include "daemon/model/translators.h"
#include "daemon/routing/borrow.h"
#include "daemon/routing/plan.h"
#include "daemon/server/log.h"

#define RP_FILTER "ipv4/conf/*/rp_filter"
#define RP_FILTER_USES_MARK "ipv4/conf/*/src_valid_mark"
#define OWN_ADDRESSES_ONLY "ipv6/conf/*/use_oif_addrs_only"
#define PROXY "ipv6/conf/*/proxy_ndp"
#define PROXY_DELAY "ipv6/neigh/*/proxy_delay"

enum {
	RP_FILTER_STRICT = 1,
	RP_FILTER_LOOSE = 2
};

static const char *const link_settings[] = { RP_FILTER, RP_FILTER_USES_MARK,
					     OWN_ADDRESSES_ONLY, NULL };

/* They make the kernel's replies and accepted sockets take the incoming mark. */
static const char *const host_switches[] = { "ipv4/fwmark_reflect",
					     "ipv6/fwmark_reflect",
					     "ipv4/tcp_fwmark_accept", NULL };

static bool is_member(const char *interface)
{
	return network_of_interface(interface) != NET_ID_UNSET;
}

static int sync_host_switches(void)
{
	bool wanted = facts_count(state_of_kind(FACT_INTERFACE)) > 0;
	int error = 0;

	for (const char *const *name = host_switches; !error && *name; name++)
		error = wanted ? borrow(*name, "all", 1)
			       : give_back(*name, "all");
	return error;
}

/*
 * The larger of the link's value and that of `all` counts. A strict filter would
 * drop ARP on every network but the default, since ARP has no mark.
 */
static int loosen_rp_filter(const char *interface)
{
	int of_all = 0, of_link = 0, mode;
	int error = sysctl_get(RP_FILTER, "all", &of_all);

	if (!error)
		error = sysctl_get(RP_FILTER, interface, &of_link);
	mode = of_all > of_link ? of_all : of_link;
	if (!error && mode == RP_FILTER_STRICT)
		error = borrow(RP_FILTER, interface, RP_FILTER_LOOSE);
	if (!error && mode)
		error = borrow(RP_FILTER_USES_MARK, interface, 1);
	return error == -ENOENT ? 0 : error;
}

static int borrow_from(const char *interface)
{
	int error = loosen_rp_filter(interface);

	/* A translator has no IPv6 address, and the kernel's errors need a source. */
	if (error || translator_named(interface))
		return error;
	return borrow(OWN_ADDRESSES_ONLY, interface, 1);
}

static bool has_translator(const char *interface)
{
	return state_of_interface(FACT_TRANSLATOR, interface) != NULL;
}

/* The kernel answers a router's unicast solicitation only with the switch of `all`. */
static int sync_proxies(void)
{
	size_t count = facts_count(state_of_kind(FACT_TRANSLATOR));
	int error = count ? borrow(PROXY, "all", 1) : give_back(PROXY, "all");

	for (size_t i = 0; !error && i < count; i++) {
		struct fact translator =
			state_of_kind(FACT_TRANSLATOR).begin[i];

		error = borrow(PROXY_DELAY, translator.interface, 0);
	}
	return error ? error : give_back_each(PROXY_DELAY, has_translator);
}

/* A group that the host has set stays, as its firewall may go by it. */
static uint32_t wanted_group(const struct link *link)
{
	if (link->group && link->group != NETWORK_LINK_GROUP)
		return link->group;
	return !plan_exclusive && is_member(link->name) ? NETWORK_LINK_GROUP
							: 0;
}

bool settings_group_is_wrong(const struct link *link)
{
	return link->group != wanted_group(link);
}

static int sync_group(const struct link *link)
{
	int error = 0;

	if (link && settings_group_is_wrong(link))
		error = link_set_group(link, wanted_group(link));
	return error == -ENODEV ? 0 : error;
}

static void warn_of_group(const struct link *link)
{
	if (link && !plan_exclusive && wanted_group(link) != NETWORK_LINK_GROUP)
		log_limited(
			"%s stays in the host's link group %u, so its routes in the table main come before the default network",
			link->name, link->group);
}

static int follow_interface(const char *interface)
{
	const struct link *link = link_by_name(interface);
	int error = sync_group(link);

	if (is_member(interface)) {
		warn_of_group(link);
		return error ? error : borrow_from(interface);
	}
	for (const char *const *name = link_settings; !error && *name; name++)
		error = give_back(*name, interface);
	return error;
}

int settings_follow(struct changes changes)
{
	bool changed = false;
	int error = 0;

	for (size_t i = 0; !error && i < changes.count; i++) {
		if (changes.items[i].fact.kind != FACT_INTERFACE)
			continue;
		changed = true;
		error = follow_interface(changes.items[i].fact.interface);
	}
	if (!error && changed)
		error = sync_host_switches();
	model_store_notes();
	return error;
}

int settings_sync(void)
{
	size_t count;
	const struct link *links = links_all(&count);
	int error = sync_host_switches();

	for (size_t i = 0; !error && i < count; i++) {
		error = sync_group(&links[i]);
		if (!error && is_member(links[i].name))
			error = borrow_from(links[i].name);
	}
	for (const char *const *name = link_settings; !error && *name; name++)
		error = give_back_each(*name, is_member);
	if (!error)
		error = sync_proxies();
	model_store_notes();
	return error;
}
