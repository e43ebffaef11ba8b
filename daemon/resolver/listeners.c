#include "daemon/resolver/listeners.h"

#include <errno.h>
#include <netinet/in.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/kernel/links.h"
#include "daemon/kernel/nft/support.h"
#include "daemon/model/followed.h"
#include "daemon/model/state.h"
#include "daemon/server/log.h"

#ifndef SO_RCVMARK
#define SO_RCVMARK 75
#endif

static struct listeners by_option, in_use;
static struct listeners left_out; /* of the shared interfaces' addresses */

static const int *find(const struct listeners *some, const struct path *address)
{
	for (size_t i = 0; i < some->count; i++)
		if (prefix_equals(&some->addresses[i], address))
			return some->fds[i];
	return NULL;
}

static void append(struct listeners *some, const struct path *address)
{
	some->fds[some->count][0] = some->fds[some->count][1] = -1;
	some->addresses[some->count++] = *address;
}

bool listeners_add(struct listeners *some, const char *word)
{
	struct path address;

	if (!parse_name_server(word, &address) ||
	    prefix_is_link_local(&address))
		return false;
	if (find(some, &address))
		return true;
	if (some->count == MAX_GIVEN_ADDRESSES)
		return false;
	append(some, &address);
	return true;
}

bool listeners_set_option(const char *word)
{
	if (listeners_add(&by_option, word))
		return true;
	log_line(
		"--dns %s: give up to %d addresses of this host, such as 127.0.0.55, and no wildcard",
		word, MAX_GIVEN_ADDRESSES);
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

/* Takes the sockets that are open for the address, or opens both or neither. */
static int get_sockets(const struct path *address, int fds[2])
{
	const int *open_fds = find(&in_use, address);
	int error;

	if (open_fds) {
		memcpy(fds, open_fds, 2 * sizeof(*fds));
		return 0;
	}
	error = nft_is_usable() ? open_socket(address, SOCK_DGRAM, &fds[0])
				: -EOPNOTSUPP;
	if (!error)
		error = open_socket(address, SOCK_STREAM, &fds[1]);
	for (size_t i = 0; error && i < 2; i++) {
		if (fds[i] >= 0)
			close(fds[i]);
		fds[i] = -1;
	}
	return error;
}

static void warn_of(const struct path *address, int error)
{
	char bytes[64];
	struct text text = text_in(bytes, sizeof(bytes));
	const char *why = strerror(-error);

	if (error == -EADDRINUSE)
		why = "another program has port 53 (for dnsmasq, set port=0)";
	if (error == -EOPNOTSUPP)
		why = "that takes Linux 5.19";
	text_add_address(&text, address->family, address->destination);
	log_limited("the resolver does not answer clients at %s: %s", bytes,
		    why);
}

static bool add_if_possible(struct listeners *wanted,
			    const struct path *address)
{
	int error;

	if (find(&left_out, address))
		return false;
	append(wanted, address);
	error = get_sockets(address, wanted->fds[wanted->count - 1]);
	if (error) {
		wanted->count--;
		warn_of(address, error);
	}
	return !error;
}

static void add_shared(struct listeners *wanted)
{
	const struct array *addresses = followed_addresses();
	struct listeners failed = { 0 };

	for (size_t i = 0; i < addresses->count; i++) {
		const struct address *each = array_at(addresses, i);
		const struct link *link = link_by_index(each->link_index);
		struct path address =
			prefix_of(each->family, each->bytes,
				  each->family == AF_INET ? 32 : 128);

		if (link && state_of_interface(FACT_SHARE, link->name) &&
		    wanted->count + failed.count < MAX_ADDRESSES &&
		    !find(wanted, &address) &&
		    !add_if_possible(wanted, &address))
			append(&failed, &address);
	}
	left_out = failed;
}

void listeners_try_again(void)
{
	left_out.count = 0;
}

int listeners_sync(bool *changed)
{
	struct listeners wanted = listeners_wanted();
	int error = 0;

	*changed = false;
	for (size_t i = 0; !error && i < wanted.count; i++)
		error = get_sockets(&wanted.addresses[i], wanted.fds[i]);
	if (error) {
		close_all_but(&wanted, &in_use);
		return error;
	}
	add_shared(&wanted);
	*changed = wanted.count != in_use.count;
	for (size_t i = 0; i < wanted.count; i++)
		*changed |= !find(&in_use, &wanted.addresses[i]);
	close_all_but(&in_use, &wanted);
	in_use = wanted;
	return 0;
}
