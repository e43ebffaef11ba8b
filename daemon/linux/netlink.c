#include "daemon/linux/netlink.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>

#include "daemon/kernel/kernel.h"

/* Each thread has its own, by bus. Each is opened when it is first needed. */
static _Thread_local struct mnl_socket *sockets[MAX_LINKS];
static _Thread_local uint32_t route_port;

static _Thread_local struct outcome {
	int error;
	bool interrupted;
	char text[256];
} last;

struct nlmsghdr *netlink_begin(struct netlink_request *request, uint16_t type,
			       uint16_t flags, const void *header, size_t size)
{
	struct nlmsghdr *message;

	/* libmnl leaves the padding of attributes as it finds it. */
	memset(request, 0, sizeof(*request));
	message = mnl_nlmsg_put_header(request->bytes);
	message->nlmsg_type = type;
	message->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags;
	memcpy(mnl_nlmsg_put_extra_header(message, size), header, size);
	return message;
}

/* NLMSG_ERROR and NLMSG_DONE both start with an errno, and may add a text. */
static int read_outcome(const struct nlmsghdr *reply)
{
	const struct nlmsgerr *outcome = mnl_nlmsg_get_payload(reply);
	const struct nlattr *found[NLMSGERR_ATTR_MSG + 1];
	size_t header_size = sizeof(outcome->error);

	if (!(reply->nlmsg_flags & NLM_F_ACK_TLVS))
		return outcome->error;
	if (reply->nlmsg_type == NLMSG_ERROR) {
		header_size = sizeof(*outcome);
		if (!(reply->nlmsg_flags & NLM_F_CAPPED))
			header_size += mnl_nlmsg_get_payload_len(&outcome->msg);
	}
	netlink_attributes(reply, header_size, found, NLMSGERR_ATTR_MSG);
	netlink_copy(found[NLMSGERR_ATTR_MSG], last.text,
		     sizeof(last.text) - 1);
	return outcome->error;
}

static int read_replies(struct mnl_socket *socket, netlink_fn *each,
			void *context)
{
	_Alignas(struct nlmsghdr) char bytes[NETLINK_REPLY_BYTES];

	for (;;) {
		int left =
			(int)mnl_socket_recvfrom(socket, bytes, sizeof(bytes));
		const struct nlmsghdr *reply = (void *)bytes;

		if (left < 0)
			return -errno;
		for (; mnl_nlmsg_ok(reply, left);
		     reply = mnl_nlmsg_next(reply, &left)) {
			if (reply->nlmsg_flags & NLM_F_DUMP_INTR)
				last.interrupted = true;
			if (reply->nlmsg_type == NLMSG_ERROR ||
			    reply->nlmsg_type == NLMSG_DONE)
				return read_outcome(reply);
			if (each)
				each(reply, context);
		}
	}
}

static struct mnl_socket *open_socket(int bus)
{
	struct mnl_socket *socket = mnl_socket_open2(bus, SOCK_CLOEXEC);
	int on = 1;

	if (!socket)
		return NULL;
	if (mnl_socket_bind(socket, 0, MNL_SOCKET_AUTOPID)) {
		mnl_socket_close(socket);
		return NULL;
	}
	if (bus == NETLINK_ROUTE)
		route_port = mnl_socket_get_portid(socket);
	/* If this fails, errors only come without their text. */
	mnl_socket_setsockopt(socket, NETLINK_EXT_ACK, &on, sizeof(on));
	return socket;
}

void netlink_drain(struct mnl_socket *events,
		   void (*each)(const struct nlmsghdr *event), bool *lost)
{
	_Alignas(struct nlmsghdr) char bytes[NETLINK_REPLY_BYTES];

	for (;;) {
		int left =
			(int)mnl_socket_recvfrom(events, bytes, sizeof(bytes));
		const struct nlmsghdr *message = (void *)bytes;

		if (left < 0 && (errno == ENOBUFS || errno == ENOSPC))
			*lost = true;
		else if (left <= 0)
			return;
		for (; mnl_nlmsg_ok(message, left);
		     message = mnl_nlmsg_next(message, &left))
			each(message);
	}
}

/* What the kernel does by itself has port 0. */
bool netlink_is_by_others(const struct nlmsghdr *event)
{
	return event->nlmsg_pid && event->nlmsg_pid != route_port;
}

int netlink_talk(int bus, struct nlmsghdr *message, netlink_fn *each,
		 void *context)
{
	last = (struct outcome){ 0 };
	if (bus < 0 || bus >= MAX_LINKS)
		return -EPROTONOSUPPORT;
	if (!sockets[bus])
		sockets[bus] = open_socket(bus);
	if (!sockets[bus] ||
	    mnl_socket_sendto(sockets[bus], message, message->nlmsg_len) < 0)
		return -errno;
	last.error = read_replies(sockets[bus], each, context);
	if (last.error && each) {
		/* The rest of the dump must not answer the next request. */
		mnl_socket_close(sockets[bus]);
		sockets[bus] = NULL;
	}
	return last.error;
}

int netlink_dump(int bus, struct nlmsghdr *message, netlink_fn *collect,
		 struct array *items)
{
	size_t count_before = items->count;

	message->nlmsg_flags |= NLM_F_DUMP;
	for (int try = 0; try < NETLINK_DUMP_TRIES; try++) {
		int error;

		items->count = count_before;
		error = netlink_talk(bus, message, collect, items);
		if (error)
			return error;
		if (items->failed)
			return -ENOMEM;
		if (!last.interrupted)
			return 0;
	}
	return -EINTR;
}

int netlink_list(uint16_t type, const void *header, size_t size,
		 netlink_fn *collect, struct array *items)
{
	struct netlink_request request;

	return netlink_dump(NETLINK_ROUTE,
			    netlink_begin(&request, type, 0, header, size),
			    collect, items);
}

const char *kernel_error_text(int error)
{
	return error && error == last.error && *last.text ? last.text : NULL;
}

void netlink_attributes_in(const void *bytes, size_t size,
			   const struct nlattr **attributes, uint16_t max)
{
	const char *end = (const char *)bytes + size;
	const struct nlattr *attribute = bytes;

	for (size_t type = 0; type <= max; type++)
		attributes[type] = NULL;
	for (; mnl_attr_ok(attribute, (int)(end - (const char *)attribute));
	     attribute = mnl_attr_next(attribute))
		if (mnl_attr_get_type(attribute) <= max)
			attributes[mnl_attr_get_type(attribute)] = attribute;
}

void netlink_attributes(const struct nlmsghdr *message, size_t header_size,
			const struct nlattr **attributes, uint16_t max)
{
	const char *start = mnl_nlmsg_get_payload_offset(message, header_size);
	const char *end = mnl_nlmsg_get_payload_tail(message);

	netlink_attributes_in(start, end > start ? (size_t)(end - start) : 0,
			      attributes, max);
}

void netlink_copy(const struct nlattr *attribute, void *to, size_t size)
{
	size_t length;

	if (!attribute)
		return;
	length = mnl_attr_get_payload_len(attribute);
	memcpy(to, mnl_attr_get_payload(attribute),
	       length < size ? length : size);
}
