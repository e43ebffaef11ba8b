#include <arpa/inet.h>
#include <errno.h>
#include <netinet/in.h>
#include <sys/socket.h>

#include <linux/netfilter/nf_conntrack_common.h>
#include <linux/netfilter/nf_conntrack_tcp.h>
#include <linux/netfilter/nfnetlink.h>
#include <linux/netfilter/nfnetlink_conntrack.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/netlink.h"

/* The attribute of that type within another. NULL if either is missing. */
static const struct nlattr *inner(const struct nlattr *outer, uint16_t type)
{
	const struct nlattr *found[CTA_MAX + 1];

	if (!outer)
		return NULL;
	netlink_attributes_in(mnl_attr_get_payload(outer),
			      mnl_attr_get_payload_len(outer), found, type);
	return found[type];
}

static void read_address(const struct nlattr *tuple, uint16_t ipv4_type,
			 uint16_t ipv6_type, uint8_t address[16])
{
	const struct nlattr *addresses = inner(tuple, CTA_TUPLE_IP);

	netlink_copy(inner(addresses, ipv4_type), address, 4);
	netlink_copy(inner(addresses, ipv6_type), address, 16);
}

static void read_flow(const struct nlattr *const *attributes,
		      struct masqueraded *flow)
{
	const struct nlattr *tuple = attributes[CTA_TUPLE_ORIG];
	const struct nlattr *ports = inner(tuple, CTA_TUPLE_PROTO);
	const struct nlattr *tcp =
		inner(attributes[CTA_PROTOINFO], CTA_PROTOINFO_TCP);
	uint8_t state = TCP_CONNTRACK_NONE;

	read_address(tuple, CTA_IP_V4_SRC, CTA_IP_V6_SRC, flow->client);
	read_address(tuple, CTA_IP_V4_DST, CTA_IP_V6_DST, flow->server);
	read_address(attributes[CTA_TUPLE_REPLY], CTA_IP_V4_DST, CTA_IP_V6_DST,
		     flow->outer);
	netlink_copy(inner(ports, CTA_PROTO_SRC_PORT), &flow->client_port,
		     sizeof(flow->client_port));
	netlink_copy(inner(ports, CTA_PROTO_DST_PORT), &flow->server_port,
		     sizeof(flow->server_port));
	netlink_copy(inner(tcp, CTA_PROTOINFO_TCP_STATE), &state,
		     sizeof(state));
	flow->is_open_tcp = state == TCP_CONNTRACK_ESTABLISHED;
	netlink_copy(attributes[CTA_ID], &flow->id, sizeof(flow->id));
	netlink_copy(attributes[CTA_ZONE], &flow->zone, sizeof(flow->zone));
	flow->tuple_size = mnl_attr_get_payload_len(tuple);
	netlink_copy(tuple, flow->tuple, sizeof(flow->tuple));
}

struct listing {
	struct array flows; /* first, so that the array is the whole */
	bool only_translated;
};

static void collect(const struct nlmsghdr *message, void *flows)
{
	const struct nfgenmsg *header = mnl_nlmsg_get_payload(message);
	struct masqueraded flow = { .family = header->nfgen_family };
	const struct nlattr *attributes[CTA_ZONE + 1];
	uint32_t status = 0;

	netlink_attributes(message, sizeof(*header), attributes, CTA_ZONE);
	netlink_copy(attributes[CTA_STATUS], &status, sizeof(status));
	flow.has_nat = ntohl(status) & IPS_SRC_NAT;
	if ((!flow.has_nat && ((struct listing *)flows)->only_translated) ||
	    !attributes[CTA_TUPLE_ORIG])
		return;
	read_flow(attributes, &flow);
	if (flow.tuple_size <= sizeof(flow.tuple))
		array_add(flows, &flow);
}

static struct nlmsghdr *begin(struct netlink_request *request, uint16_t command,
			      uint8_t family)
{
	struct nfgenmsg header = { .nfgen_family = family };

	return netlink_begin(request, NFNL_SUBSYS_CTNETLINK << 8 | command, 0,
			     &header, sizeof(header));
}

int conntrack_list(bool only_translated, struct array *flows)
{
	struct listing listing = { *flows, only_translated };
	struct netlink_request request;
	int error = netlink_dump(NETLINK_NETFILTER,
				 begin(&request, IPCTNL_MSG_CT_GET, AF_UNSPEC),
				 collect, &listing.flows);

	*flows = listing.flows;
	return error;
}

int conntrack_forget(const struct masqueraded *flow)
{
	struct netlink_request request;
	struct nlmsghdr *message =
		begin(&request, IPCTNL_MSG_CT_DELETE, flow->family);
	int error;

	mnl_attr_put(message, CTA_TUPLE_ORIG | NLA_F_NESTED, flow->tuple_size,
		     flow->tuple);
	mnl_attr_put_u32(message, CTA_ID, flow->id);
	if (flow->zone)
		mnl_attr_put_u16(message, CTA_ZONE, flow->zone);
	error = netlink_talk(NETLINK_NETFILTER, message, NULL, NULL);
	return error == -ENOENT ? 0 : error;
}
