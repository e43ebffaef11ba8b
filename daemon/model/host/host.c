/* Keeps the table of links, and the rest of what is observed, up to date. */
#include "daemon/model/host/host.h"

#include <errno.h>
#include <string.h>

static int compare_name(const void *name, const void *link)
{
	return strcmp(name, link);
}

const struct link *link_by_name(const struct model *model, const char *name)
{
	return array_find(&model->host.links, name, compare_name);
}

static struct link *find_index(const struct array *links, unsigned int index)
{
	for_each_item(struct link, link, links)
		if (link->index == index)
			return link;
	return NULL;
}

const struct link *link_by_index(const struct model *model, unsigned int index)
{
	return find_index(&model->host.links, index);
}

static void forget(struct model *model, const struct link *known,
		   event_fn *tell, void *context)
{
	struct event event = { .kind = EVENT_LINK, .change = LINK_REMOVED };

	if (!known)
		return;
	event.link = *known;
	array_delete(&model->host.links, event.link.name, compare_name);
	tell(context, &event);
}

/* A link keeps its settings under a new name, so the notes of the host's values go with it. */
static void follow_rename(struct model *model, const char *old, const char *new)
{
	struct fact key = { .kind = FACT_SETTING_WAS };
	const struct fact *found;

	fact_set_interface(key.interface, old);
	while (!model->is_out_of_memory && (found = fact_from(model, &key)) &&
	       !strcmp(found->interface, old)) {
		struct fact note = *found;

		fact_remove(model, &note);
		if (fact_set_interface(note.interface, new))
			fact_add(model, &note);
	}
}

/* In what it tells, `is_by_others` says that the link's group has changed. */
void host_take_link(struct model *model, const struct event *event,
		    event_fn *tell, void *context)
{
	struct link *known = find_index(&model->host.links, event->link.index);
	struct event news = { .kind = EVENT_LINK,
			      .present = true,
			      .link = event->link };

	if (event->present && known && !strcmp(known->name, news.link.name)) {
		if (known->up != news.link.up ||
		    known->carrier != news.link.carrier)
			news.change = LINK_CHANGED;
		news.is_by_others = known->group != news.link.group;
		*known = news.link;
		tell(context, &news);
		return;
	}
	if (event->present && known)
		follow_rename(model, known->name, news.link.name);
	forget(model, known, tell, context);
	if (!event->present)
		return;
	forget(model, link_by_name(model, news.link.name), tell, context);
	news.change = LINK_ADDED;
	if (array_find_or_insert(&model->host.links, &news.link, compare_name))
		tell(context, &news);
	else
		model->host.lacks_links = true;
}

static int reload_links(struct model *model, event_fn *tell, void *context)
{
	struct array found = ARRAY_OF(struct link);
	int error = links_list(&found);

	model->host.lacks_links = error != 0;
	/* Only a whole list shows that a link has gone. */
	for (size_t i = model->host.links.count; !error && i-- > 0;) {
		const struct link *link = array_at(&model->host.links, i);

		if (!find_index(&found, link->index))
			forget(model, link, tell, context);
	}
	for_each_item(const struct link, link, &found)
		host_take_link(
			model,
			&(struct event){ .present = true, .link = *link }, tell,
			context);
	array_free(&found);
	return error;
}

bool forwarding_is_hosts(const struct model *model, int family)
{
	struct fact note = { .kind = FACT_FORWARDING_WAS_OFF };
	int value = 0;

	fact_set_name(&note, family == AF_INET ? "ipv4" : "ipv6");
	sysctl_get(family == AF_INET ? IPV4_FORWARDING : IPV6_FORWARDING, "all",
		   &value);
	if (!fact_holds(model, &note))
		return value;
	note.kind = FACT_FORWARDING_IS_MARKED;
	return value == 1 && fact_holds(model, &note);
}

/* The kernel reports no change from 2 to 1 for IPv6, so that shows only at the next new link or command. */
static void read_forwarding(struct model *model)
{
	bool matters = facts_count(model, FACT_SHARE) ||
		       facts_count(model, FACT_TRANSLATOR);

	for (int i = 0; i < 2; i++) {
		bool is_on = matters &&
			     forwarding_is_hosts(model, i ? AF_INET6 : AF_INET);

		model->host.has_changed |= model->host.forwards[i] != is_on;
		model->host.forwards[i] = is_on;
	}
}

int host_refresh(struct model *model, event_fn *tell, void *context)
{
	int error = model->host.lacks_links ? reload_links(model, tell, context)
					    : 0;

	model->host.due = NEVER;
	/* Links that keep coming and going hold nothing up. */
	if (error == -EINTR) {
		model->host.due = clock_now();
		error = 0;
	}
	if (!error)
		error = followed_refresh(model);
	if (!error)
		error = host_rules_refresh(model);
	advertised_refresh(&model->host);
	read_forwarding(model);
	return error;
}
