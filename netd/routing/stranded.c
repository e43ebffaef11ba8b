#include "netd/routing/stranded.h"

#include <errno.h>
#include <ifaddrs.h>
#include <linux/inet_diag.h>
#include <linux/sock_diag.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <string.h>

#include "netd/kernel/fib.h"
#include "netd/kernel/fwmark.h"
#include "netd/kernel/links.h"
#include "netd/kernel/netlink.h"
#include "netd/model/networks.h"
#include "netd/server/log.h"

/* The states in which a program may still be waiting on its peer. */
#define LIVE_STATES                                                        \
	(1U << TCP_ESTABLISHED | 1U << TCP_SYN_SENT | 1U << TCP_SYN_RECV | \
	 1U << TCP_CLOSE_WAIT | 1U << TCP_FIN_WAIT1 | 1U << TCP_FIN_WAIT2)

struct connection {
	struct inet_diag_req_v2 name;
	struct flow flow;
};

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
	struct connection connection = {
		.name = { .sdiag_family = socket->idiag_family,
			  .sdiag_protocol = IPPROTO_TCP,
			  .id = socket->id }
	};

	read_flow(socket, &connection.flow);
	netlink_attributes(message, sizeof(*socket), found, INET_DIAG_MARK);
	netlink_copy(found[INET_DIAG_MARK], &connection.flow.mark,
		     sizeof(uint32_t));
	/* One without an inode has no program behind it. */
	if (socket->idiag_inode && !stays_in_host(&connection.flow))
		array_add(connections, &connection);
}

static int ask(uint16_t type, const struct inet_diag_req_v2 *name,
	       struct array *connections)
{
	struct netlink_request request;

	return netlink_talk(NETLINK_SOCK_DIAG,
			    netlink_begin(&request, type,
					  connections ? NLM_F_DUMP : 0, name,
					  sizeof(*name)),
			    connections ? collect : NULL, connections);
}

static int list_connections(uint8_t family, struct array *connections)
{
	struct inet_diag_req_v2 all = { .sdiag_family = family,
					.sdiag_protocol = IPPROTO_TCP,
					.idiag_states = LIVE_STATES };

	return ask(SOCK_DIAG_BY_FAMILY, &all, connections);
}

static bool is_source(const struct sockaddr *address, const struct flow *flow)
{
	const struct sockaddr_in *v4 = (const void *)address;
	const struct sockaddr_in6 *v6 = (const void *)address;

	if (!address || address->sa_family != flow->family)
		return false;
	if (flow->family == AF_INET)
		return !memcmp(&v4->sin_addr, flow->source, 4);
	return !memcmp(v6->sin6_addr.s6_addr, flow->source, 16);
}

static bool has_source(const struct ifaddrs *addresses, const char *interface,
		       const struct flow *flow)
{
	size_t length = strlen(interface);

	/* An IPv4 address may have a label, as in eth0:1. */
	for (; addresses; addresses = addresses->ifa_next)
		if (strcspn(addresses->ifa_name, ":") == length &&
		    !strncmp(addresses->ifa_name, interface, length) &&
		    is_source(addresses->ifa_addr, flow))
			return true;
	return false;
}

static bool is_misrouted(const struct flow *flow,
			 const struct ifaddrs *addresses)
{
	const struct link *link;
	uint32_t ifindex;

	if (fib_look_up(flow, &ifindex))
		return true;
	link = link_by_index(ifindex);
	return link && !has_source(addresses, link->name, flow);
}

static bool may_stay_on(uint32_t net_id, uint32_t mark)
{
	const struct fact *network = network_find(net_id);

	return network && !((MARK_EXPLICIT | network->permission) & ~mark);
}

static bool is_stranded(const struct flow *flow, const struct fact *closing,
			const struct ifaddrs *addresses)
{
	bool theirs = closing->uids.first <= flow->uid &&
		      flow->uid <= closing->uids.last;
	bool on_network = (flow->mark & MARK_NET_ID) == closing->net_id;

	switch (closing->kind) {
	case FACT_CLOSING_NETWORK:
		return on_network && !may_stay_on(closing->net_id, flow->mark);
	case FACT_CLOSING_NEW_USERS:
		return theirs && !on_network &&
		       !(flow->mark & MARK_PROTECTED) &&
		       !user_is_vpn_provider(flow->uid);
	case FACT_CLOSING_INTERFACE:
		return has_source(addresses, closing->interface, flow) &&
		       is_misrouted(flow, addresses);
	default:
		return theirs && is_misrouted(flow, addresses);
	}
}

static struct facts closing_facts(void)
{
	return (struct facts){ state_of_kind(FACT_CLOSING_NETWORK).begin,
			       state_all().end };
}

static int close_if_stranded(const struct connection *connection,
			     const struct ifaddrs *addresses)
{
	for_each_fact(closing, closing_facts()) {
		if (is_stranded(&connection->flow, closing, addresses)) {
			int error = ask(SOCK_DESTROY, &connection->name, NULL);

			/* It may have closed by itself meanwhile. */
			return error == -ENOENT || error == -ESTALE ? 0 : error;
		}
	}
	return 0;
}

void stranded_close(void)
{
	struct array connections = ARRAY_OF(struct connection);
	struct ifaddrs *addresses = NULL;
	int error;

	if (!facts_count(closing_facts()))
		return;
	error = list_connections(AF_INET, &connections);
	if (!error)
		error = list_connections(AF_INET6, &connections);
	if (!error && connections.count && getifaddrs(&addresses))
		error = -errno;
	for (size_t i = 0; !error && i < connections.count; i++)
		error = close_if_stranded(array_at(&connections, i), addresses);
	if (error)
		log_limited("cannot close stranded sockets, which takes "
			    "CONFIG_INET_DIAG_DESTROY: %s",
			    strerror(-error));
	if (addresses)
		freeifaddrs(addresses);
	array_free(&connections);
	for (size_t i = facts_count(closing_facts()); i-- > 0;)
		state_remove(&closing_facts().begin[i]);
}
