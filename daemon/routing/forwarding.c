#include "daemon/routing/forwarding.h"

#include <errno.h>
#include <string.h>

#include "base/interface_name.h"
#include "daemon/kernel/links.h"
#include "daemon/kernel/sysctl.h"
#include "daemon/model/networks.h"
#include "daemon/model/outlets.h"
#include "daemon/routing/borrow.h"

#define ACCEPT_RA "ipv6/conf/*/accept_ra"
#define ACCEPT_REDIRECTS "ipv4/conf/*/accept_redirects"

enum {
	ACCEPT_RA_AS_HOST = 1,
	ACCEPT_RA_AS_ROUTER_TOO = 2
};

enum {
	IPV4,
	IPV6,
	FAMILIES
};

/* A write to the switch of `all` sets that of each link, and of `default`. */
static const struct family {
	const char *setting;
	struct fact was_off;
} families[FAMILIES] = {
	[IPV4] = { "ipv4/conf/*/forwarding",
		   { .kind = FACT_FORWARDING_WAS_OFF, .name = "ipv4" } },
	[IPV6] = { "ipv6/conf/*/forwarding",
		   { .kind = FACT_FORWARDING_WAS_OFF, .name = "ipv6" } },
};

static void note_if(const char *name, const char *interface, int value)
{
	int found = 0;

	if (is_interface_name(interface) &&
	    !sysctl_get(name, interface, &found) && found == value)
		borrow_note(name, interface, value);
}

static int note_family(const struct family *family)
{
	size_t count;
	const struct link *links = links_all(&count);
	int on = 0, error = sysctl_get(family->setting, "all", &on);

	if (error || on)
		return error;
	state_add(&family->was_off);
	note_if(family->setting, "default", 1);
	for (size_t i = 0; i < count; i++)
		note_if(family->setting, links[i].name, 1);
	/* Turning IPv4's forwarding off turns this on. */
	if (family == &families[IPV4])
		note_if(ACCEPT_REDIRECTS, "all", 0);
	return 0;
}

/* A link that forwards drops its advertised routes, unless accept_ra is 2. */
static void note_links_with_routers(void)
{
	size_t count;
	const struct link *links = links_all(&count);

	for (size_t i = 0; i < count; i++)
		if (!borrowed(families[IPV6].setting, links[i].name))
			note_if(ACCEPT_RA, links[i].name, ACCEPT_RA_AS_HOST);
}

static bool is_wanted(size_t family)
{
	return forwarding_is_asked_for() ||
	       (family == IPV6 && facts_count(state_of_kind(FACT_TRANSLATOR)));
}

bool forwarding_is_wanted(void)
{
	return is_wanted(IPV4) || is_wanted(IPV6);
}

int forwarding_note_host(bool for_request)
{
	int error = 0;

	for (size_t i = 0; !error && i < FAMILIES; i++)
		if (for_request || is_wanted(i))
			error = note_family(&families[i]);
	if (!error && state_has(&families[IPV6].was_off))
		note_links_with_routers();
	return error;
}

/* A client of the local network must not become this host's router. */
static int keep_advertised_routes(void)
{
	for_each_fact(note, state_of_kind(FACT_SETTING_WAS)) {
		int value = ACCEPT_RA_AS_ROUTER_TOO, error;

		if (strcmp(note->name, ACCEPT_RA) != 0)
			continue;
		if (network_of_interface(note->interface) == NET_ID_LOCAL)
			value = ACCEPT_RA_AS_HOST;
		error = sysctl_set(ACCEPT_RA, note->interface, value);
		if (error && error != -ENOENT)
			return error;
	}
	return 0;
}

static int put_back(const struct family *family)
{
	int error = 0;

	if (state_has(&family->was_off))
		error = sysctl_set(family->setting, "all", 0);
	if (!error)
		error = give_back_each(family->setting, NULL);
	if (!error)
		state_remove(&family->was_off);
	return error;
}

int forwarding_give_back(void)
{
	int error = 0;

	for (size_t i = 0; !error && i < FAMILIES; i++)
		if (!is_wanted(i))
			error = put_back(&families[i]);
	if (!error && !is_wanted(IPV4))
		error = give_back_each(ACCEPT_REDIRECTS, NULL);
	if (!error && !is_wanted(IPV6))
		error = give_back_each(ACCEPT_RA, NULL);
	return error;
}

int forwarding_sync(void)
{
	int error = forwarding_give_back();

	if (!error && is_wanted(IPV6))
		error = keep_advertised_routes();
	for (size_t i = 0; !error && i < FAMILIES; i++)
		if (is_wanted(i))
			error = sysctl_set(families[i].setting, "all", 1);
	return error;
}
