#include "daemon/facts/values.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <string.h>
#include <sys/socket.h>

#include <linux/rtnetlink.h>

#include "base/interface_name.h"
#include "base/number.h"
#include "daemon/kernel/fwmark.h"

static bool read_number(const char *word, unsigned int base, uint64_t max,
			uint64_t *number)
{
	return number_parse(word, strlen(word), base, max, number);
}

bool parse_uid(const char *word, uint32_t *uid)
{
	uint64_t number;

	if (!read_number(word, 0, UID_MAX, &number))
		return false;
	*uid = (uint32_t)number;
	return true;
}

bool parse_uid_range(const char *word, struct uid_range *range)
{
	uint64_t first, last;

	if (!number_parse_range(word, 0, UID_MAX, &first, &last))
		return false;
	*range = (struct uid_range){ (uint32_t)first, (uint32_t)last };
	return true;
}

bool parse_value(const char *word, uint32_t *value)
{
	uint64_t number;

	if (!read_number(word, 10, UINT32_MAX, &number))
		return false;
	*value = (uint32_t)number;
	return true;
}

const char *permission_name(uint32_t permission)
{
	if (permission == PERMISSION_NONE)
		return "NONE";
	return permission == PERMISSION_NETWORK ? "NETWORK" : "SYSTEM";
}

bool parse_permission(const char *word, uint32_t *permission)
{
	static const uint32_t all[] = { PERMISSION_NONE, PERMISSION_NETWORK,
					PERMISSION_SYSTEM };

	for (size_t i = 0; i < sizeof(all) / sizeof(*all); i++) {
		if (!strcmp(word, permission_name(all[i]))) {
			*permission = all[i];
			return true;
		}
	}
	return false;
}

static void clear_bits_from(struct path *path, unsigned int bit)
{
	for (size_t i = bit / 8; i < sizeof(path->destination); i++)
		path->destination[i] &=
			(uint8_t)(i == bit / 8 ? 0xff00U >> bit % 8 : 0);
}

struct path prefix_of(uint8_t family, const uint8_t address[16], uint8_t length)
{
	struct path prefix = { .family = family, .prefix_length = length };

	memcpy(prefix.destination, address, sizeof(prefix.destination));
	clear_bits_from(&prefix, length);
	return prefix;
}

struct path host_prefix(uint8_t family, const uint8_t address[16])
{
	return prefix_of(family, address, family == AF_INET ? 32 : 128);
}

bool prefix_covers(const struct path *outer, const struct path *inner)
{
	struct path cut = *inner;

	if (outer->family != inner->family ||
	    outer->prefix_length > inner->prefix_length)
		return false;
	clear_bits_from(&cut, outer->prefix_length);
	return !memcmp(cut.destination, outer->destination,
		       sizeof(cut.destination));
}

bool prefix_equals(const struct path *a, const struct path *b)
{
	return a->prefix_length == b->prefix_length && prefix_covers(a, b);
}

static bool is_within(const struct path *path, const char *prefix)
{
	struct path outer;

	return parse_destination(prefix, &outer) && prefix_covers(&outer, path);
}

bool prefix_is_default(const struct path *path)
{
	return path->prefix_length <= 3;
}

bool prefix_is_link_local(const struct path *path)
{
	return is_within(path, "fe80::/10");
}

bool prefix_is_loopback(const struct path *path)
{
	return is_within(path, "127.0.0.0/8") || is_within(path, "::1/128");
}

bool prefix_has_host_bits(const struct path *path)
{
	return !prefix_covers(path, path);
}

void text_add_address(struct text *text, int family, const void *address)
{
	char bytes[INET6_ADDRSTRLEN] = "";

	inet_ntop(family, address, bytes, sizeof(bytes));
	text_add(text, bytes);
}

static bool parse_address(const char *word, struct path *path)
{
	*path = (struct path){ .family = AF_INET, .prefix_length = 32 };
	if (strchr(word, ':'))
		*path = (struct path){ .family = AF_INET6,
				       .prefix_length = 128 };
	return inet_pton(path->family, word, path->destination) == 1;
}

bool parse_name_server(const char *word, struct path *path)
{
	static const char *const no_host[] = { "0.0.0.0/8", "224.0.0.0/3",
					       "::/128",    "::ffff:0:0/96",
					       "ff00::/8",  NULL };
	char address[INET6_ADDRSTRLEN] = "";
	size_t length = strcspn(word, "%");

	if (length >= sizeof(address))
		return false;
	memcpy(address, word, length);
	if (!parse_address(address, path))
		return false;
	for (const char *const *prefix = no_host; *prefix; prefix++)
		if (is_within(path, *prefix))
			return false;
	return !word[length] || (prefix_is_link_local(path) &&
				 is_interface_name(word + length + 1));
}

bool is_domain(const char *word)
{
	for (const char *c = word; *c; c++)
		if (!isalnum((unsigned char)*c) && !strchr("-_.", *c))
			return false;
	return is_requester(word) && *word != '.' && !strstr(word, "..");
}

bool parse_destination(const char *word, struct path *path)
{
	char address[INET6_ADDRSTRLEN] = "";
	size_t length = strcspn(word, "/");
	bool ipv6 = strchr(word, ':');
	uint64_t bits;

	*path = (struct path){ .family = ipv6 ? AF_INET6 : AF_INET };
	if (length >= sizeof(address) || !word[length] ||
	    !read_number(word + length + 1, 10, ipv6 ? 128 : 32, &bits))
		return false;
	memcpy(address, word, length);
	if (inet_pton(path->family, address, path->destination) != 1)
		return false;
	path->prefix_length = (uint8_t)bits;
	/* The kernel drops an IPv6 prefix's host bits, and refuses IPv4's. */
	if (ipv6)
		clear_bits_from(path, path->prefix_length);
	return true;
}

bool parse_next_hop(const char *word, struct path *path)
{
	static const uint8_t nowhere[sizeof(path->gateway)];

	if (!strcmp(word, "unreachable"))
		path->hop = HOP_UNREACHABLE;
	else if (!strcmp(word, "throw"))
		path->hop = HOP_THROW;
	else if (inet_pton(path->family, word, path->gateway) != 1)
		return false;
	else if (memcmp(path->gateway, nowhere, sizeof(nowhere)) != 0)
		path->hop = HOP_GATEWAY;
	return true;
}

bool address_is_made_up(const struct address *address)
{
	struct path own = host_prefix(address->family, address->bytes);

	return is_within(&own, "169.254.0.0/16");
}

bool address_is_routable(const struct address *address)
{
	return address->scope < RT_SCOPE_LINK &&
	       (!(address->flags & IFA_F_TENTATIVE) ||
		address->flags & IFA_F_OPTIMISTIC);
}

bool is_requester(const char *word)
{
	size_t length = 0;

	while (word[length] > ' ' && word[length] <= '~')
		length++;
	return length && length < REQUESTER_SIZE && !word[length];
}
