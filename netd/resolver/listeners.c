#include "netd/resolver/listeners.h"

#include <errno.h>
#include <netinet/in.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "netd/kernel/nft/support.h"
#include "netd/model/state.h"
#include "netd/server/log.h"

#ifndef SO_RCVMARK
#define SO_RCVMARK 75
#endif

static struct listeners by_option, in_use;

static const int *find(const struct listeners *some, const struct path *address)
{
	for (size_t i = 0; i < some->count; i++)
		if (prefix_equals(&some->addresses[i], address))
			return some->fds[i];
	return NULL;
}

bool listeners_add(struct listeners *some, const char *word)
{
	struct path address;

	if (!parse_name_server(word, &address) ||
	    prefix_is_link_local(&address))
		return false;
	if (find(some, &address))
		return true;
	if (some->count == MAX_ADDRESSES)
		return false;
	some->fds[some->count][0] = some->fds[some->count][1] = -1;
	some->addresses[some->count++] = address;
	return true;
}

bool listeners_set_option(const char *word)
{
	if (listeners_add(&by_option, word))
		return true;
	log_line(
		"--dns %s: give up to %d addresses of this host, such as 127.0.0.55, and no wildcard",
		word, MAX_ADDRESSES);
	return false;
}

struct listeners listeners_wanted(void)
{
	struct listeners given = { 0 };

	for_each_fact(fact, state_of_kind(FACT_RESOLVER_ADDRESS))
		listeners_add(&given, fact->name);
	return given.count ? given : by_option;
}

const struct listeners *listeners_open(void)
{
	return &in_use;
}

static int bind_to(int fd, const struct path *address)
{
	struct sockaddr_in ipv4 = { .sin_family = AF_INET,
				    .sin_port = htons(DNS_PORT) };
	struct sockaddr_in6 ipv6 = { .sin6_family = AF_INET6,
				     .sin6_port = htons(DNS_PORT) };

	memcpy(&ipv4.sin_addr, address->destination, sizeof(ipv4.sin_addr));
	memcpy(&ipv6.sin6_addr, address->destination, sizeof(ipv6.sin6_addr));
	if (address->family == AF_INET)
		return bind(fd, (struct sockaddr *)&ipv4, sizeof(ipv4));
	return bind(fd, (struct sockaddr *)&ipv6, sizeof(ipv6));
}

/* The address need not exist yet. A datagram's mark says which network it may ask. */
static int open_socket(const struct path *address, int type, int *fd)
{
	int on = 1;

	*fd = socket(address->family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
	if (*fd < 0 ||
	    setsockopt(*fd, IPPROTO_IP, IP_FREEBIND, &on, sizeof(on)))
		return -errno;
	if (setsockopt(*fd, SOL_SOCKET,
		       type == SOCK_DGRAM ? SO_RCVMARK : SO_REUSEADDR, &on,
		       sizeof(on)))
		return errno == ENOPROTOOPT ? -EOPNOTSUPP : -errno;
	if (bind_to(*fd, address) ||
	    (type == SOCK_STREAM && listen(*fd, SOMAXCONN)))
		return -errno;
	return 0;
}

static void close_all_but(const struct listeners *some,
			  const struct listeners *kept)
{
	for (size_t i = 0; i < some->count; i++)
		for (size_t j = 0; j < 2; j++)
			if (!find(kept, &some->addresses[i]) &&
			    some->fds[i][j] >= 0)
				close(some->fds[i][j]);
}

int listeners_sync(bool *changed)
{
	struct listeners wanted = listeners_wanted();
	int error = wanted.count && !nft_is_usable() ? -EOPNOTSUPP : 0;

	*changed = wanted.count != in_use.count;
	for (size_t i = 0; !error && i < wanted.count; i++) {
		const int *fds = find(&in_use, &wanted.addresses[i]);

		if (fds) {
			memcpy(wanted.fds[i], fds, sizeof(wanted.fds[i]));
			continue;
		}
		*changed = true;
		error = open_socket(&wanted.addresses[i], SOCK_DGRAM,
				    &wanted.fds[i][0]);
		if (!error)
			error = open_socket(&wanted.addresses[i], SOCK_STREAM,
					    &wanted.fds[i][1]);
	}
	if (error) {
		close_all_but(&wanted, &in_use);
		*changed = false;
		return error;
	}
	close_all_but(&in_use, &wanted);
	in_use = wanted;
	return 0;
}
