#include <errno.h>
#include <sys/socket.h>

#include <linux/rtnetlink.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/netlink.h"

bool address_read(const struct nlmsghdr *message, struct address *address)
{
	const struct ifaddrmsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *found[IFA_LOCAL + 1];

	*address = (struct address){ .link_index = header->ifa_index,
				     .family = header->ifa_family,
				     .prefix_length = header->ifa_prefixlen,
				     .scope = header->ifa_scope,
				     .flags = header->ifa_flags };
	netlink_attributes(message, sizeof(*header), found, IFA_LOCAL);
	/* Where there is an IFA_LOCAL, IFA_ADDRESS may be the peer's. */
	netlink_copy(found[IFA_LOCAL] ? found[IFA_LOCAL] : found[IFA_ADDRESS],
		     address->bytes, sizeof(address->bytes));
	return address->family == AF_INET || address->family == AF_INET6;
}

static void collect(const struct nlmsghdr *message, void *addresses)
{
	struct address address;

	if (address_read(message, &address))
		array_add(addresses, &address);
}

int addresses_list(struct array *addresses)
{
	struct ifaddrmsg header = { .ifa_family = AF_UNSPEC };

	return netlink_list(RTM_GETADDR, &header, sizeof(header), collect,
			    addresses);
}

static uint16_t flags_to(bool add)
{
	return add ? NLM_F_CREATE | NLM_F_REPLACE : 0;
}

int address_change_ipv4(unsigned int ifindex, const uint8_t bytes[4], bool add)
{
	struct ifaddrmsg header = { .ifa_family = AF_INET,
				    .ifa_prefixlen = 32,
				    .ifa_index = ifindex };
	struct netlink_request request;
	struct nlmsghdr *message =
		netlink_begin(&request, add ? RTM_NEWADDR : RTM_DELADDR,
			      flags_to(add), &header, sizeof(header));
	int error;

	mnl_attr_put(message, IFA_LOCAL, 4, bytes);
	error = netlink_talk(NETLINK_ROUTE, message, NULL, NULL);
	return !add && error == -EADDRNOTAVAIL ? 0 : error;
}

int address_change_proxy(unsigned int ifindex, const uint8_t bytes[16],
			 bool add)
{
	struct ndmsg header = { .ndm_family = AF_INET6,
				.ndm_ifindex = (int)ifindex,
				.ndm_state = NUD_PERMANENT,
				.ndm_flags = NTF_PROXY };
	struct netlink_request request;
	struct nlmsghdr *message =
		netlink_begin(&request, add ? RTM_NEWNEIGH : RTM_DELNEIGH,
			      flags_to(add), &header, sizeof(header));
	int error;

	mnl_attr_put(message, NDA_DST, 16, bytes);
	error = netlink_talk(NETLINK_ROUTE, message, NULL, NULL);
	return !add && (error == -ENOENT || error == -ENODEV) ? 0 : error;
}
