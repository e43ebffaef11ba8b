#include "netd/model/values.h"

#include <arpa/inet.h>
#include <string.h>

#include "base/number.h"
#include "netd/kernel/fwmark.h"

#define HANDLE_MAGIC 0xcafed00d
#define HANDLE_MAGIC_ANDROID_8 0xfacade

static bool read_number(const char *word, unsigned int base, uint64_t max,
			uint64_t *number)
{
	return number_parse(word, strlen(word), base, max, number);
}

static uint32_t net_id_of_handle(uint64_t handle)
{
	uint32_t magic = (uint32_t)handle, net_id = (uint32_t)(handle >> 32);

	if (magic != HANDLE_MAGIC && magic != HANDLE_MAGIC_ANDROID_8)
		return NET_ID_INVALID;
	return net_id && net_id <= NET_ID_LAST_OEM ? net_id : NET_ID_INVALID;
}

uint32_t parse_net_id(const char *word)
{
	uint64_t number;

	if (!strcmp(word, "local"))
		return NET_ID_LOCAL;
	if (!strncmp(word, "oem", 3) &&
	    read_number(word + 3, 0, NET_ID_LAST_OEM, &number) && number)
		return (uint32_t)number + 1;
	if (!strncmp(word, "handle", 6) &&
	    read_number(word + 6, 10, UINT64_MAX, &number))
		return net_id_of_handle(number);
	if (read_number(word, 0, NET_ID_MAX, &number))
		return (uint32_t)number;
	return NET_ID_INVALID;
}

static bool read_uid(const char *text, size_t length, uint32_t *uid)
{
	uint64_t number;

	if (!number_parse(text, length, 0, UID_MAX, &number))
		return false;
	*uid = (uint32_t)number;
	return true;
}

bool parse_uid(const char *word, uint32_t *uid)
{
	return read_uid(word, strlen(word), uid);
}

bool parse_uid_range(const char *word, struct uid_range *range)
{
	size_t length = strcspn(word, "-");

	return read_uid(word, length, &range->first) &&
	       parse_uid(word[length] ? word + length + 1 : word,
			 &range->last) &&
	       range->first <= range->last;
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
	for (; ipv6 && bits < 128; bits++)
		path->destination[bits / 8] &= (uint8_t) ~(0x80U >> bits % 8);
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

bool is_requester(const char *word)
{
	size_t length = 0;

	while (word[length] > ' ' && word[length] <= '~')
		length++;
	return length && length < REQUESTER_SIZE && !word[length];
}
