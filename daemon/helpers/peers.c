#include "daemon/helpers/peers.h"

#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/inet_diag.h>
#include <linux/netlink.h>
#include <linux/sock_diag.h>

#include "base/hash.h"

/* The sockets that have been closed since they asked all count as one client. */
#define NO_OWNER UINT32_MAX

struct endpoint {
	uint8_t family;
	uint16_t port;
	uint8_t address[16];
};

static int diag_fd = -1;

static struct endpoint endpoint_of(const struct sockaddr_in6 *either)
{
	struct endpoint end = { (uint8_t)either->sin6_family,
				either->sin6_port,
				{ 0 } };
	struct sockaddr_in ipv4;

	memcpy(&ipv4, either, sizeof(ipv4));
	if (end.family == AF_INET)
		memcpy(end.address, &ipv4.sin_addr, sizeof(ipv4.sin_addr));
	else
		memcpy(end.address, &either->sin6_addr, sizeof(end.address));
	return end;
}

static struct endpoint own_end(int fd)
{
	struct sockaddr_in6 address = { 0 };

	getsockname(fd, (struct sockaddr *)&address,
		    &(socklen_t){ sizeof(address) });
	return endpoint_of(&address);
}

/* The kernel takes a TCP socket's own end as the source, and a UDP socket's as the destination. */
static struct inet_diag_sockid socket_id(uint8_t protocol,
					 const struct endpoint *own,
					 const struct endpoint *other)
{
	const struct endpoint *source = protocol == IPPROTO_TCP ? own : other;
	const struct endpoint *target = protocol == IPPROTO_TCP ? other : own;
	struct inet_diag_sockid id = { .idiag_sport = source->port,
				       .idiag_dport = target->port,
				       .idiag_cookie = { INET_DIAG_NOCOOKIE,
							 INET_DIAG_NOCOOKIE } };

	memcpy(id.idiag_src, source->address, sizeof(id.idiag_src));
	memcpy(id.idiag_dst, target->address, sizeof(id.idiag_dst));
	return id;
}

/* The kernel has replied by the time that send() returns. */
static uint32_t owner_of(uint8_t protocol, const struct endpoint *own,
			 const struct endpoint *other)
{
	struct {
		struct nlmsghdr header;
		struct inet_diag_req_v2 body;
	} request = { { .nlmsg_len = sizeof(request),
			.nlmsg_type = SOCK_DIAG_BY_FAMILY,
			.nlmsg_flags = NLM_F_REQUEST },
		      { .sdiag_family = own->family,
			.sdiag_protocol = protocol,
			.id = socket_id(protocol, own, other) } };
	struct {
		struct nlmsghdr header;
		struct inet_diag_msg body;
	} reply;

	if (send(diag_fd, &request, sizeof(request), 0) < 0 ||
	    recv(diag_fd, &reply, sizeof(reply), MSG_DONTWAIT) !=
		    sizeof(reply) ||
	    reply.header.nlmsg_type != SOCK_DIAG_BY_FAMILY ||
	    !reply.body.idiag_inode)
		return NO_OWNER;
	return reply.body.idiag_uid;
}

/* A kernel without the module would try to load it for each query. */
void peers_open(int listener)
{
	struct endpoint own = own_end(listener);

	diag_fd = socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC,
			 NETLINK_SOCK_DIAG);
	if (diag_fd < 0 || owner_of(IPPROTO_UDP, &own, &own) != NO_OWNER)
		return;
	close(diag_fd);
	diag_fd = -1;
}

/* Unless it is bound, a socket on this host sends from a loopback address or from the listener's. */
static bool is_on_this_host(const struct endpoint *client,
			    const struct endpoint *server)
{
	if (!memcmp(client->address, server->address, sizeof(client->address)))
		return true;
	if (client->family == AF_INET)
		return client->address[0] == IN_LOOPBACKNET;
	return !memcmp(client->address, &in6addr_loopback,
		       sizeof(client->address));
}

struct claimant peers_identify(int listener, uint8_t protocol,
			       const struct sockaddr_in6 *peer)
{
	struct endpoint client = endpoint_of(peer), server = own_end(listener);
	struct claimant claimant = { 0 };

	if (is_on_this_host(&client, &server))
		return claimant_of_user(
			diag_fd < 0 ? client.port
				    : owner_of(protocol, &client, &server));
	claimant.levels[CLAIMANT_SIDE] =
		hash_bytes(HASH_START, server.address, sizeof(server.address));
	claimant.levels[CLAIMANT_CLIENT] =
		hash_bytes(HASH_START, client.address, sizeof(client.address));
	return claimant;
}
