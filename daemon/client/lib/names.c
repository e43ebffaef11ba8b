/* The call that looks a name up. */
#include "daemon/client/lib/netutils.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "daemon/client/protocol/codes.h"

struct found {
	struct sockaddr_storage *addresses;
	size_t count, room;
};

static void take_row(void *context, int code, const char *text)
{
	struct found *found = context;
	struct sockaddr_in ipv4 = { .sin_family = AF_INET };
	struct sockaddr_in6 ipv6 = { .sin6_family = AF_INET6 };
	struct sockaddr_storage address = { 0 };

	if (code != REPLY_ROW || found->count == found->room)
		return;
	if (inet_pton(AF_INET, text, &ipv4.sin_addr) == 1)
		memcpy(&address, &ipv4, sizeof(ipv4));
	else if (inet_pton(AF_INET6, text, &ipv6.sin6_addr) == 1)
		memcpy(&address, &ipv6, sizeof(ipv6));
	else
		return;
	found->addresses[found->count++] = address;
}

int netutils_look_up(struct netutils *daemon, unsigned int net_id,
		     const char *host, int family,
		     struct sockaddr_storage *addresses, size_t room)
{
	char number[16];
	const char *words[] = { "resolver", "lookup", number, host,
				family == AF_INET ? "ipv4" : "ipv6" };
	struct found found = { addresses, 0, room };

	if (family != AF_UNSPEC && family != AF_INET && family != AF_INET6) {
		errno = EAFNOSUPPORT;
		return -1;
	}
	snprintf(number, sizeof(number), "%u", net_id);
	if (netutils_request(daemon, words, family == AF_UNSPEC ? 4 : 5, -1,
			     take_row, &found) != REPLY_OK)
		return -1;
	return (int)found.count;
}
