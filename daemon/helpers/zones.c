#include "daemon/helpers/zones.h"

#include <netinet/in.h>
#include <string.h>

#include "base/number.h"

#define MAX_LABELS (NS_MAXCDNAME / 2)

/* Names are as in a message: each label follows its length, and a NUL ends them. */
static const char localhost[] = "\11localhost";

static const struct reverse_zone {
	char name[16];
	uint32_t family, address_bits, label_bits, base;
} reverse_zones[] = { { "\7in-addr\4arpa", AF_INET, 32, 8, 10 },
		      { "\3ip6\4arpa", AF_INET6, 128, 4, 16 } };

static const struct name_subnet loopback4 = { AF_INET, 8, { 127 } },
				loopback6 = { AF_INET6, 128, { [15] = 1 } };

static size_t name_size(const struct dns_key *key)
{
	return (size_t)key->size - NS_QFIXEDSZ;
}

/* Where the domain starts in the key's name, or NULL if the name is not under it. */
static const uint8_t *find_domain(const struct dns_key *key, const void *domain,
				  size_t size)
{
	size_t at = 0;

	while (at + size < name_size(key))
		at += key->question[at] + 1U;
	return at + size == name_size(key) &&
			       !memcmp(key->question + at, domain, size)
		       ? key->question + at
		       : NULL;
}

/* It reads from the right, and stops at a label that is no part of an address. */
static struct name_subnet read_reverse(const struct reverse_zone *zone,
				       const uint8_t *name, const uint8_t *end)
{
	struct name_subnet subnet = { .family = zone->family };
	const uint8_t *labels[MAX_LABELS];
	size_t count = 0;
	uint64_t value;

	for (; name < end; name += *name + 1)
		labels[count++] = name;
	while (count-- && subnet.length < zone->address_bits &&
	       number_parse((const char *)labels[count] + 1, *labels[count],
			    zone->base, (1U << zone->label_bits) - 1, &value)) {
		subnet.bytes[subnet.length / 8] |=
			(uint8_t)(value << (8 - zone->label_bits -
					    subnet.length % 8));
		subnet.length += zone->label_bits;
	}
	return subnet;
}

/* The addresses that a reverse name stands for. Any other name has the family 0. */
static struct name_subnet subnet_of(const struct dns_key *key)
{
	for (size_t i = 0; i < sizeof(reverse_zones) / sizeof(*reverse_zones);
	     i++) {
		const struct reverse_zone *zone = &reverse_zones[i];
		const uint8_t *end =
			find_domain(key, zone->name, strlen(zone->name) + 1);

		if (end)
			return read_reverse(zone, key->question, end);
	}
	return (struct name_subnet){ 0 };
}

static bool is_within(const struct name_subnet *inner,
		      const struct name_subnet *outer)
{
	if (inner->family != outer->family || inner->length < outer->length)
		return false;
	for (uint32_t bit = 0; bit < outer->length; bit++)
		if ((inner->bytes[bit / 8] ^ outer->bytes[bit / 8]) &
		    0x80U >> bit % 8)
			return false;
	return true;
}

bool zones_is_local(const struct dns_key *key)
{
	struct name_subnet subnet = subnet_of(key);

	return find_domain(key, localhost, sizeof(localhost)) ||
	       is_within(&subnet, &loopback4) || is_within(&subnet, &loopback6);
}

struct dns_answer *zones_answer_local(const struct dns_key *key)
{
	static const uint8_t ipv4[NS_INADDRSZ] = { 127, 0, 0, 1 };
	struct name_subnet subnet = subnet_of(key);
	uint16_t type = dns_key_type(key);

	if (!subnet.family && type == ns_t_a)
		return dns_make_answer(key, ipv4, sizeof(ipv4));
	if (!subnet.family && type == ns_t_aaaa)
		return dns_make_answer(key, loopback6.bytes, NS_IN6ADDRSZ);
	if (subnet.length >= 8 * NS_INADDRSZ && type == ns_t_ptr)
		return dns_make_answer(key, localhost, sizeof(localhost));
	return dns_make_answer(key, NULL, 0);
}

static bool is_in_zone(const struct dns_key *key, const struct name_zone *zone)
{
	const uint8_t *start = NULL;
	struct dns_key domain;

	if (dns_make_key(zone->domain, ns_t_a, &domain))
		start = find_domain(key, domain.question, name_size(&domain));
	return start && (!zone->is_one_name || start == key->question);
}

uint32_t zones_network(const struct name_service *service,
		       const struct dns_key *key)
{
	const struct name_zones *zones = &service->zones;
	struct name_subnet subnet = subnet_of(key);

	for (uint32_t i = 0; i < zones->count; i++)
		if (is_in_zone(key, &zones->list[i]))
			return zones->list[i].net_id;
	for (uint32_t i = 0; i < zones->subnet_count; i++)
		if (is_within(&subnet, &zones->subnets[i]))
			return service->net_id;
	return zones->rest_net_id ? zones->rest_net_id : service->net_id;
}
