#include "daemon/model/outlets.h"

#include <string.h>

#include "daemon/model/networks.h"
#include "daemon/model/translators.h"

bool forwarding_is_asked_for(void)
{
	return facts_count(state_of_kind(FACT_REQUESTER)) ||
	       facts_count(state_of_kind(FACT_SHARE));
}

/* An interface's translator takes the IPv4 that the interface has no route for. */
static void add_outlet(struct array *names, const char *interface)
{
	const struct fact *translator =
		state_of_interface(FACT_TRANSLATOR, interface);

	array_add(names, interface);
	if (translator)
		array_add(names, translator->name);
}

/* The facts of one incoming interface follow each other. */
static void add_given(struct array *names, const char *from)
{
	struct fact key = { .kind = FACT_FORWARD };
	const struct fact *forward, *end = state_of_kind(FACT_FORWARD).end;

	fact_set_interface(key.interface, from);
	for (forward = state_from(&key);
	     forward && forward < end && !strcmp(forward->interface, from);
	     forward++)
		add_outlet(names, forward->name);
}

/* A client has no permission, so a restricted network is not for it. */
static void add_default(struct array *names)
{
	const struct fact *network = network_find(network_default());

	if (!network || network->permission)
		return;
	for_each_fact(member, state_of_network(FACT_INTERFACE, network->net_id))
		if (!translator_named(member->interface))
			add_outlet(names, member->interface);
}

struct array outlets_of(const char *from)
{
	struct array names = ARRAY_OF(char[IF_NAMESIZE]);

	add_given(&names, from);
	if (!names.count && !names.failed &&
	    state_of_interface(FACT_SHARE, from))
		add_default(&names);
	return names;
}

uint32_t outlets_network(const char *from)
{
	struct array names = outlets_of(from);
	uint32_t net_id = NET_ID_UNSET;

	if (names.count)
		net_id = network_of_interface(array_at(&names, 0));
	array_free(&names);
	return net_id;
}
