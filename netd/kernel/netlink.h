/* Requests to the kernel, each answered before the call returns. */
#ifndef NETD_KERNEL_NETLINK_H
#define NETD_KERNEL_NETLINK_H

#include <libmnl/libmnl.h>

#define NETLINK_REQUEST_BYTES 512
#define NETLINK_REPLY_BYTES 32768

struct netlink_request {
	_Alignas(struct nlmsghdr) char bytes[NETLINK_REQUEST_BYTES];
};

/* Starts a message, and copies its family's header into it. */
struct nlmsghdr *netlink_begin(struct netlink_request *request, uint16_t type,
			       uint16_t flags, const void *header, size_t size);

/*
 * Sends it on `bus` (NETLINK_ROUTE, NETLINK_SOCK_DIAG). `each`, if not NULL,
 * gets every message of a dump, and must not make a request itself.
 */
typedef void netlink_fn(const struct nlmsghdr *message, void *context);
int netlink_talk(int bus, struct nlmsghdr *message, netlink_fn *each,
		 void *context);

/* Fills `attributes[0..max]`, with NULL for those that the message lacks. */
void netlink_attributes(const struct nlmsghdr *message, size_t header_size,
			const struct nlattr **attributes, uint16_t max);

/* Copies at most `size` bytes of the payload, if there is an attribute. */
void netlink_copy(const struct nlattr *attribute, void *to, size_t size);

#endif
