/* The translator that a link should have, given its addresses and a NAT64 prefix. */
#include <stdio.h>
#include <string.h>

#include <linux/if_addr.h>
#include <linux/rtnetlink.h>

#include "base/net_id.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/translation/translation.h"

#define SUBNET_BITS 64
#define LEAST_MTU 1280
#define NAME_START "v4-"
#define NAME_ROOM (IF_NAMESIZE - sizeof(NAME_START))

bool link_has_ipv4(const struct model *model, const struct link *link)
{
	for_each_item(const struct address, address, &model->host.addresses)
		if (address->link_index == link->index &&
		    address->family == AF_INET &&
		    !(address->bytes[0] == 169 && address->bytes[1] == 254))
			return true;
	return false;
}

static bool is_in_subnet(const struct fact *translator,
			 const uint8_t address[16])
{
	return translator &&
	       !memcmp(translator->path.gateway, address, SUBNET_BITS / 8);
}

/* Higher is better. A unique local address may not reach the NAT64 gateway. */
static unsigned int merit_of(const struct address *address,
			     const struct fact *old)
{
	bool is_preferred = !(address->flags & IFA_F_DEPRECATED);
	bool is_global = (address->bytes[0] & 0xfe) != 0xfc;

	return 1U + 4U * is_preferred + 2U * is_global +
	       is_in_subnet(old, address->bytes);
}

bool link_find_subnet(const struct model *model, const struct link *link,
		      struct path *subnet)
{
	const struct fact *old =
		fact_of_interface(model, FACT_TRANSLATOR, link->name);
	unsigned int best = 0;

	for_each_item(const struct address, address, &model->host.addresses) {
		if (address->link_index != link->index ||
		    address->family != AF_INET6 ||
		    merit_of(address, old) <= best)
			continue;
		best = merit_of(address, old);
		*subnet = prefix_of(AF_INET6, address->bytes, SUBNET_BITS);
	}
	return best > 0;
}

static uint32_t find_mtu(const struct model *model, const struct link *link)
{
	int setting = 0;
	uint32_t mtu;

	sysctl_get("ipv6/conf/*/mtu", link->name, &setting);
	mtu = (uint32_t)setting;
	for_each_item(const struct host_route, each, &model->host.routes) {
		const struct fib_route *route = &each->route;

		if (route->ifindex == link->index &&
		    route->path.family == AF_INET6 &&
		    prefix_is_default(&route->path) && route->mtu &&
		    route->mtu < mtu)
			mtu = route->mtu;
	}
	if (mtu > UINT16_MAX)
		return UINT16_MAX;
	return mtu < LEAST_MTU ? LEAST_MTU : mtu;
}

static bool try_name(const struct model *model, struct fact *translator,
		     const char *rest)
{
	char name[IF_NAMESIZE];
	const struct link *link;
	uint32_t owner;

	snprintf(name, sizeof(name), NAME_START "%.*s", (int)NAME_ROOM, rest);
	link = link_by_name(model, name);
	owner = network_of_interface(model, name);
	return !translator_named(model, name) && (!link || link->is_own) &&
	       (owner == NET_ID_UNSET || owner == translator->net_id) &&
	       fact_set_interface(translator->name, name);
}

/* A long name is cut at its end, as in Android, or else at its start. */
static bool choose_name(const struct model *model, struct fact *translator)
{
	size_t length = strlen(translator->interface);

	return try_name(model, translator, translator->interface) ||
	       (length > NAME_ROOM &&
		try_name(model, translator,
			 translator->interface + length - NAME_ROOM));
}

/* The last byte of its addresses, or 0 if all are taken. Android starts at 4 too. */
static uint8_t choose_host(const struct model *model)
{
	static const uint8_t hosts[] = { 4, 5, 6, 7, 1, 2, 3 };

	for (size_t i = 0; i < sizeof(hosts); i++) {
		bool is_taken = false;

		for_each_fact(other, model, FACT_TRANSLATOR)
			is_taken |= other->path.gateway[15] == hosts[i];
		if (!is_taken)
			return hosts[i];
	}
	return 0;
}

/* With 56 random bits, no check for a duplicate is needed. */
static void make_address(uint8_t address[16], const struct path *subnet,
			 uint8_t host)
{
	memcpy(address, subnet->destination, 16);
	kernel_random(address + SUBNET_BITS / 8, 15 - SUBNET_BITS / 8);
	address[15] = host;
}

const char *choose_translator(const struct model *model,
			      const struct link *link,
			      const struct path *subnet,
			      const struct nat64_prefix *prefix,
			      struct fact *translator)
{
	const struct fact *old =
		fact_of_interface(model, FACT_TRANSLATOR, link->name);
	uint8_t host = old ? old->path.gateway[15] : choose_host(model);
	struct path own;

	*translator = (struct fact){
		.kind = FACT_TRANSLATOR,
		.net_id = network_of_interface(model, link->name),
		.path = prefix_of(AF_INET6, prefix->bytes, prefix->length),
		.value = find_mtu(model, link)
	};
	translator->path.hop = HOP_GATEWAY;
	fact_set_interface(translator->interface, link->name);
	if (old)
		fact_set_interface(translator->name, old->name);
	else if (!choose_name(model, translator))
		return "another interface has the translator's name";
	if (!host)
		return "there are 7 translators already";
	if (is_in_subnet(old, subnet->destination))
		memcpy(translator->path.gateway, old->path.gateway,
		       sizeof(own.gateway));
	else
		make_address(translator->path.gateway, subnet, host);
	own = host_prefix(AF_INET6, translator->path.gateway);
	if (prefix_covers(&translator->path, &own))
		return "its own address is within the NAT64 prefix";
	return NULL;
}
