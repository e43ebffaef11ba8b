#include <arpa/inet.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/tcp.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/net_id.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/kernel/kernel.h"

#define HOPS 64

static uint32_t add_words(uint32_t sum, const void *bytes, size_t size)
{
	const uint8_t *each = bytes;

	for (size_t i = 0; i < size; i += 2)
		sum += (uint32_t)each[i] << 8 | each[i + 1];
	return sum;
}

/* Connection tracking starts no flow for a SYN-ACK. */
static struct tcphdr make_segment(const struct masqueraded *flow)
{
	struct tcphdr segment = { .th_sport = flow->server_port,
				  .th_dport = flow->client_port,
				  .th_off = sizeof(segment) / 4,
				  .th_flags = TH_SYN | TH_ACK };
	uint32_t sum = IPPROTO_TCP + sizeof(segment);

	sum = add_words(sum, flow->server, sizeof(flow->server));
	sum = add_words(sum, flow->client, sizeof(flow->client));
	sum = add_words(sum, &segment, sizeof(segment));
	while (sum > UINT16_MAX)
		sum = (sum & UINT16_MAX) + (sum >> 16);
	segment.th_sum = htons((uint16_t)~sum);
	return segment;
}

/* The kernel fills in the length and the checksum of the header. */
static void send_ipv4(int fd, const struct masqueraded *flow)
{
	struct sockaddr_in to = { .sin_family = AF_INET };
	struct {
		struct ip header;
		struct tcphdr segment;
	} packet = { .header = { .ip_v = 4,
				 .ip_hl = sizeof(struct ip) / 4,
				 .ip_ttl = HOPS,
				 .ip_p = IPPROTO_TCP },
		     .segment = make_segment(flow) };

	memcpy(&to.sin_addr, flow->client, sizeof(to.sin_addr));
	memcpy(&packet.header.ip_src, flow->server, sizeof(to.sin_addr));
	packet.header.ip_dst = to.sin_addr;
	sendto(fd, &packet, sizeof(packet), 0, (struct sockaddr *)&to,
	       sizeof(to));
}

static void send_ipv6(int fd, const struct masqueraded *flow)
{
	struct sockaddr_in6 to = { .sin6_family = AF_INET6 };
	struct {
		struct ip6_hdr header;
		struct tcphdr segment;
	} packet = { .segment = make_segment(flow) };

	memcpy(&to.sin6_addr, flow->client, sizeof(to.sin6_addr));
	packet.header.ip6_vfc = 6 << 4;
	packet.header.ip6_plen = htons(sizeof(packet.segment));
	packet.header.ip6_nxt = IPPROTO_TCP;
	packet.header.ip6_hlim = HOPS;
	memcpy(&packet.header.ip6_src, flow->server, sizeof(to.sin6_addr));
	packet.header.ip6_dst = to.sin6_addr;
	sendto(fd, &packet, sizeof(packet), 0, (struct sockaddr *)&to,
	       sizeof(to));
}

/* The mark keeps the packet on the local network. */
void challenge_client(const struct masqueraded *flow)
{
	uint32_t mark = NET_ID_LOCAL | MARK_INCOMING | PERMISSION_SYSTEM;
	int fd = socket(flow->family, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC,
			IPPROTO_RAW);

	if (fd < 0)
		return;
	if (!setsockopt(fd, SOL_SOCKET, SO_MARK, &mark, sizeof(mark))) {
		if (flow->family == AF_INET)
			send_ipv4(fd, flow);
		else
			send_ipv6(fd, flow);
	}
	close(fd);
}
