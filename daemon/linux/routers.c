/*
 * Hears router advertisements on a raw socket. The kernel's own reports would not
 * do: it makes none where systemd-networkd or dhcpcd handles advertisements.
 */
#include <errno.h>
#include <netinet/icmp6.h>
#include <string.h>
#include <sys/socket.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/linux.h"
#include "daemon/server/loop.h"

/* No router lowers it, so a packet that has it comes from the link. */
#define ON_LINK_HOPS 255

static void on_packet(struct watch *watch, uint32_t events);

static struct watch listener = { .fd = -1, .ready = on_packet };

static int hop_limit_of(struct msghdr *message)
{
	const struct cmsghdr *control = CMSG_FIRSTHDR(message);
	int hops = 0;

	if (control && control->cmsg_type == IPV6_HOPLIMIT)
		memcpy(&hops, (const char *)control + CMSG_LEN(0),
		       sizeof(hops));
	return hops;
}

static void on_packet(struct watch *watch, uint32_t events)
{
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
	uint8_t bytes[4096];
	struct event event = { .kind = EVENT_ADVERTISEMENT };
	struct sockaddr_in6 from;
	struct iovec data = { bytes, sizeof(bytes) };
	struct msghdr message = { .msg_name = &from,
				  .msg_namelen = sizeof(from),
				  .msg_iov = &data,
				  .msg_iovlen = 1,
				  .msg_control = control,
				  .msg_controllen = sizeof(control) };
	ssize_t size = recvmsg(watch->fd, &message, 0);

	(void)events;
	if (size <= 0 || message.msg_flags & MSG_TRUNC ||
	    !IN6_IS_ADDR_LINKLOCAL(&from.sin6_addr) ||
	    hop_limit_of(&message) != ON_LINK_HOPS ||
	    !advertisement_read(bytes, (size_t)size, &event.advertisement))
		return;
	/* The kernel has made its routes of the advertisement by now. */
	events_catch_up();
	event.index = from.sin6_scope_id;
	events_tell(&event);
}

int routers_listen(void)
{
	int fd = socket(AF_INET6, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC,
			IPPROTO_ICMPV6);
	int on = 1, hops = ON_LINK_HOPS;
	struct icmp6_filter filter;

	if (fd < 0)
		return -errno;
	listener.fd = fd;
	memset(&filter, 0xff, sizeof(filter));
	ICMP6_FILTER_SETPASS(ND_ROUTER_ADVERT, &filter);
	if (setsockopt(fd, IPPROTO_ICMPV6, ICMP6_FILTER, &filter,
		       sizeof(filter)) ||
	    setsockopt(fd, IPPROTO_IPV6, IPV6_RECVHOPLIMIT, &on, sizeof(on)) ||
	    setsockopt(fd, IPPROTO_IPV6, IPV6_UNICAST_HOPS, &hops,
		       sizeof(hops)))
		return -errno;
	return loop_watch(&listener, EPOLLIN);
}

int routers_solicit(unsigned int ifindex, const uint8_t router[16])
{
	struct nd_router_solicit message = { .nd_rs_type = ND_ROUTER_SOLICIT };
	struct sockaddr_in6 to = { .sin6_family = AF_INET6,
				   .sin6_scope_id = ifindex };

	memcpy(&to.sin6_addr, router, sizeof(to.sin6_addr));
	if (sendto(listener.fd, &message, sizeof(message), 0,
		   (struct sockaddr *)&to, sizeof(to)) < 0)
		return -errno;
	return 0;
}
