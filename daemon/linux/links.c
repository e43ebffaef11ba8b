#include <net/if.h>
#include <net/if_arp.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/ethtool.h>
#include <linux/if.h>
#include <linux/rtnetlink.h>
#include <linux/sockios.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/linux.h"
#include "daemon/linux/netlink.h"

static void read_kind(const struct nlattr *details, struct link *link)
{
	static const char tunnels[][12] = { "gre",  "ip6gre",	 "ip6tnl",
					    "ipip", "ovpn",	 "ovpn-dco",
					    "sit",  "tun",	 "vti",
					    "vti6", "wireguard", "xfrm" };
	const struct nlattr *found[IFLA_INFO_KIND + 1];
	char kind[sizeof(*tunnels)] = "";

	if (!details)
		return;
	netlink_attributes_in(mnl_attr_get_payload(details),
			      mnl_attr_get_payload_len(details), found,
			      IFLA_INFO_KIND);
	netlink_copy(found[IFLA_INFO_KIND], kind, sizeof(kind) - 1);
	link->is_modem = !strcmp(kind, "rmnet") || !strcmp(kind, "wwan");
	link->is_bridge = !strcmp(kind, "bridge");
	for (size_t i = 0; i < sizeof(tunnels) / sizeof(*tunnels); i++)
		link->is_tunnel |= !strcmp(kind, tunnels[i]);
}

/* The drivers of USB modems say so only in sysfs. */
static bool is_of_type_wwan(const char *name)
{
	char path[64], line[64];
	bool is_wwan = false;
	FILE *from;

	snprintf(path, sizeof(path), "/sys/class/net/%s/uevent", name);
	from = fopen(path, "re");
	if (!from)
		return false;
	while (fgets(line, sizeof(line), from))
		is_wwan |= !strcmp(line, "DEVTYPE=wwan\n");
	fclose(from);
	return is_wwan;
}

/* A bridge tells of its ports, and Wi-Fi of its scans, in the same kind of message. */
bool link_read(const struct nlmsghdr *message, struct link *link)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *attributes[IFLA_GROUP + 1];
	char alias[sizeof(OWN_LINK_ALIAS)] = "";

	/*
	 * IFF_RUNNING is not the carrier. The kernel updates it up to a second
	 * late, so a new link without a carrier can have it.
	 */
	*link = (struct link){ .index = (unsigned int)header->ifi_index,
			       .up = header->ifi_flags & IFF_UP,
			       .carrier = header->ifi_flags & IFF_LOWER_UP,
			       .is_ethernet =
				       header->ifi_type == ARPHRD_ETHER };
	netlink_attributes(message, sizeof(*header), attributes, IFLA_GROUP);
	netlink_copy(attributes[IFLA_IFNAME], link->name, IF_NAMESIZE - 1);
	netlink_copy(attributes[IFLA_GROUP], &link->group, sizeof(link->group));
	netlink_copy(attributes[IFLA_IFALIAS], alias, sizeof(alias));
	link->is_own = !memcmp(alias, OWN_LINK_ALIAS, sizeof(alias));
	if (header->ifi_family != AF_UNSPEC || !attributes[IFLA_GROUP])
		return false;
	read_kind(attributes[IFLA_LINKINFO], link);
	link->is_modem |=
		header->ifi_type == ARPHRD_RAWIP || is_of_type_wwan(link->name);
	return true;
}

static void collect(const struct nlmsghdr *message, void *links)
{
	struct link link;

	if (link_read(message, &link))
		array_add(links, &link);
}

int links_list(struct array *links)
{
	struct ifinfomsg header = { .ifi_family = AF_UNSPEC };

	return netlink_list(RTM_GETLINK, &header, sizeof(header), collect,
			    links);
}

static void read_packets(const struct nlmsghdr *message, void *packets)
{
	const struct nlattr *found[IFLA_STATS_LINK_64 + 1];
	struct rtnl_link_stats64 counters = { 0 };

	netlink_attributes(message, sizeof(struct if_stats_msg), found,
			   IFLA_STATS_LINK_64);
	netlink_copy(found[IFLA_STATS_LINK_64], &counters, sizeof(counters));
	((uint64_t *)packets)[RX] = counters.rx_packets;
	((uint64_t *)packets)[TX] = counters.tx_packets;
}

int link_read_packets(unsigned int ifindex, uint64_t packets[2])
{
	struct if_stats_msg header = { .ifindex = ifindex,
				       .filter_mask = IFLA_STATS_FILTER_BIT(
					       IFLA_STATS_LINK_64) };
	struct netlink_request request;

	return netlink_talk(NETLINK_ROUTE,
			    netlink_begin(&request, RTM_GETSTATS, 0, &header,
					  sizeof(header)),
			    read_packets, packets);
}

static int set_link(unsigned int ifindex, const uint32_t *group)
{
	struct ifinfomsg header = { .ifi_index = (int)ifindex };
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(&request, RTM_SETLINK, 0,
						 &header, sizeof(header));

	if (group)
		mnl_attr_put_u32(message, IFLA_GROUP, *group);
	return netlink_talk(NETLINK_ROUTE, message, NULL, NULL);
}

int link_set_group(unsigned int ifindex, uint32_t group)
{
	return set_link(ifindex, &group);
}

/* A request that changes nothing still waits for the kernel's lock. */
int links_wait_for_kernel(void)
{
	return set_link(LOOPBACK_INDEX, NULL);
}

static bool ask_driver(const char *name, void *question)
{
	struct ifreq request = { .ifr_data = question };
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	bool answered;

	if (fd < 0)
		return false;
	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", name);
	answered = !ioctl(fd, SIOCETHTOOL, &request);
	close(fd);
	return answered;
}

static bool has_offload(const char *name, uint32_t command)
{
	struct ethtool_value offload = { .cmd = command };

	return ask_driver(name, &offload) && offload.data;
}

/* Loopback and veth have no wire: they carry, and count, 64 KiB at a time. */
void link_read_offloads(const struct link *link, uint8_t unsegmented[2])
{
	struct ethtool_drvinfo info = { .cmd = ETHTOOL_GDRVINFO };
	bool is_loopback = link->index == LOOPBACK_INDEX;
	bool is_veth =
		ask_driver(link->name, &info) && !strcmp(info.driver, "veth");

	unsegmented[TX] = (is_loopback || is_veth) &&
			  has_offload(link->name, ETHTOOL_GTSO);
	unsegmented[RX] = is_loopback ||
			  (is_veth && !has_offload(link->name, ETHTOOL_GGRO));
}
