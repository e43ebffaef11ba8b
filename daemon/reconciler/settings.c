/* The step for the host's settings. The daemon borrows each, and keeps the host's value as a note. */
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/reconciler/steps.h"
#include "daemon/server/log.h"

#define RP_FILTER "ipv4/conf/*/rp_filter"

enum {
	RP_FILTER_STRICT = 1,
	RP_FILTER_LOOSE = 2
};

static const struct {
	const char *name;
	int value;
} sysctls[SETTING_LINK_GROUP] = {
	[SETTING_REFLECT_IPV4] = { "ipv4/fwmark_reflect", 1 },
	[SETTING_REFLECT_IPV6] = { "ipv6/fwmark_reflect", 1 },
	[SETTING_MARK_ACCEPTED] = { "ipv4/tcp_fwmark_accept", 1 },
	[SETTING_LOOSE_RP_FILTER] = { RP_FILTER, RP_FILTER_LOOSE },
	[SETTING_RP_FILTER_BY_MARK] = { "ipv4/conf/*/src_valid_mark", 1 },
	[SETTING_OWN_ADDRESSES_ONLY] = { "ipv6/conf/*/use_oif_addrs_only", 1 },
	[SETTING_PROXY] = { "ipv6/conf/*/proxy_ndp", 1 },
	[SETTING_NO_PROXY_DELAY] = { "ipv6/neigh/*/proxy_delay", 0 },
};

struct due_setting {
	struct setting setting;
	bool is_wanted;
};

static struct fact note_of(const char *name, const char *interface)
{
	struct fact note = { .kind = FACT_SETTING_WAS };

	fact_set_interface(note.interface, interface);
	fact_set_name(&note, name);
	return note;
}

const struct fact *borrowed(const struct model *model, const char *name,
			    const char *interface)
{
	struct fact key = note_of(name, interface);
	const struct fact *found = fact_from(model, &key);

	return found && !strcmp(found->interface, interface) &&
			       !strcmp(found->name, name)
		       ? found
		       : NULL;
}

void borrow_note(struct model *model, const char *name, const char *interface,
		 int value)
{
	const struct fact *old = borrowed(model, name, interface);
	struct fact note = note_of(name, interface);

	note.value = (uint32_t)value;
	if (old && old->value != note.value)
		fact_remove(model, old);
	fact_add(model, &note);
}

/* The larger of a link's rp_filter and that of `all` counts. Only a strict one needs loosening. */
static bool is_needed(const struct setting *setting, int of_host)
{
	int of_all = 0, of_link = of_host;

	if (setting->name != SETTING_LOOSE_RP_FILTER &&
	    setting->name != SETTING_RP_FILTER_BY_MARK)
		return true;
	sysctl_get(RP_FILTER, "all", &of_all);
	if (setting->name == SETTING_LOOSE_RP_FILTER)
		return MAX(of_all, of_link) == RP_FILTER_STRICT;
	sysctl_get(RP_FILTER, setting->interface, &of_link);
	return of_all || of_link;
}

/* A value that is not the daemon's is the host's, even if the host has set it meanwhile. */
static int settle_sysctl(struct pass *pass, const struct due_setting *due)
{
	const char *name = sysctls[due->setting.name].name,
		   *interface = due->setting.interface;
	const struct fact *note = borrowed(pass->model, name, interface);
	int own = sysctls[due->setting.name].value, now = 0, of_host;
	int error = note || due->is_wanted ? sysctl_get(name, interface, &now)
					   : -ENOENT;

	of_host = note && now == own ? (int)note->value : now;
	if (!error && due->is_wanted && of_host != own &&
	    is_needed(&due->setting, of_host)) {
		borrow_note(pass->model, name, interface, of_host);
		if (now != own &&
		    (!pass->is_stored || pass->model->changes.count))
			return -EINPROGRESS;
		error = now == own ? 0 : sysctl_set(name, interface, own);
		return error == -ENOENT ? 0 : error;
	}
	if (!error && now != of_host)
		error = sysctl_set(name, interface, of_host);
	if (error && error != -ENOENT)
		return error;
	if (note)
		fact_remove(pass->model, note);
	return 0;
}

/* A group that the host has set stays, as its firewall may go by it. */
static int settle_group(struct pass *pass, const struct due_setting *due)
{
	struct link *link =
		config_find(&pass->model->host.links, due->setting.interface);
	uint32_t group = due->is_wanted ? NETWORK_LINK_GROUP : 0;
	int error;

	if (!link || link->group == group)
		return 0;
	if (link->group && link->group != NETWORK_LINK_GROUP) {
		if (due->is_wanted)
			log_limited(
				"%s stays in the host's link group %u, so its routes in the table main come before the default network",
				link->name, link->group);
		return 0;
	}
	error = link_set_group(link->index, group);
	/* The kernel reports no change of a link that is down. */
	if (!error)
		link->group = group;
	return error == -ENODEV ? 0 : error;
}

static void make_due(struct array *list, const struct setting *setting,
		     bool is_wanted)
{
	struct due_setting new = { *setting, is_wanted };
	struct due_setting *due =
		array_find_or_insert(list, &new, setting_compare);

	if (due)
		*due = new;
}

/* Makes `held` the settings that the kernel may have from the daemon. */
static void list_held(const struct model *model, struct plan *held)
{
	for_each_fact(note, model, FACT_SETTING_WAS)
		for (enum setting_name name = 0; name < SETTING_LINK_GROUP;
		     name++)
			if (!strcmp(note->name, sysctls[name].name))
				plan_setting(held, name, note->interface);
	for_each_item(const struct link, link, &model->host.links)
		if (link->group == NETWORK_LINK_GROUP)
			plan_setting(held, SETTING_LINK_GROUP, link->name);
	array_sort(&held->parts[PART_SETTINGS], setting_compare);
}

static void list_due(struct pass *pass, struct array *list)
{
	static const struct array none = ARRAY_OF(struct setting);
	struct array *old = &pass->old.parts[PART_SETTINGS],
		     *new = &pass->new.parts[PART_SETTINGS];
	struct array_difference gone = { old, new, setting_compare, 0, 0 };
	struct array_difference come = { new, old, setting_compare, 0, 0 };
	const struct setting *setting;

	list->item_size = sizeof(struct due_setting);
	if (is_checked(pass, PART_SETTINGS)) {
		array_free(list);
		array_free(old);
		list_held(pass->model, &pass->old);
		come.others = &none;
	}
	while ((setting = array_next_missing(&gone)))
		make_due(list, setting, false);
	while ((setting = array_next_missing(&come)))
		make_due(list, setting, true);
}

/* No traffic depends on these, so a failure refuses no command. */
int settings_change(struct pass *pass, enum part part)
{
	struct array *list = &pass->reconciler->settings;
	size_t kept = 0;
	int error;

	list_due(pass, list);
	error = list->failed ? -ENOMEM : 0;
	for_each_item(const struct due_setting, due, list) {
		int result = due->setting.name == SETTING_LINK_GROUP
				     ? settle_group(pass, due)
				     : settle_sysctl(pass, due);

		if (result == -EINPROGRESS)
			*(struct due_setting *)array_at(list, kept++) = *due;
		else if (result)
			error = result;
	}
	list->count = kept;
	if (error && pass->kind == PASS_COMMAND)
		pass->reconciler->doubted |= PART_BIT(part);
	else if (error)
		return error;
	return kept ? -EINPROGRESS : 0;
}
