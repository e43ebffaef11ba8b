#include "tests/policy/oracle/kernel.h"

#include <errno.h>
#include <net/if.h>
#include <netinet/in.h>
#include <stdarg.h>
#include <string.h>
#include <sys/ioctl.h>

#include <linux/if_tun.h>
#include <linux/if_tunnel.h>
#include <linux/rtnetlink.h>
#include <linux/xfrm.h>

#include "tests/policy/oracle/sent.h"
#include "tests/policy/oracle/tool.h"

/* A socket's descriptor is this plus its protocol. */
#define FIRST_SOCKET 100
#define PORT_ID 77
#define FIRST_INDEX 5

static const char *const interfaces[] = { "oem0", "wlan0" };

#define INTERFACE_COUNT (sizeof(interfaces) / sizeof(*interfaces))

static _Alignas(struct nlmsghdr) char replies[1024];
static size_t replies_size;

void kernel_reset(void)
{
	replies_size = 0;
	sent_reset();
}

const char *kernel_interface(unsigned int index)
{
	index -= FIRST_INDEX;
	return index < INTERFACE_COUNT ? interfaces[index] : "(another)";
}

EXPORT unsigned int if_nametoindex(const char *name)
{
	for (unsigned int i = 0; i < INTERFACE_COUNT; i++)
		if (strcmp(name, interfaces[i]) == 0)
			return FIRST_INDEX + i;
	return 0;
}

static struct nlmsghdr *start_reply(const struct nlmsghdr *request,
				    uint16_t type)
{
	struct nlmsghdr *reply = mnl_nlmsg_put_header(replies + replies_size);

	reply->nlmsg_type = type;
	reply->nlmsg_seq = request->nlmsg_seq;
	reply->nlmsg_pid = PORT_ID;
	return reply;
}

static void end_with(const struct nlmsghdr *request, uint16_t type, int error)
{
	struct nlmsghdr *reply = start_reply(request, type);
	struct nlmsgerr *result =
		mnl_nlmsg_put_extra_header(reply, sizeof(*result));

	result->error = -error;
	replies_size += reply->nlmsg_len;
}

/* A dump of the links is empty, so that the tool asks for each name that it needs. */
static void find_link(const struct nlmsghdr *request)
{
	const struct ifinfomsg *wanted = mnl_nlmsg_get_payload(request);
	const struct nlattr *name =
		sent_attribute(request, sizeof(*wanted), IFLA_IFNAME);
	unsigned int index = name ? if_nametoindex(mnl_attr_get_str(name))
				  : (unsigned int)wanted->ifi_index;
	struct nlmsghdr *reply;
	struct ifinfomsg *link;

	if (request->nlmsg_flags & NLM_F_DUMP) {
		end_with(request, NLMSG_DONE, 0);
		return;
	}
	if (!index) {
		end_with(request, NLMSG_ERROR, ENODEV);
		return;
	}
	sent_note_lookup(kernel_interface(index));
	reply = start_reply(request, RTM_NEWLINK);
	link = mnl_nlmsg_put_extra_header(reply, sizeof(*link));
	link->ifi_index = (int)index;
	mnl_attr_put_strz(reply, IFLA_IFNAME, kernel_interface(index));
	replies_size += reply->nlmsg_len;
}

/* The policy's selector is a wildcard, and no command has the state's addresses. */
static void dump_ipsec(const struct nlmsghdr *request)
{
	bool of_states = request->nlmsg_type == XFRM_MSG_GETSA;
	struct nlmsghdr *reply = start_reply(
		request, of_states ? XFRM_MSG_NEWSA : XFRM_MSG_NEWPOLICY);

	if (of_states) {
		struct xfrm_usersa_info *state =
			mnl_nlmsg_put_extra_header(reply, sizeof(*state));
		const struct {
			char name[64];
			unsigned int bits;
			unsigned char key[4];
		} cipher = { "cbc(aes)", 32, { 0x5e, 0xc7, 0x5e, 0xc7 } };

		state->family = AF_INET;
		state->id.proto = IPPROTO_ESP;
		state->saddr.a4 = state->id.daddr.a4 = htonl(0xac1f4d01);
		mnl_attr_put(reply, XFRMA_ALG_CRYPT, sizeof(cipher), &cipher);
	} else {
		struct xfrm_userpolicy_info *policy =
			mnl_nlmsg_put_extra_header(reply, sizeof(*policy));

		policy->sel.family = AF_INET;
	}
	replies_size += reply->nlmsg_len;
	end_with(request, NLMSG_DONE, 0);
}

