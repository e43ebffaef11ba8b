#include "daemon/translation/plan.h"

#include <linux/if_addr.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>
#include <sys/socket.h>

#include "base/hash.h"
#include "daemon/kernel/sysctl.h"
#include "daemon/model/followed.h"
#include "daemon/model/networks.h"
#include "daemon/model/translators.h"
#include "daemon/server/loop.h"

#define SUBNET_BITS 64
#define LEAST_MTU 1280
#define NAME_START "v4-"
#define NAME_ROOM (IF_NAMESIZE - sizeof(NAME_START))

static bool is_usable(const struct address *address, const struct link *link,
		      int family)
{
	return address->link_index == link->index &&
	       address->family == family && address_is_routable(address);
}

bool link_has_ipv4(const struct link *link, const struct array *addresses)
{
	for (size_t i = 0; i < addresses->count; i++) {
		const struct address *address = array_at(addresses, i);

		if (is_usable(address, link, AF_INET) &&
		    !(address->bytes[0] == 169 && address->bytes[1] == 254))
			return true;
	}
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

bool link_find_subnet(const struct link *link, const struct array *addresses,
		      struct path *subnet)
{
	const struct fact *old =
		state_of_interface(FACT_TRANSLATOR, link->name);
	unsigned int best = 0;

	for (size_t i = 0; i < addresses->count; i++) {
		const struct address *address = array_at(addresses, i);

		if (!is_usable(address, link, AF_INET6) ||
		    merit_of(address, old) <= best)
			continue;
		best = merit_of(address, old);
		*subnet = prefix_of(AF_INET6, address->bytes, SUBNET_BITS);
	}
	return best > 0;
}

static uint32_t find_mtu(const struct link *link)
{
	const struct array *routes = followed_routes();
	int setting = 0;
	uint32_t mtu;

	sysctl_get("ipv6/conf/*/mtu", link->name, &setting);
	mtu = (uint32_t)setting;
	for (size_t i = 0; i < routes->count; i++) {
		const struct fib_route *route =
			&((const struct host_route *)array_at(routes, i))
				 ->route;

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

static bool try_name(struct fact *translator, const char *rest)
{
	char name[IF_NAMESIZE];
	const struct link *link;
	uint32_t owner;

	snprintf(name, sizeof(name), NAME_START "%.*s", (int)NAME_ROOM, rest);
	link = link_by_name(name);
	owner = network_of_interface(name);
	return !translator_named(name) && (!link || link->is_own) &&
	       (owner == NET_ID_UNSET || owner == translator->net_id) &&
	       fact_set_interface(translator->name, name);
}

/* A long name is cut at its end, as in Android, or else at its start. */
static bool choose_name(struct fact *translator)
{
	size_t length = strlen(translator->interface);

	return try_name(translator, translator->interface) ||
	       (length > NAME_ROOM &&
		try_name(translator,
			 translator->interface + length - NAME_ROOM));
}

/* The last byte of its addresses, or 0 if all are taken. Android starts at 4 too. */
static uint8_t choose_host(void)
{
	static const uint8_t hosts[] = { 4, 5, 6, 7, 1, 2, 3 };

	for (size_t i = 0; i < sizeof(hosts); i++) {
		bool is_taken = false;

		for_each_fact(other, state_of_kind(FACT_TRANSLATOR))
			is_taken |= other->path.gateway[15] == hosts[i];
		if (!is_taken)
			return hosts[i];
	}
	return 0;
}

/* With 56 random bits, no check for a duplicate is needed. They need not be secret. */
static void make_address(uint8_t address[16], const struct path *subnet,
			 uint8_t host)
{
	size_t start = SUBNET_BITS / 8;
	uint64_t now = loop_now(),
		 fallback = hash_bytes(HASH_START, &now, sizeof(now));

	memcpy(address, subnet->destination, 16);
	/* Early in a boot there may be none yet. */
	if (getrandom(address + start, 15 - start, GRND_NONBLOCK) < 0)
		memcpy(address + start, &fallback, 15 - start);
	address[15] = host;
}

const char *plan_translator(const struct link *link, const struct path *subnet,
			    const struct nat64_prefix *prefix,
			    struct fact *translator)
{
	const struct fact *old =
		state_of_interface(FACT_TRANSLATOR, link->name);
	uint8_t host = old ? old->path.gateway[15] : choose_host();
	struct path own;

	*translator = (struct fact){ .kind = FACT_TRANSLATOR,
				     .net_id = network_of_interface(link->name),
				     .path = prefix_of(AF_INET6, prefix->bytes,
						       prefix->length),
				     .value = find_mtu(link) };
	translator->path.hop = HOP_GATEWAY;
	fact_set_interface(translator->interface, link->name);
	if (old)
		fact_set_interface(translator->name, old->name);
	else if (!choose_name(translator))
		return "another interface has the translator's name";
	if (!host)
		return "there are 7 translators already";
	if (is_in_subnet(old, subnet->destination))
		memcpy(translator->path.gateway, old->path.gateway,
		       sizeof(own.gateway));
	else
		make_address(translator->path.gateway, subnet, host);
	own = translator_ipv6(translator);
	if (prefix_covers(&translator->path, &own))
		return "its own address is within the NAT64 prefix";
	return NULL;
}
