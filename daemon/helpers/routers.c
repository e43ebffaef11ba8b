/* netutilsd-routers: reads router advertisements from a raw socket, and tells the daemon what they say. */
#include <err.h>
#include <netinet/in.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/helpers/confined.h"
#include "daemon/kernel/advertisement.h"

/* The socket has a control message for the hop limit, and another if the packet came in fragments. */
static bool came_whole_from_link(const struct msghdr *message)
{
	const struct cmsghdr *control = CMSG_FIRSTHDR(message);
	int hops = 0;

	if (control && control->cmsg_type == IPV6_HOPLIMIT)
		memcpy(&hops, (const char *)control + CMSG_LEN(0),
		       sizeof(hops));
	/* There is room for only the first. A fragment could hide from a switch's guard (RFC 6980). */
	return hops == ON_LINK_HOPS &&
	       !(message->msg_flags & (MSG_TRUNC | MSG_CTRUNC));
}

static bool receive(struct heard_advertisement *heard)
{
	_Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
	uint8_t bytes[4096];
	struct sockaddr_in6 from = { 0 };
	struct iovec data = { bytes, sizeof(bytes) };
	struct msghdr message = { .msg_name = &from,
				  .msg_namelen = sizeof(from),
				  .msg_iov = &data,
				  .msg_iovlen = 1,
				  .msg_control = control,
				  .msg_controllen = sizeof(control) };
	ssize_t size = recvmsg(ROUTERS_SOCKET_FD, &message, 0);

	heard->ifindex = from.sin6_scope_id;
	return size > 0 && IN6_IS_ADDR_LINKLOCAL(&from.sin6_addr) &&
	       came_whole_from_link(&message) &&
	       advertisement_read(bytes, (size_t)size, &heard->advertisement);
}

/* The daemon sends nothing, so an event on its socket is its end. */
int main(void)
{
	struct pollfd fds[] = { { ROUTERS_DAEMON_FD, POLLIN, 0 },
				{ ROUTERS_SOCKET_FD, POLLIN, 0 } };
	struct heard_advertisement heard = { 0 };

	become_confined(CONFINED_ROUTERS);
	while (poll(fds, 2, -1) > 0 && !fds[0].revents &&
	       fds[1].revents == POLLIN)
		if (receive(&heard) &&
		    write(ROUTERS_DAEMON_FD, &heard, sizeof(heard)) < 0)
			break;
	if ((fds[0].revents | fds[1].revents) & POLLNVAL)
		errx(2, "this program is for netutilsd to start");
	_exit(EXIT_SUCCESS);
}
