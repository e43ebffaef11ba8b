/* What the kernel's ARP and neighbour discovery say of a router. */
#include <errno.h>
#include <netinet/in.h>
#include <stddef.h>
#include <sys/socket.h>

#include <linux/filter.h>
#include <linux/neighbour.h>
#include <linux/rtnetlink.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/linux.h"
#include "daemon/linux/netlink.h"
#include "daemon/server/loop.h"

#define NEVER_ASKED (NUD_PERMANENT | NUD_NOARP)
#define HAS_ANSWERED \
	(NEVER_ASKED | NUD_REACHABLE | NUD_STALE | NUD_DELAY | NUD_PROBE)

static struct {
	struct mnl_socket *socket;
	struct watch watch;
} failures;

static void deliver(const struct nlmsghdr *message)
{
	const struct ndmsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *attributes[NDA_DST + 1];
	struct event event = { .kind = EVENT_NEIGHBOUR };
	struct path *address = &event.neighbour.address;

	netlink_attributes(message, sizeof(*header), attributes, NDA_DST);
	event.neighbour.ifindex = (unsigned int)header->ndm_ifindex;
	address->family = header->ndm_family;
	address->prefix_length = (uint8_t)(8 * address_size(address->family));
	netlink_copy(attributes[NDA_DST], address->destination,
		     sizeof(address->destination));
	events_tell(&event);
}

/* Lost events do no harm, since further traffic makes more. */
static void on_failure(struct watch *watch, uint32_t events)
{
	(void)watch;
	(void)events;
	netlink_drain(failures.socket, deliver, &(bool){ false });
}

/* Entries change their state all the time, so the kernel passes on only those that have failed. */
int neighbours_listen(void)
{
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS,
			 offsetof(struct nlmsghdr, nlmsg_type)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htons(RTM_NEWNEIGH), 0, 3),
		BPF_STMT(BPF_LD | BPF_H | BPF_ABS,
			 sizeof(struct nlmsghdr) +
				 offsetof(struct ndmsg, ndm_state)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, htons(NUD_FAILED), 0, 1),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog filter = { sizeof(code) / sizeof(*code), code };

	failures.socket =
		mnl_socket_open2(NETLINK_ROUTE, SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (!failures.socket)
		return -errno;
	failures.watch = (struct watch){ mnl_socket_get_fd(failures.socket),
					 on_failure };
	if (setsockopt(failures.watch.fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter,
		       sizeof(filter)) ||
	    mnl_socket_bind(failures.socket, RTMGRP_NEIGH, MNL_SOCKET_AUTOPID))
		return -errno;
	return loop_watch(&failures.watch, EPOLLIN);
}

static void read_state(const struct nlmsghdr *message, void *state)
{
	const struct ndmsg *header = mnl_nlmsg_get_payload(message);

	*(uint16_t *)state = header->ndm_state;
}

/* With `state` it reads the entry. Without, it uses the entry as a packet would. */
static int talk(const struct neighbour *neighbour, uint16_t *state)
{
	struct ndmsg header = { .ndm_family = neighbour->address.family,
				.ndm_ifindex = (int)neighbour->ifindex,
				.ndm_flags = state ? 0 : NTF_USE };
	struct netlink_request request;
	struct nlmsghdr *message = netlink_begin(
		&request, state ? RTM_GETNEIGH : RTM_NEWNEIGH,
		state ? 0 : NLM_F_CREATE, &header, sizeof(header));

	mnl_attr_put(message, NDA_DST, address_size(header.ndm_family),
		     neighbour->address.destination);
	return netlink_talk(NETLINK_ROUTE, message, state ? read_state : NULL,
			    state);
}

/* Using a permanent entry would make it an ordinary one. */
bool neighbour_check(const struct neighbour *neighbour)
{
	uint16_t state = NUD_NONE;
	int error = talk(neighbour, &state);

	if (error && error != -ENOENT)
		return true;
	if (!(state & NEVER_ASKED))
		talk(neighbour, NULL);
	return state & HAS_ANSWERED;
}
