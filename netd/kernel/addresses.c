#include "netd/kernel/addresses.h"

#include <linux/rtnetlink.h>

#include "netd/kernel/netlink.h"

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

bool address_is_routable(const struct address *address)
{
	if (address->scope >= RT_SCOPE_LINK)
		return false;
	return !(address->flags & IFA_F_TENTATIVE) ||
	       address->flags & IFA_F_OPTIMISTIC;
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
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(&request, RTM_GETADDR, 0,
						 &header, sizeof(header));

	return netlink_dump(NETLINK_ROUTE, message, collect, addresses);
}
