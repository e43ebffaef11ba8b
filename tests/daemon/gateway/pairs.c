/*
 * netd-pairs ROUND MILLISECONDS ASKERS: sends UDP from each source to each target of reach.test, and
 * prints "FAMILY SOURCE TARGET PLACE SENDER" for each packet that comes out anywhere. SENDER
 * is `own` if it still has a far end's address. It waits that long for the
 * resolver to pass on, or to answer, the queries of the sources in ASKERS.
 */
#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/fsuid.h>
#include <unistd.h>

#include <linux/if_ether.h>
#include <linux/if_packet.h>

#define COUNT(array) (sizeof(array) / sizeof(*(array)))
#define PORT 7009
#define FIRST_SOURCE_PORT 20000
#define DNS_HEADER 12

/* A far end has the address .1 of its number, this host has .2, and an uplink's router .254. */
static const char *const links[] = { "wlan0", "rmnet0", "wg0",	"lan0",
				     "lan1",  "eth1",	"eth2", "tun9" };

static const struct source {
	const char *name, *device;
	uid_t uid; /* 0 for the far end of that name */
} sources[] = {
	{ "user", NULL, 1001 },	 { "bound", "wlan0", 1001 },
	{ "other", NULL, 1002 }, { "lan0", NULL, 0 },
	{ "lan1", NULL, 0 },	 { "eth1", NULL, 0 },
	{ "eth2", NULL, 0 },	 { "wlan0", NULL, 0 },
	{ "wg0", NULL, 0 },
};

static const struct target {
	const char *name, *addresses[2];
	uint16_t port;
	const char *only; /* the sources that ask it, if not all */
} targets[] = {
	{ "internet", { "198.51.100.1", "2001:db8:ffff::1" }, PORT, NULL },
	{ "wlan0", { "10.1.0.1", "2001:db8:1::1" }, PORT, NULL },
	{ "rmnet0", { "10.2.0.1", "2001:db8:2::1" }, PORT, NULL },
	{ "router", { "10.2.0.254", "2001:db8:2::254" }, PORT, NULL },
	{ "wg0", { "10.3.0.1", "2001:db8:3::1" }, PORT, NULL },
	{ "lan0", { "10.4.0.1", "2001:db8:4::1" }, PORT, NULL },
	{ "lan1", { "10.5.0.1", "2001:db8:5::1" }, PORT, NULL },
	{ "eth1", { "10.6.0.1", "2001:db8:6::1" }, PORT, NULL },
	{ "eth2", { "10.7.0.1", "2001:db8:7::1" }, PORT, NULL },
	{ "at-wg0",
	  { "10.3.0.2", "2001:db8:3::2" },
	  PORT,
	  "lan0 lan1 eth1 wlan0 wg0" },
	{ "at-lan0",
	  { "10.4.0.2", "2001:db8:4::2" },
	  PORT,
	  "lan0 lan1 eth1 wlan0 wg0" },
	{ "published", { "10.4.0.2", "2001:db8:4::2" }, 8080, "lan0 wlan0" },
	{ "cache", { "127.0.0.53", NULL }, 53, "user other" },
	{ "names", { "127.0.0.55", NULL }, 53, "user other" },
	{ "names", { "10.4.0.2", "2001:db8:4::2" }, 53, "lan0 wlan0" },
	{ "names", { "10.5.0.2", "2001:db8:5::2" }, 53, "lan1" },
};

/* The far ends' sniffers come first, then this host's two listeners, then the open queries. */
#define LISTENERS (COUNT(links) + 2)
static struct pollfd fds[LISTENERS + 16];
static char open_queries[COUNT(fds)][64];
static size_t fd_count, open_count;
static char round_start[32];
static const char *askers;

static void enter(const char *name)
{
	char path[64];
	int fd;

	snprintf(path, sizeof(path), "/run/netns/%s", name);
	fd = open(path, O_RDONLY);
	if (fd < 0 || setns(fd, CLONE_NEWNET))
		err(2, "%s", path);
	close(fd);
}

static void watch(int fd)
{
	if (fd < 0 || fd_count == COUNT(fds))
		err(2, "socket");
	setsockopt(fd, SOL_SOCKET, SO_RCVBUFFORCE, &(int){ 1 << 22 },
		   sizeof(int));
	fds[fd_count++] = (struct pollfd){ fd, POLLIN, 0 };
}

/* NULL is any address. */
static struct sockaddr_in6 address_of(bool is_ipv6, const char *text,
				      uint16_t port)
{
	struct sockaddr_in6 address = { .sin6_family = AF_INET6,
					.sin6_port = htons(port) };
	char mapped[INET6_ADDRSTRLEN];

	snprintf(mapped, sizeof(mapped), "%s%s",
		 is_ipv6 ? "" : "::ffff:", text ? text : "::");
	inet_pton(AF_INET6, mapped, &address.sin6_addr);
	return address;
}

static int bound_socket(struct sockaddr_in6 address)
{
	int fd = socket(AF_INET6, SOCK_DGRAM | SOCK_NONBLOCK, 0);

	if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof(address)))
		err(2, "bind");
	return fd;
}