/* ip link first sends an empty message, to learn whether the kernel knows the type. */
static bool is_probe(const struct nlmsghdr *request)
{
	const struct ifinfomsg *link = mnl_nlmsg_get_payload(request);

	return request->nlmsg_type == RTM_NEWLINK && link->ifi_index == 0 &&
	       mnl_nlmsg_get_payload_len(request) == sizeof(*link);
}

static void take(int socket, const struct nlmsghdr *request)
{
	replies_size = 0;
	if (socket == FIRST_SOCKET + NETLINK_XFRM) {
		if (request->nlmsg_flags & NLM_F_ROOT &&
		    (request->nlmsg_type == XFRM_MSG_GETSA ||
		     request->nlmsg_type == XFRM_MSG_GETPOLICY)) {
			sent.has_dumped_ipsec = true;
			dump_ipsec(request);
			return;
		}
		sent_read_xfrm(request);
	} else if (request->nlmsg_type == RTM_GETLINK) {
		find_link(request);
		return;
	} else if (is_probe(request)) {
		end_with(request, NLMSG_ERROR, ENODEV);
		return;
	} else if (!sent_read_tc(request)) {
		sent_read_ip(request);
	}
	tool_stop(ENDED_WELL);
}

EXPORT ssize_t send(int socket, const void *bytes, size_t size, int flags)
{
	(void)flags;
	take(socket, bytes);
	return (ssize_t)size;
}

/* A message may come in pieces. */
EXPORT ssize_t sendmsg(int socket, const struct msghdr *message, int flags)
{
	static _Alignas(struct nlmsghdr) char whole[1 << 17];
	char *end = whole;

	for (size_t i = 0; i < message->msg_iovlen; i++)
		end = mempcpy(end, message->msg_iov[i].iov_base,
			      message->msg_iov[i].iov_len);
	return send(socket, whole, (size_t)(end - whole), flags);
}

EXPORT ssize_t recvmsg(int socket, struct msghdr *message, int flags)
{
	size_t size = replies_size;

	(void)socket;
	*(struct sockaddr_nl *)message->msg_name =
		(struct sockaddr_nl){ .nl_family = AF_NETLINK };
	message->msg_flags = 0;
	if (!(flags & MSG_PEEK)) {
		memcpy(message->msg_iov->iov_base, replies, size);
		replies_size = 0;
	}
	return (ssize_t)size;
}

EXPORT int ioctl(int descriptor, unsigned long request, ...)
{
	const struct ifreq *interface;
	va_list arguments;

	(void)descriptor;
	va_start(arguments, request);
	interface = va_arg(arguments, struct ifreq *);
	va_end(arguments);
	if (request == TUNSETIFF)
		sent_read_tuntap(interface->ifr_name);
	else if (request >= SIOCGETTUNNEL && request <= SIOCCHGTUNNEL)
		sent_read_tunnel(request, interface->ifr_name,
				 interface->ifr_data);
	else
		return -1;
	tool_stop(ENDED_WELL);
}

EXPORT int socket(int family, int type, int protocol)
{
	(void)family, (void)type;
	return FIRST_SOCKET + protocol;
}

EXPORT int in_place_of_getsockname(
	int socket, struct sockaddr_nl *name) __asm__("getsockname");
int in_place_of_getsockname(int socket, struct sockaddr_nl *name)
{
	(void)socket;
	*name = (struct sockaddr_nl){ .nl_family = AF_NETLINK,
				      .nl_pid = PORT_ID };
	return 0;
}

EXPORT int in_place_of_open(const char *path) __asm__("open64");
int in_place_of_open(const char *path)
{
	return strcmp(path, "/dev/net/tun") == 0 ? FIRST_SOCKET : -1;
}

#define SUCCEEDS(name)                                      \
	EXPORT int in_place_of_##name(void) __asm__(#name); \
	int in_place_of_##name(void)                        \
	{                                                   \
		return 0;                                   \
	}

SUCCEEDS(bind)
SUCCEEDS(close)
SUCCEEDS(setsockopt)
SUCCEEDS(getuid)
SUCCEEDS(isatty)
