#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <sys/random.h>
#include <unistd.h>

#include <linux/if_tun.h>
#include <linux/pkt_sched.h>
#include <linux/rtnetlink.h>

#include "base/hash.h"
#include "daemon/kernel/kernel.h"
#include "daemon/linux/linux.h"
#include "daemon/linux/netlink.h"

int tunnel_set_up(unsigned int ifindex, uint32_t mtu)
{
	struct ifinfomsg header = { .ifi_index = (int)ifindex,
				    .ifi_flags = IFF_UP,
				    .ifi_change = IFF_UP };
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(&request, RTM_SETLINK, 0,
						 &header, sizeof(header));

	mnl_attr_put_u32(message, IFLA_MTU, mtu);
	mnl_attr_put(message, IFLA_IFALIAS, strlen(OWN_LINK_ALIAS),
		     OWN_LINK_ALIAS);
	return netlink_talk(NETLINK_ROUTE, message, NULL, NULL);
}

/* A host may have IPv6 off on new links, and this one has to forward it. */
static int quiet_ipv6(const char *name)
{
	int error = sysctl_set("ipv6/conf/*/accept_ra", name, 0);

	if (!error)
		error = sysctl_set("ipv6/conf/*/addr_gen_mode", name,
				   IN6_ADDR_GEN_MODE_NONE);
	return error ? error : sysctl_set("ipv6/conf/*/disable_ipv6", name, 0);
}

/* It goes with the descriptor until the last step, so a crash leaves no half of it. */
static int make_on(int fd, const char *name, uint32_t mtu)
{
	struct ifreq request = { .ifr_flags = (short)(IFF_TUN | IFF_TUN_EXCL) };
	int error;

	/* The kernel lets a program open the device only if both agree on this flag. */
	if (tayga_is_multi_queue())
		request.ifr_flags |= IFF_MULTI_QUEUE;
	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", name);
	if (ioctl(fd, TUNSETIFF, &request) ||
	    ioctl(fd, TUNSETOWNER, (unsigned long)geteuid()))
		return -errno;
	error = quiet_ipv6(name);
	if (!error)
		error = tunnel_set_up(if_nametoindex(name), mtu);
	if (!error && ioctl(fd, TUNSETPERSIST, 1UL))
		error = -errno;
	return error;
}

int tunnel_make(const char *name, uint32_t mtu, unsigned int *ifindex)
{
	int fd = open("/dev/net/tun", O_RDWR | O_CLOEXEC), error;

	if (fd < 0)
		return -errno;
	error = make_on(fd, name, mtu);
	close(fd);
	*ifindex = if_nametoindex(name);
	return error;
}

static const struct nlattr *nested(const struct nlattr *outer, uint16_t type)
{
	const struct nlattr *found[IFLA_TUN_MAX + 1];

	if (!outer)
		return NULL;
	netlink_attributes_in(mnl_attr_get_payload(outer),
			      mnl_attr_get_payload_len(outer), found,
			      IFLA_TUN_MAX);
	return found[type];
}

static void read_multi_queue(const struct nlmsghdr *message, void *flag)
{
	const struct nlattr *found[IFLA_LINKINFO + 1];

	netlink_attributes(message, sizeof(struct ifinfomsg), found,
			   IFLA_LINKINFO);
	netlink_copy(nested(nested(found[IFLA_LINKINFO], IFLA_INFO_DATA),
			    IFLA_TUN_MULTI_QUEUE),
		     flag, sizeof(uint8_t));
}

bool tunnel_is_outdated(unsigned int ifindex)
{
	struct ifinfomsg header = { .ifi_index = (int)ifindex };
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(&request, RTM_GETLINK, 0,
						 &header, sizeof(header));
	uint8_t is_multi_queue = 0;

	return !netlink_talk(NETLINK_ROUTE, message, read_multi_queue,
			     &is_multi_queue) &&
	       is_multi_queue != tayga_is_multi_queue();
}

/* They go with their qdisc. The kernel has two errors for one that is not there. */
int tunnel_remove_programs(unsigned int ifindex)
{
	struct tcmsg header = { .tcm_ifindex = (int)ifindex,
				.tcm_parent = TC_H_CLSACT };
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(&request, RTM_DELQDISC, 0,
						 &header, sizeof(header));
	int error = netlink_talk(NETLINK_ROUTE, message, NULL, NULL);

	return error == -ENOENT || error == -EINVAL ? 0 : error;
}

int tunnel_remove(unsigned int ifindex)
{
	struct ifinfomsg header = { .ifi_index = (int)ifindex };
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(&request, RTM_DELLINK, 0,
						 &header, sizeof(header));
	int error = netlink_talk(NETLINK_ROUTE, message, NULL, NULL);

	return error == -ENODEV ? 0 : error;
}

/* Early in a boot the kernel may have none yet. */
void kernel_random(void *bytes, size_t size)
{
	uint64_t now = clock_now(),
		 fallback = hash_bytes(HASH_START, &now, sizeof(now));

	if (getrandom(bytes, size, GRND_NONBLOCK) < 0)
		memcpy(bytes, &fallback, MIN(size, sizeof(fallback)));
}
