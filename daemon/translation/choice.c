/* The translator that a link should have, given its addresses and a NAT64 prefix. */
#include <stdio.h>
#include <string.h>

#include <linux/if_addr.h>
#include <linux/rtnetlink.h>

#include "base/net_id.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/translation/translation.h"

#define LEAST_MTU 1280
#define NAME_START "v4-"
#define NAME_ROOM (IF_NAMESIZE - sizeof(NAME_START))

static bool is_in_subnet(const struct fact *translator,
			 const uint8_t address[16])
{
	return translator &&
	       !memcmp(translator->path.gateway, address, SUBNET_BITS / 8);
}

static uint64_t last_advertised(const struct advertised *advertised,
				const struct address *address)
{
	struct nat64_prefix subnet;

	return advertised && nat64_prefix_make(address->bytes, SUBNET_BITS,
					       &subnet)
		       ? prefixes_heard_at(&advertised->subnets, &subnet)
		       : 0;
}

/*
 * Higher is better, and each criterion outweighs all that follow it. A unique local
 * address may not reach the NAT64 gateway. A move ends every translated connection.
 */
static uint64_t merit_of(const struct address *address,
			 const struct advertised *advertised,
			 const struct fact *old, bool is_stale)
{
	uint64_t is_preferred = !(address->flags & IFA_F_DEPRECATED);
	uint64_t is_global = (address->bytes[0] & 0xfe) != 0xfc;
	uint64_t is_used = is_in_subnet(old, address->bytes);
	uint64_t stays = is_used && !is_stale;

	return is_preferred << 63 | is_global << 62 | stays << 61 |
	       last_advertised(advertised, address) << 2 | is_used << 1 | 1;
}

bool link_find_subnet(const struct model *model, const struct link *link,
		      bool is_stale, struct path *subnet)
{
	const struct advertised *advertised = advertised_on(model, link->name);
	const struct fact *old =
		fact_of_interface(model, FACT_TRANSLATOR, link->name);
	uint64_t best = 0;

	for_each_item(const struct address, address, &model->host.addresses) {
		uint64_t merit = merit_of(address, advertised, old, is_stale);

		if (address->link_index != link->index ||
		    address->family != AF_INET6 || merit <= best)
			continue;
		best = merit;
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
