/* Tells when another program changes one of the daemon's tables. */
#include <arpa/inet.h>
#include <errno.h>
#include <netinet/in.h>
#include <stddef.h>
#include <string.h>
#include <sys/socket.h>

#include <linux/filter.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>

#include "daemon/linux/linux.h"
#include "daemon/linux/netlink.h"
#include "daemon/linux/nft/nft.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"

/* Tables, chains, rules, sets and elements all name their table in this one. */
#define TABLE_ATTRIBUTE NFTA_TABLE_NAME

static struct mnl_socket *events;
static bool is_changed[FILTER_TABLES];

static void note_message(const struct nlmsghdr *message)
{
	const struct nfgenmsg *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *found[TABLE_ATTRIBUTE + 1];
	char table[NFT_TABLE_MAXNAMELEN] = "";

	if (header->nfgen_family != NFPROTO_INET)
		return;
	netlink_attributes(message, sizeof(*header), found, TABLE_ATTRIBUTE);
	netlink_copy(found[TABLE_ATTRIBUTE], table, sizeof(table) - 1);
	for (size_t i = 0; i < FILTER_TABLES; i++)
		is_changed[i] |= !strcmp(filter_tables[i].name, table);
}

void nft_catch_up(void)
{
	bool lost = false;

	if (events)
		netlink_drain(events, note_message, &lost);
	if (lost)
		log_limited(
			"another program changed too much in nf_tables to follow; putting the daemon's tables back");
	for (unsigned int i = 0; i < FILTER_TABLES; i++) {
		if (is_changed[i])
			log_limited(
				"another program removed or changed the nf_tables table %s; putting it back",
				filter_tables[i].name);
		if (is_changed[i] || lost)
			events_tell(&(struct event){ .kind = EVENT_TABLE,
						     .index = i });
		is_changed[i] = false;
	}
}

static void on_event(struct watch *watch, uint32_t ready)
{
	(void)watch;
	(void)ready;
	nft_catch_up();
}

/* In the kernel, so that a large batch of our own cannot overrun the socket. */
static int ignore_own_changes(int fd)
{
	struct sock_filter steps[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS,
			 offsetof(struct nlmsghdr, nlmsg_pid)),
		BPF_JUMP(BPF_JMP | BPF_JEQ, ntohl(nft_port()), 0, 1),
		BPF_STMT(BPF_RET, 0),
		BPF_STMT(BPF_RET, UINT32_MAX),
	};
	struct sock_fprog filter = { sizeof(steps) / sizeof(*steps), steps };

	return setsockopt(fd, SOL_SOCKET, SO_ATTACH_FILTER, &filter,
			  sizeof(filter));
}

int nft_watch(void)
{
	static struct watch watch = { .ready = on_event };

	events = mnl_socket_open2(NETLINK_NETFILTER,
				  SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (!events)
		return -errno;
	watch.fd = mnl_socket_get_fd(events);
	if (ignore_own_changes(watch.fd) ||
	    mnl_socket_bind(events, 1U << (NFNLGRP_NFTABLES - 1),
			    MNL_SOCKET_AUTOPID))
		return -errno;
	return loop_watch(&watch, EPOLLIN);
}
