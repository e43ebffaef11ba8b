#include "tests/soak/taps.h"

#include "tests/soak/sockets.h"

#include <err.h>
#include <errno.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <string.h>
#include <unistd.h>

#define TAP_COUNT (sizeof(taps) / sizeof(*taps))

/* Linux 5.19 has it, and the C library's headers may not. */
#ifndef SO_RCVMARK
#define SO_RCVMARK 75
#endif

/* A raw socket gets a copy of each packet after the last of the input hooks. */
static struct tap {
	int domain, protocol, fd;
} taps[] = {
	{ AF_PACKET, ETH_P_ALL, 0 },  { AF_INET, IPPROTO_TCP, 0 },
	{ AF_INET, IPPROTO_UDP, 0 },  { AF_INET6, IPPROTO_TCP, 0 },
	{ AF_INET6, IPPROTO_UDP, 0 },
};

union sender {
	struct sockaddr_ll link;
	struct sockaddr_in6 ipv6;
};

void taps_open(void)
{
	for (struct tap *tap = taps; tap < taps + TAP_COUNT; tap++) {
		int protocol = tap->protocol;

		if (tap->fd)
			close(tap->fd);
		if (tap->domain == AF_PACKET)
			protocol = htons((uint16_t)protocol);
		tap->fd = socket_open(DEVICE, tap->domain, SOCK_RAW, protocol);
		socket_set(tap->fd, SOL_SOCKET, SO_RCVBUF, 1 << 20);
		socket_set(tap->fd, SOL_SOCKET, SO_RCVMARK, 1);
		if (tap->domain != AF_INET6)
			continue;
		socket_set(tap->fd, IPPROTO_IPV6, IPV6_RECVTCLASS, 1);
		socket_set(tap->fd, IPPROTO_IPV6, IPV6_RECVHOPLIMIT, 1);
	}
}

static void read_ipv4(struct packet *packet)
{
	struct iphdr header;
	size_t size;

	if (packet->rest_size < sizeof(header))
		return;
	memcpy(&header, packet->rest, sizeof(header));
	size = (size_t)header.ihl * 4;
	if (packet->rest_size < size)
		return;
	packet->family = AF_INET;
	memcpy(packet->source, &header.saddr, 4);
	memcpy(packet->destination, &header.daddr, 4);
	packet->protocol = header.protocol;
	packet->traffic_class = header.tos;
	packet->hop_limit = header.ttl;
	packet->rest += size;
	packet->rest_size -= size;
}

static void read_ipv6(struct packet *packet)
{
	struct ip6_hdr header;

	if (packet->rest_size < sizeof(header))
		return;
	memcpy(&header, packet->rest, sizeof(header));
	packet->family = AF_INET6;
	memcpy(packet->source, &header.ip6_src, 16);
	memcpy(packet->destination, &header.ip6_dst, 16);
	packet->protocol = header.ip6_nxt;
	packet->traffic_class = (uint8_t)(ntohl(header.ip6_flow) >> 20);
	packet->hop_limit = header.ip6_hlim;
	packet->rest += sizeof(header);
	packet->rest_size -= sizeof(header);
}

static void read_frame(struct packet *packet, const struct sockaddr_ll *link)
{
	struct ethhdr header = { 0 };
	size_t size =
		packet->rest_size < ETH_HLEN ? packet->rest_size : ETH_HLEN;

	memcpy(&header, packet->rest, size);
	packet->rest += size;
	packet->rest_size -= size;
	packet->passing =
		link->sll_pkttype == PACKET_OUTGOING ? LEAVING : ARRIVING;
	packet->interface = (unsigned int)link->sll_ifindex;
	memcpy(packet->sender, header.h_source, sizeof(packet->sender));
	if (header.h_proto == htons(ETH_P_IP))
		read_ipv4(packet);
	else if (header.h_proto == htons(ETH_P_IPV6))
		read_ipv6(packet);
}

static void read_control(struct packet *packet, struct msghdr *message)
{
	for (struct cmsghdr *control = CMSG_FIRSTHDR(message); control;
	     control = CMSG_NXTHDR(message, control)) {
		uint32_t value;

		memcpy(&value, CMSG_DATA(control), sizeof(value));
		if (control->cmsg_level == SOL_SOCKET)
			packet->mark = value;
		else if (control->cmsg_type == IPV6_TCLASS)
			packet->traffic_class = (uint8_t)value;
		else if (control->cmsg_type == IPV6_HOPLIMIT)
			packet->hop_limit = (uint8_t)value;
	}
}

static bool read_tap(const struct tap *tap, struct packet *packet)
{
	static uint8_t bytes[2048];
	_Alignas(struct cmsghdr) char control[256];
	union sender sender;
	struct iovec data = { bytes, sizeof(bytes) };
	struct msghdr message = { .msg_name = &sender,
				  .msg_namelen = sizeof(sender),
				  .msg_iov = &data,
				  .msg_iovlen = 1,
				  .msg_control = control,
				  .msg_controllen = sizeof(control) };
	ssize_t size = recvmsg(tap->fd, &message, 0);

	if (size < 0 && errno == EAGAIN)
		return false;
	if (size < 0)
		err(2, "cannot read a tap");
	*packet = (struct packet){ .passing = DELIVERED,
				   .rest = bytes,
				   .rest_size = (size_t)size };
	read_control(packet, &message);
	if (tap->domain == AF_PACKET) {
		read_frame(packet, &sender.link);
	} else if (tap->domain == AF_INET) {
		read_ipv4(packet);
	} else {
		/* A raw IPv6 socket gets no header. */
		packet->family = AF_INET6;
		packet->protocol = (uint8_t)tap->protocol;
		memcpy(packet->source, &sender.ipv6.sin6_addr, 16);
	}
	return true;
}

bool taps_next(struct packet *packet)
{
	static size_t current;

	for (; current < TAP_COUNT; current++)
		if (read_tap(&taps[current], packet))
			return true;
	current = 0;
	return false;
}
