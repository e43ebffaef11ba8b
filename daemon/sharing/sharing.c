/* The feature that shares the uplinks with a LAN, and does `nat`. */
#include <errno.h>
#include <string.h>
#include <sys/param.h>

#include "base/net_id.h"
#include "daemon/core/daemon.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/model/reach.h"
#include "daemon/sharing/nat.h"

static struct result add(struct model *model, const struct call *call)
{
	return (struct result){ "Sharing",
				.error = network_share(model, call->words[2],
						       BY_COMMAND) };
}

static struct result remove_share(struct model *model, const struct call *call)
{
	if (!fact_of_interface(model, FACT_SHARE, call->words[2]))
		return (struct result){ "Sharing", .error = -ENOENT };
	return (struct result){ "Sharing",
				.error = network_remove_interface(
					model, NET_ID_LOCAL, call->words[2]) };
}

/* The errors are netd's. Android sends a count and the subnets too, which netd does not read either. */
static struct result change_nat(struct model *model, const struct call *call)
{
	struct result result = { "Nat operation", .names_success = true };
	bool enable = !strcmp(call->words[1], "enable");
	struct fact nat = { .kind = FACT_NAT };

	if (!fact_set_interface(nat.interface, call->words[2]) ||
	    !fact_set_interface(nat.name, call->words[3]))
		result.error = -ENODEV;
	else if (enable && !strcmp(nat.interface, nat.name))
		result.error = -EINVAL;
	else if (enable && !model->host.filter)
		result.error = -EOPNOTSUPP;
	else
		fact_set(model, &nat, enable);
	return result;
}

/* A physical network's address whose subnet overlaps that of this one, or NULL. */
static const struct address *find_overlap(const struct model *model,
					  const struct address *lan)
{
	for_each_item(const struct address, each, &model->host.addresses) {
		const struct link *link =
			link_by_index(model, each->link_index);
		uint8_t length = MIN(lan->prefix_length, each->prefix_length);
		struct path one = prefix_of(lan->family, lan->bytes, length),
			    other = prefix_of(each->family, each->bytes,
					      length);

		if (link && prefix_equals(&one, &other) &&
		    network_is_physical(network_find(
			    model, network_of_interface(model, link->name))))
			return each;
	}
	return NULL;
}

static void describe_overlaps(const struct model *model, const struct link *lan,
			      struct call *call)
{
	for_each_item(const struct address, own, &model->host.addresses) {
		const struct address *other = own->link_index == lan->index
						      ? find_overlap(model, own)
						      : NULL;
		struct path subnet =
			prefix_of(own->family, own->bytes, own->prefix_length);
		char bytes[INET6_ADDRSTRLEN];
		struct text text = text_in(bytes, sizeof(bytes));

		if (!other)
			continue;
		text_add_address(&text, subnet.family, subnet.destination);
		call_reply(call, REPLY_ROW, "overlap %s %s/%u %s", lan->name,
			   bytes, subnet.prefix_length,
			   link_by_index(model, other->link_index)->name);
	}
}

static void describe(const struct daemon *daemon, struct call *call)
{
	const struct model *model = &daemon->model;

	for_each_fact(share, model, FACT_SHARE) {
		const struct link *lan = link_by_name(model, share->interface);

		call_reply(call, REPLY_ROW, "sharing %s %u", share->interface,
			   reach_network(model, share->interface));
		if (lan)
			describe_overlaps(model, lan, call);
	}
}

static const struct handler handlers[] = {
	{ "share add", .change = add },
	{ "share remove", .change = remove_share },
	{ "nat", .change = change_nat },
	{ 0 },
};

const struct feature sharing_feature = { .handlers = { handlers },
					 .plan = plan_nat,
					 .describe = describe };