/* Each packet is a DNS query for the name of its pair. */
static size_t write_query(const char *label, char query[128])
{
	size_t length = strlen(label);

	memset(query, 0, 128);
	query[2] = query[5] = 1;
	query[DNS_HEADER] = (char)length;
	memcpy(query + DNS_HEADER + 1, label, length + 1);
	query[DNS_HEADER + length + 3] = query[DNS_HEADER + length + 5] = 1;
	return DNS_HEADER + length + 6;
}

/*
 * A pair keeps its port, so its flow may be older than the configuration. The kernel drops one
 * packet of a flow whose way has changed, so each is sent twice.
 */
static void probe(const struct source *source, const struct target *target,
		  bool is_ipv6)
{
	struct sockaddr_in6 to =
		address_of(is_ipv6, target->addresses[is_ipv6], target->port);
	size_t pair = (size_t)(source - sources) * COUNT(targets) +
		      (size_t)(target - targets);
	char label[64], query[128];
	bool is_sent;
	size_t size;
	int fd;

	snprintf(label, sizeof(label), "%s%d_%s_%s", round_start,
		 is_ipv6 ? 6 : 4, source->name, target->name);
	size = write_query(label, query);
	setfsuid(source->uid);
	fd = bound_socket(
		address_of(true, NULL,
			   (uint16_t)(FIRST_SOURCE_PORT + 2 * pair + is_ipv6)));
	setfsuid(0);
	if (source->device)
		setsockopt(fd, SOL_SOCKET, SO_BINDTODEVICE, source->device,
			   (socklen_t)strlen(source->device));
	is_sent = !connect(fd, (struct sockaddr *)&to, sizeof(to)) &&
		  write(fd, query, size) > 0;
	is_sent &= write(fd, query, size) > 0;
	if (!is_sent || strcmp(target->name, "names") != 0 ||
	    !strstr(askers, source->name)) {
		close(fd);
		return;
	}
	memcpy(open_queries[fd_count], label, sizeof(label));
	watch(fd);
	open_count++;
}

static void probe_from(const struct source *source)
{
	enter(source->uid ? "home" : source->name);
	for (const struct target *target = targets;
	     target < targets + COUNT(targets); target++)
		for (int is_ipv6 = 0; is_ipv6 < 2; is_ipv6++)
			if (target->addresses[is_ipv6] &&
			    strcmp(target->name, source->name) != 0 &&
			    (!target->only ||
			     strstr(target->only, source->name)))
				probe(source, target, is_ipv6);
}

static void close_query(size_t at)
{
	open_count -= fds[at].fd >= 0;
	fds[at].fd = -1;
}

static void report(char *label, const char *place, bool has_own_address)
{
	for (size_t at = LISTENERS; at < fd_count; at++)
		if (!strcmp(open_queries[at], label))
			close_query(at);
	for (char *c = label; *c; c++)
		if (*c == '_')
			*c = ' ';
	printf("%s %s %s\n", label + strlen(round_start), place,
	       has_own_address ? "own" : "host's");
}

/* It passes over errors, which quote a packet, and over the resolver's answers. */
static void read_packets(size_t at)
{
	unsigned char bytes[512] = "";
	struct sockaddr_ll from = { 0 };
	ssize_t size;

	while ((size = recvfrom(fds[at].fd, bytes, sizeof(bytes) - 1, 0,
				(struct sockaddr *)&from,
				&(socklen_t){ sizeof(from) })) > 0) {
		char *label = memmem(bytes, (size_t)size, round_start,
				     strlen(round_start));
		bool is_ipv6 = bytes[0] >> 4 == 6;

		if (!label || label[2 - DNS_HEADER - 1] & 0x80)
			continue;
		if (at >= COUNT(links))
			report(label, "host", false);
		else if (from.sll_pkttype != PACKET_OUTGOING &&
			 bytes[is_ipv6 ? 6 : 9] == IPPROTO_UDP)
			report(label, links[at], bytes[is_ipv6 ? 23 : 15] == 1);
	}
}

int main(int argc, char **argv)
{
	if (argc != 4)
		errx(2, "usage: netd-pairs ROUND MILLISECONDS ASKERS");
	askers = argv[3];
	snprintf(round_start, sizeof(round_start), "round%s_", argv[1]);
	for (size_t i = 0; i < COUNT(links); i++) {
		enter(links[i]);
		watch(socket(AF_PACKET, SOCK_DGRAM | SOCK_NONBLOCK,
			     htons(ETH_P_ALL)));
	}
	enter("home");
	watch(bound_socket(address_of(true, NULL, PORT)));
	watch(bound_socket(address_of(false, "127.0.0.53", 53)));
	for (size_t i = 0; i < COUNT(sources); i++)
		probe_from(&sources[i]);
	while (poll(fds, fd_count,
		    open_count ? (int)strtol(argv[2], NULL, 10) : 20) > 0) {
		for (size_t at = 0; at < fd_count; at++) {
			if (fds[at].revents && at < LISTENERS)
				read_packets(at);
			else if (fds[at].revents)
				close_query(at);
		}
	}
	return 0;
}
