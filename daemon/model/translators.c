#include "daemon/model/translators.h"

#include <string.h>
#include <sys/socket.h>

const struct fact *translator_named(const char *name)
{
	for_each_fact(translator, state_of_kind(FACT_TRANSLATOR))
		if (!strcmp(translator->name, name))
			return translator;
	return NULL;
}

struct path translator_ipv4(const struct fact *translator)
{
	uint8_t address[16] = { 192, 0, 0, translator->path.gateway[15] };

	return prefix_of(AF_INET, address, 32);
}

struct path translator_ipv6(const struct fact *translator)
{
	return prefix_of(AF_INET6, translator->path.gateway, 128);
}

const char *network_first_interface(uint32_t net_id)
{
	for_each_fact(member, state_of_network(FACT_INTERFACE, net_id))
		if (!translator_named(member->interface))
			return member->interface;
	return NULL;
}
