/* Where the packets go that this host forwards. */
#include <string.h>

#include "base/net_id.h"
#include "daemon/model/networks.h"

bool forwarding_is_asked_for(const struct model *model)
{
	return facts_count(model, FACT_REQUESTER) ||
	       facts_count(model, FACT_SHARE);
}

const struct fact *lan_of_vpn(const struct model *model, const char *from)
{
	for_each_item(const struct fact, note,
		      facts_in_layer(model, LAYER_CONFIGURED))
		if (note->kind == FACT_FORWARD &&
		    !strcmp(note->interface, from))
			return note;
	return NULL;
}

/* An interface's translator takes the IPv4 that the interface has no route for. */
static void add_outlet(const struct model *model, struct array *names,
		       const char *interface)
{
	const struct fact *translator =
		fact_of_interface(model, FACT_TRANSLATOR, interface);

	array_add(names, interface);
	if (translator)
		array_add(names, translator->name);
}

static void add_given(const struct model *model, struct array *names,
		      const char *from)
{
	for_each_fact(forward, model, FACT_FORWARD)
		if (!strcmp(forward->interface, from))
			add_outlet(model, names, forward->name);
}

/* A client has no permission, so a restricted network is not for it. */
static void add_default(const struct model *model, struct array *names)
{
	const struct fact *network =
		network_find(model, network_default(model));

	if (!network || network->permission)
		return;
	for_each_fact_of(member, model, FACT_INTERFACE, network->net_id)
		if (!translator_named(model, member->interface))
			add_outlet(model, names, member->interface);
}

struct array outlets_of(const struct model *model, const char *from)
{
	struct array names = ARRAY_OF(char[IF_NAMESIZE]);

	add_given(model, &names, from);
	if (!names.count && !names.failed &&
	    fact_of_interface(model, FACT_SHARE, from))
		add_default(model, &names);
	return names;
}

uint32_t outlets_network(const struct model *model, const char *from)
{
	struct array names = outlets_of(model, from);
	uint32_t net_id = NET_ID_UNSET;

	if (names.count)
		net_id = network_of_interface(model, array_at(&names, 0));
	array_free(&names);
	return net_id;
}
