#include "netd/kernel/netlink.h"

#include <errno.h>
#include <string.h>

static struct mnl_socket *sockets[NETLINK_SOCK_DIAG + 1];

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

static int read_replies(struct mnl_socket *socket, netlink_fn *each,
			void *context)
{
	static _Alignas(struct nlmsghdr) char bytes[NETLINK_REPLY_BYTES];

	for (;;) {
		int left =
			(int)mnl_socket_recvfrom(socket, bytes, sizeof(bytes));
		const struct nlmsghdr *reply = (void *)bytes;

		if (left < 0)
			return -errno;
		for (; mnl_nlmsg_ok(reply, left);
		     reply = mnl_nlmsg_next(reply, &left)) {
			/* Both start with the outcome. */
			if (reply->nlmsg_type == NLMSG_ERROR ||
			    reply->nlmsg_type == NLMSG_DONE)
				return *(int *)mnl_nlmsg_get_payload(reply);
			if (each)
				each(reply, context);
		}
	}
}

int netlink_talk(int bus, struct nlmsghdr *message, netlink_fn *each,
		 void *context)
{
	int error;

	if (!sockets[bus])
		sockets[bus] = mnl_socket_open2(bus, SOCK_CLOEXEC);
	if (!sockets[bus] ||
	    mnl_socket_sendto(sockets[bus], message, message->nlmsg_len) < 0)
		return -errno;
	error = read_replies(sockets[bus], each, context);
	if (error && each) {
		/* The rest of the dump must not answer the next request. */
		mnl_socket_close(sockets[bus]);
		sockets[bus] = NULL;
	}
	return error;
}

void netlink_attributes(const struct nlmsghdr *message, size_t header_size,
			const struct nlattr **attributes, uint16_t max)
{
	const char *end = mnl_nlmsg_get_payload_tail(message);
	const struct nlattr *attribute =
		mnl_nlmsg_get_payload_offset(message, header_size);

	for (size_t type = 0; type <= max; type++)
		attributes[type] = NULL;
	for (; mnl_attr_ok(attribute, (int)(end - (const char *)attribute));
	     attribute = mnl_attr_next(attribute))
		if (mnl_attr_get_type(attribute) <= max)
			attributes[mnl_attr_get_type(attribute)] = attribute;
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
