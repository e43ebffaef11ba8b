/* Tells when a link sends. Nothing is ever read from the socket. */
#include <errno.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <linux/filter.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>

#include "daemon/kernel/kernel.h"

/* A bare ACK is this long, and so is a neighbour solicitation. Neither is new traffic. */
#define BARE_IPV4_BYTES 52
#define BARE_IPV6_BYTES 72

#define LOAD(field) \
	BPF_STMT(BPF_LD | BPF_W | BPF_ABS, (uint32_t)SKF_AD_OFF + (field))
#define IF(test, value, if_so, if_not) \
	BPF_JUMP(BPF_JMP | (test) | BPF_K, value, if_so, if_not)

int link_open_tap(unsigned int ifindex)
{
	struct sock_filter code[] = {
		LOAD(SKF_AD_PKTTYPE),
		IF(BPF_JEQ, PACKET_OUTGOING, 0, 8),
		LOAD(SKF_AD_PROTOCOL),
		IF(BPF_JEQ, ETH_P_IP, 0, 2),
		BPF_STMT(BPF_LD | BPF_W | BPF_LEN, 0),
		IF(BPF_JGT, BARE_IPV4_BYTES, 3, 4),
		IF(BPF_JEQ, ETH_P_IPV6, 0, 3),
		BPF_STMT(BPF_LD | BPF_W | BPF_LEN, 0),
		IF(BPF_JGT, BARE_IPV6_BYTES, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, 1),
		BPF_STMT(BPF_RET | BPF_K, 0),
	};
	struct sock_fprog filter = { sizeof(code) / sizeof(*code), code };
	struct sockaddr_ll link = { .sll_family = AF_PACKET,
				    .sll_protocol = htons(ETH_P_ALL),
				    .sll_ifindex = (int)ifindex };
	int fd = socket(AF_PACKET, SOCK_DGRAM | SOCK_CLOEXEC, 0), error;

	if (fd < 0)
		return -errno;
	if (!setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter,
			sizeof(filter)) &&
	    !bind(fd, (struct sockaddr *)&link, sizeof(link)))
		return fd;
	error = -errno;
	link_close_tap(fd);
	return error;
}

struct closing {
	struct job job; /* first, so that a job is its closing */
	int fd;
};

static void close_socket(struct job *job)
{
	close(((struct closing *)job)->fd);
}

static void free_closing(struct job *job)
{
	free(job);
}

/* The kernel waits for every processor when such a socket is closed. */
void link_close_tap(int fd)
{
	struct closing *closing = malloc(sizeof(*closing));

	if (!closing) {
		close(fd);
		return;
	}
	*closing = (struct closing){ { close_socket, free_closing, NULL }, fd };
	worker_add(LANE_CONNECTIONS, &closing->job);
}
