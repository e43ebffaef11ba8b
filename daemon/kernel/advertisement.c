#include "daemon/kernel/advertisement.h"

#include <netinet/icmp6.h>
#include <string.h>

#include "base/nat64.h"
#include "base/web_address.h"

#define OPTION_UNIT 8
#define OPTION_HEADER 2
#define OPTION_NAME_SERVERS 25 /* RFC 8106 */
#define OPTION_PORTAL 37 /* RFC 8910 */
#define OPTION_NAT64 38 /* RFC 8781 */
#define LIFETIME_AT 4
#define NAT64_OPTION_SIZE 16
#define NAT64_PREFIX_AT 4
#define NAT64_CODE_BITS 7U

/* No router may send the resolver to this host's own services. */
static bool may_be_server(const struct in6_addr *address)
{
	return !IN6_IS_ADDR_UNSPECIFIED(address) &&
	       !IN6_IS_ADDR_LOOPBACK(address) &&
	       !IN6_IS_ADDR_MULTICAST(address) &&
	       !IN6_IS_ADDR_V4MAPPED(address);
}

static void read_servers(const uint8_t *option, size_t size,
			 struct advertisement *found)
{
	struct advertised_server server;

	memcpy(&server.lifetime, option + LIFETIME_AT, sizeof(server.lifetime));
	server.lifetime = ntohl(server.lifetime);
	for (size_t at = OPTION_UNIT; at + sizeof(server.address) <= size;
	     at += sizeof(server.address)) {
		memcpy(&server.address, option + at, sizeof(server.address));
		if (found->server_count < ADVERTISEMENT_MAX_SERVERS &&
		    may_be_server(&server.address))
			found->servers[found->server_count++] = server;
	}
}

/* The URL is padded with NULs, and has none if it fills the option. */
static void read_portal(const uint8_t *option, size_t size,
			struct advertisement *found)
{
	const char *url = (const char *)option + OPTION_HEADER;
	size_t length = strnlen(url, size - OPTION_HEADER);

	if (length >= sizeof(found->portal))
		return;
	memcpy(found->portal, url, length);
	found->portal[length] = '\0';
	if (!is_web_address(found->portal))
		*found->portal = '\0';
}

/* Its first 16 bits are the lifetime in seconds, with a code for the length in the last 3. */
static void read_prefix(const uint8_t *option, size_t size,
			struct advertisement *found)
{
	static const uint8_t lengths[NAT64_CODE_BITS + 1] = NAT64_LENGTHS;
	uint32_t word = (uint32_t)option[OPTION_HEADER] << 8 |
			option[OPTION_HEADER + 1];
	struct advertised_prefix one = { .lifetime = word & ~NAT64_CODE_BITS };
	uint8_t address[16] = { 0 };

	if (size != NAT64_OPTION_SIZE ||
	    found->prefix_count == ADVERTISEMENT_MAX_PREFIXES)
		return;
	memcpy(address, option + NAT64_PREFIX_AT, size - NAT64_PREFIX_AT);
	if (nat64_prefix_make(address, lengths[word & NAT64_CODE_BITS],
			      &one.prefix))
		found->prefixes[found->prefix_count++] = one;
}

static void read_subnet(const uint8_t *option, size_t size,
			struct advertisement *found)
{
	struct nd_opt_prefix_info given;
	struct advertised_prefix one = { 0 };

	if (size != sizeof(given) ||
	    found->subnet_count == ADVERTISEMENT_MAX_PREFIXES)
		return;
	memcpy(&given, option, sizeof(given));
	one.lifetime = ntohl(given.nd_opt_pi_preferred_time);
	if (one.lifetime && given.nd_opt_pi_prefix_len == SUBNET_BITS &&
	    nat64_prefix_make(given.nd_opt_pi_prefix.s6_addr, SUBNET_BITS,
			      &one.prefix))
		found->subnets[found->subnet_count++] = one;
}

bool advertisement_read(const uint8_t *bytes, size_t size,
			struct advertisement *found)
{
	size_t at = sizeof(struct nd_router_advert);

	*found = (struct advertisement){ 0 };
	if (size < at || bytes[0] != ND_ROUTER_ADVERT || bytes[1])
		return false;
	while (size - at >= OPTION_UNIT) {
		size_t length = (size_t)bytes[at + 1] * OPTION_UNIT;

		if (!length || length > size - at)
			return false;
		if (bytes[at] == ND_OPT_PREFIX_INFORMATION)
			read_subnet(bytes + at, length, found);
		if (bytes[at] == OPTION_NAME_SERVERS)
			read_servers(bytes + at, length, found);
		if (bytes[at] == OPTION_PORTAL)
			read_portal(bytes + at, length, found);
		if (bytes[at] == OPTION_NAT64)
			read_prefix(bytes + at, length, found);
		at += length;
	}
	return at == size;
}

static bool are_sound(const struct advertised_prefix *prefixes, size_t count)
{
	bool is_sound = count <= ADVERTISEMENT_MAX_PREFIXES;

	for (size_t i = 0; is_sound && i < count; i++) {
		const struct nat64_prefix *given = &prefixes[i].prefix;
		struct nat64_prefix made;

		is_sound =
			nat64_prefix_make(given->bytes, given->length, &made) &&
			nat64_prefix_equals(&made, given);
	}
	return is_sound;
}

bool advertisement_is_sound(const struct advertisement *found)
{
	bool is_sound = found->server_count <= ADVERTISEMENT_MAX_SERVERS &&
			are_sound(found->prefixes, found->prefix_count) &&
			are_sound(found->subnets, found->subnet_count) &&
			memchr(found->portal, '\0', sizeof(found->portal)) &&
			(!*found->portal || is_web_address(found->portal));

	for (size_t i = 0; is_sound && i < found->server_count; i++)
		is_sound = may_be_server(&found->servers[i].address);
	return is_sound;
}
