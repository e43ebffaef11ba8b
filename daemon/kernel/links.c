#include "daemon/kernel/links.h"

#include <errno.h>
#include <linux/if.h>
#include <linux/rtnetlink.h>
#include <string.h>

#include "daemon/kernel/netlink.h"

static struct array links = ARRAY_OF(struct link);

static int compare_name(const void *name, const void *link)
{
	return strcmp(name, ((const struct link *)link)->name);
}

const struct link *link_by_name(const char *name)
{
	return array_find(&links, name, compare_name);
}

static struct link *find_index(const struct array *among, unsigned int index)
{
	struct link *all = among->items;

	for (size_t i = 0; i < among->count; i++)
		if (all[i].index == index)
			return &all[i];
	return NULL;
}

const struct link *link_by_index(unsigned int index)
{
	return find_index(&links, index);
}

const struct link *links_all(size_t *count)
{
	*count = links.count;
	return links.items;
}

int link_set_group(const struct link *link, uint32_t group)
{
	struct ifinfomsg header = { .ifi_index = (int)link->index };
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(&request, RTM_SETLINK, 0,
						 &header, sizeof(header));
	struct link *known = find_index(&links, link->index);
	int error;

	mnl_attr_put_u32(message, IFLA_GROUP, group);
	error = netlink_talk(NETLINK_ROUTE, message, NULL, NULL);
	/* The kernel reports no change of a link that is down. */
	if (!error && known)
		known->group = group;
	return error;
}

/* A request that changes nothing still waits for the kernel's lock. */
int links_wait_for_kernel(void)
{
	struct ifinfomsg header = { .ifi_index = LOOPBACK_INDEX };
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(&request, RTM_SETLINK, 0,
						 &header, sizeof(header));

	return netlink_talk(NETLINK_ROUTE, message, NULL, NULL);
}

static void forget(const struct link *known, link_event_fn *tell)
{
	struct link link;

	if (!known)
		return;
	link = *known;
	array_remove(&links, array_search(&links, link.name, compare_name));
	tell(&link, LINK_REMOVED);
}

static int learn(const struct link *link, link_event_fn *tell)
{
	struct link *known = find_index(&links, link->index);

	if (known && !strcmp(known->name, link->name)) {
		bool same = known->up == link->up &&
			    known->carrier == link->carrier;

		*known = *link;
		tell(link, same ? LINK_SETTINGS : LINK_CHANGED);
		return 0;
	}
	forget(known, tell);
	forget(link_by_name(link->name), tell);
	if (!array_insert(&links,
			  array_search(&links, link->name, compare_name), link))
		return -ENOMEM;
	tell(link, LINK_ADDED);
	return 0;
}

/* False for what a bridge says of its ports in the same kind of message. */
static bool read_link(const struct nlmsghdr *message, struct link *link)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *attributes[IFLA_GROUP + 1];
	char alias[sizeof(OWN_LINK_ALIAS)] = "";

	/*
	 * IFF_RUNNING is not the carrier. The kernel updates it up to a second
	 * late, so a new link without a carrier can have it.
	 */
	*link = (struct link){ .index = (unsigned int)header->ifi_index,
			       .up = header->ifi_flags & IFF_UP,
			       .carrier = header->ifi_flags & IFF_LOWER_UP };
	netlink_attributes(message, sizeof(*header), attributes, IFLA_GROUP);
	netlink_copy(attributes[IFLA_IFNAME], link->name, IF_NAMESIZE - 1);
	netlink_copy(attributes[IFLA_GROUP], &link->group, sizeof(link->group));
	netlink_copy(attributes[IFLA_IFALIAS], alias, sizeof(alias));
	link->is_own = !memcmp(alias, OWN_LINK_ALIAS, sizeof(alias));
	return header->ifi_family == AF_UNSPEC;
}

int links_update(const struct nlmsghdr *message, link_event_fn *tell)
{
	struct link link;

	if (!read_link(message, &link))
		return 0;
	if (message->nlmsg_type == RTM_NEWLINK)
		return learn(&link, tell);
	forget(link_by_index(link.index), tell);
	return 0;
}

static void collect(const struct nlmsghdr *message, void *found)
{
	struct link link;

	if (read_link(message, &link))
		array_add(found, &link);
}

static void forget_all_but(const struct array *found, link_event_fn *tell)
{
	for (size_t i = links.count; i-- > 0;) {
		const struct link *link = array_at(&links, i);

		if (!find_index(found, link->index))
			forget(link, tell);
	}
}

int links_reload(link_event_fn *tell)
{
	struct array found = ARRAY_OF(struct link);
	struct ifinfomsg header = { .ifi_family = AF_UNSPEC };
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(&request, RTM_GETLINK, 0,
						 &header, sizeof(header));
	int error = netlink_dump(NETLINK_ROUTE, message, collect, &found);

	/* Only a whole list shows that a link has gone. */
	if (!error)
		forget_all_but(&found, tell);
	for (size_t i = 0; i < found.count; i++)
		if (learn(array_at(&found, i), tell))
			error = -ENOMEM;
	array_free(&found);
	return error;
}
