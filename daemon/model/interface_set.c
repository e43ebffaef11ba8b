#include "daemon/model/interface_set.h"

static void add_interfaces(struct array *names, struct facts some)
{
	for_each_fact(fact, some)
		nft_keys_add_name(names, fact->interface);
}

struct array interfaces_where(bool (*holds)(const struct fact *network))
{
	struct array names = ARRAY_OF(struct nft_key);

	for_each_fact(network, state_of_kind(FACT_NETWORK))
		if (holds(network))
			add_interfaces(&names,
				       state_of_network(FACT_INTERFACE,
							network->net_id));
	return names;
}

struct array interfaces_in(struct facts some)
{
	struct array names = ARRAY_OF(struct nft_key);

	add_interfaces(&names, some);
	return names;
}
