#include "tests/soak/netlink.h"

#include <err.h>
#include <errno.h>
#include <string.h>

static struct mnl_socket *sockets[MAX_LINKS];

struct dump {
	struct state *state;
	netlink_fn *each;
};

void netlink_close(void)
{
	for (size_t bus = 0; bus < MAX_LINKS; bus++) {
		if (sockets[bus])
			mnl_socket_close(sockets[bus]);
		sockets[bus] = NULL;
	}
}

static int take_message(const struct nlmsghdr *message, void *context)
{
	const struct dump *dump = context;

	dump->each(dump->state, message);
	return MNL_CB_OK;
}

void netlink_dump(struct state *state, int bus, uint16_t type,
		  const void *request, size_t size, netlink_fn *each)
{
	static _Alignas(struct nlmsghdr) char buffer[32768];
	struct nlmsghdr *message = mnl_nlmsg_put_header(buffer);
	void *body = mnl_nlmsg_put_extra_header(message, size);
	struct dump dump = { state, each };
	int status = MNL_CB_OK;

	if (!sockets[bus])
		sockets[bus] = mnl_socket_open2(bus, SOCK_CLOEXEC);
	if (!sockets[bus] && errno == EPROTONOSUPPORT)
		return;
	message->nlmsg_type = type;
	message->nlmsg_flags = NLM_F_REQUEST | NLM_F_DUMP;
	if (request)
		memcpy(body, request, size);
	if (!sockets[bus] ||
	    mnl_socket_sendto(sockets[bus], message, message->nlmsg_len) < 0)
		err(2, "netlink bus %d", bus);
	while (status == MNL_CB_OK) {
		ssize_t got = mnl_socket_recvfrom(sockets[bus], buffer,
						  sizeof(buffer));
		int left = (int)got;

		if (got < 0)
			err(2, "netlink bus %d", bus);
		/*
		 * Work that the kernel deferred, on the vendor's objects, can
		 * mark a dump as interrupted. libmnl would give up on it.
		 */
		for (message = (void *)buffer; mnl_nlmsg_ok(message, left);
		     message = mnl_nlmsg_next(message, &left))
			message->nlmsg_flags &= ~NLM_F_DUMP_INTR;
		status = mnl_cb_run(buffer, (size_t)got, 0, 0, take_message,
				    &dump);
	}
	if (status == MNL_CB_ERROR && errno != EOPNOTSUPP)
		err(2, "netlink bus %d, dump %u", bus, type);
}

static int take_attribute(const struct nlattr *attribute, void *context)
{
	struct attributes *attributes = context;
	uint16_t type = mnl_attr_get_type(attribute);

	if (type < MNL_ARRAY_SIZE(attributes->of))
		attributes->of[type] = attribute;
	return MNL_CB_OK;
}

const void *netlink_parse(const struct nlmsghdr *message, size_t header,
			  struct attributes *attributes)
{
	memset(attributes, 0, sizeof(*attributes));
	mnl_attr_parse(message, (unsigned int)header, take_attribute,
		       attributes);
	return mnl_nlmsg_get_payload(message);
}

void netlink_parse_nest(const struct nlattr *nest,
			struct attributes *attributes)
{
	memset(attributes, 0, sizeof(*attributes));
	if (nest)
		mnl_attr_parse_nested(nest, take_attribute, attributes);
}

uint32_t netlink_u32(const struct nlattr *attribute)
{
	return attribute ? mnl_attr_get_u32(attribute) : 0;
}

const char *netlink_string(const struct nlattr *attribute)
{
	return attribute ? mnl_attr_get_str(attribute) : "";
}

static void hash_attribute(struct record *record,
			   const struct nlattr *attribute)
{
	if (attribute)
		record_hash(record, attribute, attribute->nla_len);
}

void netlink_hash(struct record *record, const struct attributes *attributes,
		  const uint16_t *types)
{
	for (; *types; types++)
		hash_attribute(record, attributes->of[*types]);
}

void netlink_hash_all(struct record *record,
		      const struct attributes *attributes)
{
	for (size_t type = 0; type < MNL_ARRAY_SIZE(attributes->of); type++)
		hash_attribute(record, attributes->of[type]);
}
