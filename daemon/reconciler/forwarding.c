/*
 * The steps for the host's switches of forwarding, which the daemon borrows and gives back.
 * For a share or a translator it sets them to 2, which the kernel takes for on. A program
 * such as Docker then still writes its 1, and so the daemon learns that the host forwards too.
 */
#include <errno.h>
#include <string.h>

#include "base/interface_name.h"
#include "daemon/model/host/host.h"
#include "daemon/reconciler/steps.h"

#define ACCEPT_RA "ipv6/conf/*/accept_ra"
#define ACCEPT_REDIRECTS "ipv4/conf/*/accept_redirects"

enum {
	ACCEPT_RA_AS_HOST = 1,
	ACCEPT_RA_AS_ROUTER_TOO = 2
};

#define FORWARDS_FOR_DAEMON 2

enum {
	IPV4,
	IPV6,
	FAMILIES
};

/* A write to the switch of `all` sets that of each link, and of `default`. */
static const struct family {
	int number;
	enum setting_name setting;
	const char *name, *side_effect;
	struct fact was_off, is_marked;
} families[FAMILIES] = {
	[IPV4] = { AF_INET,
		   SETTING_FORWARD_IPV4,
		   IPV4_FORWARDING,
		   ACCEPT_REDIRECTS,
		   { .kind = FACT_FORWARDING_WAS_OFF, .name = "ipv4" },
		   { .kind = FACT_FORWARDING_IS_MARKED, .name = "ipv4" } },
	[IPV6] = { AF_INET6,
		   SETTING_FORWARD_IPV6,
		   IPV6_FORWARDING,
		   ACCEPT_RA,
		   { .kind = FACT_FORWARDING_WAS_OFF, .name = "ipv6" },
		   { .kind = FACT_FORWARDING_IS_MARKED, .name = "ipv6" } },
};

static bool is_planned(const struct pass *pass, enum setting_name name,
		       const char *interface)
{
	for_each_item(const struct setting, setting,
		      &pass->new.parts[PART_FORWARDING])
		if (setting->name == name &&
		    !strcmp(setting->interface, interface))
			return true;
	return false;
}

/* It goes from the end, as a removal moves only what follows it. */
static int give_back_each(struct model *model, const char *name)
{
	for (size_t i = facts_count(model, FACT_SETTING_WAS); i-- > 0;) {
		const struct fact *note =
			array_at(&model->facts[FACT_SETTING_WAS], i);
		int error;

		if (strcmp(note->name, name) != 0)
			continue;
		error = sysctl_set(name, note->interface, (int)note->value);
		if (error && error != -ENOENT)
			return error;
		fact_remove(model, note);
	}
	return 0;
}

static int give_back(struct model *model, const struct family *family)
{
	int error = fact_holds(model, &family->was_off) &&
				    !forwarding_is_hosts(model, family->number)
			    ? sysctl_set(family->name, "all", 0)
			    : 0;

	if (!error)
		error = give_back_each(model, family->name);
	if (error)
		return error;
	fact_remove(model, &family->was_off);
	fact_remove(model, &family->is_marked);
	return give_back_each(model, family->side_effect);
}

int forwarding_stop(struct pass *pass, enum part part)
{
	int error = 0;

	(void)part;
	for (size_t i = 0; !error && i < FAMILIES; i++)
		if (!is_planned(pass, families[i].setting, "all"))
			error = give_back(pass->model, &families[i]);
	return error;
}

static void note_if(struct model *model, const char *name,
		    const char *interface, int value)
{
	int found = 0;

	if (is_interface_name(interface) &&
	    !sysctl_get(name, interface, &found) && found == value)
		borrow_note(model, name, interface, value);
}

static int note_host(struct model *model, const struct family *family)
{
	int on = 0, error = sysctl_get(family->name, "all", &on);

	/* While the switch is the daemon's, a link that has 1 has that from the host. */
	if (error || (on && (on != FORWARDS_FOR_DAEMON ||
			     !fact_holds(model, &family->is_marked))))
		return error;
	fact_add(model, &family->was_off);
	note_if(model, family->name, "default", 1);
	for_each_item(const struct link, link, &model->host.links)
		note_if(model, family->name, link->name, 1);
	/* Turning IPv4's forwarding off turns this on. */
	if (family == &families[IPV4] && !on)
		note_if(model, ACCEPT_REDIRECTS, "all", 0);
	return 0;
}

/* A link that forwards drops its advertised routes, unless accept_ra is 2. */
static void note_links_with_routers(struct model *model)
{
	for_each_item(const struct link, link, &model->host.links)
		if (!borrowed(model, families[IPV6].name, link->name))
			note_if(model, ACCEPT_RA, link->name,
				ACCEPT_RA_AS_HOST);
}

static int keep_advertised_routes(const struct pass *pass)
{
	for_each_fact(note, pass->model, FACT_SETTING_WAS) {
		bool is_deaf = is_planned(pass, SETTING_HEED_NO_ROUTERS,
					  note->interface);
		int error =
			strcmp(note->name, ACCEPT_RA)
				? 0
				: sysctl_set(ACCEPT_RA, note->interface,
					     is_deaf ? ACCEPT_RA_AS_HOST
						     : ACCEPT_RA_AS_ROUTER_TOO);

		if (error && error != -ENOENT)
			return error;
	}
	return 0;
}

/* `ipfwd enable` asks for the host to forward everything, so that gets a plain 1. */
static int turn_on(const struct pass *pass, const struct family *family)
{
	struct model *model = pass->model;
	int error;

	if (forwarding_is_hosts(model, family->number))
		return 0;
	if (is_planned(pass, SETTING_FORWARD_EVERYTHING, "all") &&
	    !fact_holds(model, &family->is_marked))
		return sysctl_set(family->name, "all", 1);
	error = sysctl_set(family->name, "all", FORWARDS_FOR_DAEMON);
	if (!error)
		fact_add(model, &family->is_marked);
	return error;
}

int forwarding_start(struct pass *pass, enum part part)
{
	struct model *model = pass->model;
	int error = 0;

	if (!pass->new.parts[part].count)
		return 0;
	for (size_t i = 0; !error && i < FAMILIES; i++)
		if (is_planned(pass, families[i].setting, "all"))
			error = note_host(model, &families[i]);
	if (error)
		return error;
	if (fact_holds(model, &families[IPV6].was_off))
		note_links_with_routers(model);
	if (!pass->is_stored || model->changes.count)
		return -EINPROGRESS;
	error = keep_advertised_routes(pass);
	for (size_t i = 0; !error && i < FAMILIES; i++)
		if (is_planned(pass, families[i].setting, "all"))
			error = turn_on(pass, &families[i]);
	return error;
}
