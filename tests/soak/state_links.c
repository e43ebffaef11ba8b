/* Interfaces and their addresses. */
#include "tests/soak/boundary.h"
#include "tests/soak/netlink.h"

#include <linux/if.h>
#include <linux/rtnetlink.h>
#include <string.h>

static char names[256][IFNAMSIZ];

const char *link_name(unsigned int index)
{
	return index < MNL_ARRAY_SIZE(names) ? names[index] : "";
}

/* Even on its own interface, a vendor has only the settings. */
static void take_link(struct state *state, const struct nlmsghdr *message)
{
	static const uint16_t identity[] = {
		IFLA_MASTER,	   IFLA_GROUP,	      IFLA_XDP,
		IFLA_IFALIAS,	   IFLA_PROP_LIST,    IFLA_LINKMODE,
		IFLA_LINK,	   IFLA_LINK_NETNSID, IFLA_PROTO_DOWN,
		IFLA_GSO_MAX_SIZE, IFLA_GSO_MAX_SEGS, 0
	};
	static const uint16_t settings[] = { IFLA_MTU, IFLA_TXQLEN,
					     IFLA_ADDRESS, IFLA_BROADCAST, 0 };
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
