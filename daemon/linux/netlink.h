/* Requests to the kernel, each answered before the call returns. */
#ifndef DAEMON_LINUX_NETLINK_H
#define DAEMON_LINUX_NETLINK_H

#include <libmnl/libmnl.h>

#include "base/array.h"
#include "daemon/kernel/types.h"

#define NETLINK_REQUEST_BYTES 512
#define NETLINK_REPLY_BYTES 32768
#define NETLINK_DUMP_TRIES 8

struct netlink_request {
	_Alignas(struct nlmsghdr) char bytes[NETLINK_REQUEST_BYTES];
};

/* Starts a message, and copies its family's header into it. */
struct nlmsghdr *netlink_begin(struct netlink_request *request, uint16_t type,
			       uint16_t flags, const void *header, size_t size);

/* It gets each message of an answer, and must not make a request itself. */
typedef void netlink_fn(const struct nlmsghdr *message, void *context);

/* Sends the message on a bus, such as NETLINK_ROUTE. `each` may be NULL. */
int netlink_talk(int bus, struct nlmsghdr *message, netlink_fn *each,
		 void *context);

/*
 * Sends it as a request for a dump, which `collect` adds to `items`. If the
 * kernel's list changes meanwhile, the dump may lack items, so it is made again.
 * After NETLINK_DUMP_TRIES the result is -EINTR, and `items` has the last try.
 */
int netlink_dump(int bus, struct nlmsghdr *message, netlink_fn *collect,
		 struct array *items);

/* The same on NETLINK_ROUTE, for a request that has only its header. */
int netlink_list(uint16_t type, const void *header, size_t size,
		 netlink_fn *collect, struct array *items);

/* Gives `each` the events that wait, and sets `lost` as soon as some are missing. */
void netlink_drain(struct mnl_socket *events,
		   void (*each)(const struct nlmsghdr *event), bool *lost);

/* Whether an event of NETLINK_ROUTE was caused by another program's request. */
bool netlink_is_by_others(const struct nlmsghdr *event);

/* These read an event, or an item of a dump. False if it is of no use to the daemon. */
bool link_read(const struct nlmsghdr *message, struct link *link);
bool address_read(const struct nlmsghdr *message, struct address *address);
bool host_route_read(const struct nlmsghdr *message, struct host_route *found);
bool host_rule_read(const struct nlmsghdr *message, struct host_rule *found);

uint8_t fib_own_protocol(uint32_t table);

/* Fills `attributes[0..max]`, with NULL for those that the message lacks. */
void netlink_attributes(const struct nlmsghdr *message, size_t header_size,
			const struct nlattr **attributes, uint16_t max);

/* The same for attributes that are nested in another. */
void netlink_attributes_in(const void *bytes, size_t size,
			   const struct nlattr **attributes, uint16_t max);

/* Copies at most `size` bytes of the payload, if there is an attribute. */
void netlink_copy(const struct nlattr *attribute, void *to, size_t size);

#endif
