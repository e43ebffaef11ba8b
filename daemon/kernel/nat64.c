#include "daemon/kernel/nat64.h"

#include <netinet/in.h>
#include <string.h>

#include "base/nat64.h"

static const uint8_t lengths[] = NAT64_LENGTHS;

bool nat64_prefix_equals(const struct nat64_prefix *a,
			 const struct nat64_prefix *b)
{
	return !memcmp(a, b, sizeof(*a));
}

/* Of ::/8, only 64:ff9b::/32 is for translation. */
static bool is_routable(const uint8_t bytes[16])
{
	static const uint8_t well_known[] = { 0, 0x64, 0xff, 0x9b };
	struct in6_addr address;

	memcpy(&address, bytes, sizeof(address));
	if (!bytes[0])
		return !memcmp(bytes, well_known, sizeof(well_known));
	return !IN6_IS_ADDR_MULTICAST(&address) &&
	       !IN6_IS_ADDR_LINKLOCAL(&address);
}

bool nat64_prefix_make(const uint8_t address[16], unsigned int length,
		       struct nat64_prefix *prefix)
{
	if (length > 128 || !memchr(lengths, (int)length, sizeof(lengths)) ||
	    !is_routable(address))
		return false;
	*prefix = (struct nat64_prefix){ .length = (uint8_t)length };
	memcpy(prefix->bytes, address, length / 8);
	return true;
}

/* Whether the address is the prefix and 192.0.0.LAST, with nothing after that. */
static bool embeds(const struct nat64_prefix *prefix, uint8_t last,
		   const uint8_t address[16])
{
	uint8_t ipv4[] = { 192, 0, 0, last }, whole[16];

	memcpy(whole, prefix->bytes, sizeof(whole));
	for (unsigned int i = 0; i < sizeof(ipv4); i++)
		whole[nat64_place(prefix->length, i)] = ipv4[i];
	return !memcmp(whole, address, sizeof(whole));
}

bool nat64_prefix_discover(const uint8_t address[16],
			   struct nat64_prefix *prefix)
{
	struct nat64_prefix guess;

	for (size_t i = 0; i < sizeof(lengths); i++) {
		if (nat64_prefix_make(address, lengths[i], &guess) &&
		    (embeds(&guess, 170, address) ||
		     embeds(&guess, 171, address))) {
			*prefix = guess;
			return true;
		}
	}
	return false;
}
