#include <arpa/inet.h>
#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>

#include <linux/inet_diag.h>
#include <linux/sock_diag.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/netlink.h"

/* The states in which a program may still be waiting on its peer. */
#define LIVE_STATES                                                        \
	(1U << TCP_ESTABLISHED | 1U << TCP_SYN_SENT | 1U << TCP_SYN_RECV | \
	 1U << TCP_CLOSE_WAIT | 1U << TCP_FIN_WAIT1 | 1U << TCP_FIN_WAIT2)

_Static_assert(sizeof(struct inet_diag_req_v2) == CONNECTION_NAME_BYTES,
	       "a connection's name is a request for it");

static void read_flow(const struct inet_diag_msg *socket, struct flow *flow)
{
	const struct inet_diag_sockid *id = &socket->id;
	bool mapped = socket->idiag_family == AF_INET6 && !id->idiag_src[0] &&
		      !id->idiag_src[1] && id->idiag_src[2] == htonl(0xffff);
	size_t skip = mapped ? 3 : 0;

	flow->family = mapped ? AF_INET : socket->idiag_family;
	memcpy(flow->source, id->idiag_src + skip, 16 - 4 * skip);
	memcpy(flow->destination, id->idiag_dst + skip, 16 - 4 * skip);
	flow->uid = socket->idiag_uid;
	flow->bound_ifindex = id->idiag_if;
}

static bool stays_in_host(const struct flow *flow)
{
	return !memcmp(flow->source, flow->destination, sizeof(flow->source)) ||
	       (flow->family == AF_INET && flow->source[0] == IN_LOOPBACKNET);
}

static void collect(const struct nlmsghdr *message, void *connections)
{
	const struct inet_diag_msg *socket = mnl_nlmsg_get_payload(message);
	const struct nlattr *found[INET_DIAG_MARK + 1];
	struct inet_diag_req_v2 name = { .sdiag_family = socket->idiag_family,
					 .sdiag_protocol = IPPROTO_TCP,
					 .id = socket->id };
	struct connection connection = { 0 };

	memcpy(connection.name, &name, sizeof(name));
	read_flow(socket, &connection.flow);
	netlink_attributes(message, sizeof(*socket), found, INET_DIAG_MARK);
	netlink_copy(found[INET_DIAG_MARK], &connection.flow.mark,
		     sizeof(uint32_t));
	/* One without an inode has no program behind it. */
	if (socket->idiag_inode && !stays_in_host(&connection.flow))
		array_add(connections, &connection);
}

static int list_family(uint8_t family, struct array *connections)
{
	struct inet_diag_req_v2 all = { .sdiag_family = family,
					.sdiag_protocol = IPPROTO_TCP,
					.idiag_states = LIVE_STATES };
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(&request, SOCK_DIAG_BY_FAMILY,
						 0, &all, sizeof(all));

	return netlink_dump(NETLINK_SOCK_DIAG, message, collect, connections);
}

int connections_list(struct array *connections)
{
	int error = list_family(AF_INET, connections);

	return error ? error : list_family(AF_INET6, connections);
}

int connection_close(const struct connection *connection)
{
	struct netlink_request request;
	struct nlmsghdr *message =
		netlink_begin(&request, SOCK_DESTROY, 0, connection->name,
			      sizeof(connection->name));
	int error = netlink_talk(NETLINK_SOCK_DIAG, message, NULL, NULL);

	return error == -ENOENT || error == -ESTALE ? 0 : error;
}
