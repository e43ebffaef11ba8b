/* Interfaces and their addresses. */
#include "tests/soak/boundary.h"
#include "tests/soak/netlink.h"

#include <linux/if.h>
#include <linux/rtnetlink.h>
#include <string.h>

/* These IFLA_ attributes came with Linux 6.3, so the headers may lack them. */
#define LINK_GSO_IPV4_MAX_SIZE 63
#define LINK_GRO_IPV4_MAX_SIZE 64

static char names[256][IFNAMSIZ];

const char *link_name(unsigned int index)
{
	return index < MNL_ARRAY_SIZE(names) ? names[index] : "";
}

/* The kernel takes a link from unknown or down to lower-layer-down in the background. */
static void hash_operational_state(struct record *record,
				   const struct nlattr *attribute)
{
	uint8_t operational = mnl_attr_get_u8(attribute);

	if (operational == IF_OPER_LOWERLAYERDOWN ||
	    operational == IF_OPER_UNKNOWN)
		operational = IF_OPER_DOWN;
	record_number(record, operational);
}

/* The rest of a link's IPv6 attributes hold counters and timers. */
static void hash_address_mode(struct record *record,
			      const struct nlattr *by_family)
{
	static const uint16_t mode[] = { IFLA_INET6_ADDR_GEN_MODE, 0 };
	struct attributes families, ipv6;

	netlink_parse_nest(by_family, &families);
	netlink_parse_nest(families.of[AF_INET6], &ipv6);
	netlink_hash(record, &ipv6, mode);
}

/* Even on its own interface, a vendor has only the settings. */
static void take_link(struct state *state, const struct nlmsghdr *message)
{
	static const uint16_t identity[] = {
		IFLA_MASTER, IFLA_GROUP,	IFLA_XDP, IFLA_PROP_LIST,
		IFLA_LINK,   IFLA_LINK_NETNSID, 0
	};
	static const uint16_t settings[] = { IFLA_MTU,
					     IFLA_TXQLEN,
					     IFLA_ADDRESS,
					     IFLA_BROADCAST,
					     IFLA_IFALIAS,
					     IFLA_LINKMODE,
					     IFLA_CARRIER,
					     IFLA_PROTO_DOWN,
					     IFLA_PROTO_DOWN_REASON,
					     IFLA_NUM_TX_QUEUES,
					     IFLA_NUM_RX_QUEUES,
					     IFLA_GSO_MAX_SIZE,
					     IFLA_GSO_MAX_SEGS,
					     IFLA_GRO_MAX_SIZE,
					     LINK_GSO_IPV4_MAX_SIZE,
					     LINK_GRO_IPV4_MAX_SIZE,
					     0 };
	struct attributes found;
	const struct ifinfomsg *link =
		netlink_parse(message, sizeof(*link), &found);
	const char *name = netlink_string(found.of[IFLA_IFNAME]);
	unsigned int index = (unsigned int)link->ifi_index;
	struct record *record = state_add(state, "interface", name, false);

	if (index < MNL_ARRAY_SIZE(names))
		memcpy(names[index], name, strnlen(name, IFNAMSIZ - 1));
	record_number(record, index);
	netlink_hash(record, &found, identity);

	record = state_add(state, "link setting", name, vendor_interface(name));
	record_number(record, link->ifi_flags & ~(IFF_RUNNING | IFF_LOWER_UP));
	netlink_hash(record, &found, settings);
	hash_operational_state(record, found.of[IFLA_OPERSTATE]);
	hash_address_mode(record, found.of[IFLA_AF_SPEC]);
}

static void take_address(struct state *state, const struct nlmsghdr *message)
{
	static const uint16_t settings[] = { IFA_ADDRESS,     IFA_LOCAL,
					     IFA_LABEL,	      IFA_BROADCAST,
					     IFA_RT_PRIORITY, 0 };
	struct attributes found;
	const struct ifaddrmsg *address =
		netlink_parse(message, sizeof(*address), &found);
	const char *name = link_name(address->ifa_index);
	struct record *record =
		state_add(state, "address", name, vendor_interface(name));

	record_number(record, address->ifa_prefixlen);
	record_number(record, address->ifa_scope);
	record_number(record,
		      netlink_u32(found.of[IFA_FLAGS]) & ~IFA_F_TENTATIVE);
	netlink_hash(record, &found, settings);
}

void state_read_links(struct state *state)
{
	memset(names, 0, sizeof(names));
	netlink_dump(state, NETLINK_ROUTE, RTM_GETLINK, NULL,
		     sizeof(struct ifinfomsg), take_link);
	netlink_dump(state, NETLINK_ROUTE, RTM_GETADDR, NULL,
		     sizeof(struct ifaddrmsg), take_address);
}
