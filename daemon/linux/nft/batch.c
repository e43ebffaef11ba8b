#include <errno.h>
#include <limits.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <sys/socket.h>

#include <libmnl/libmnl.h>
#include <libnftnl/chain.h>
#include <libnftnl/common.h>
#include <libnftnl/table.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>

#include "daemon/linux/nft/nft.h"

#define MESSAGE_ROOM (UINT16_MAX + 4096)
#define USUAL_CAPACITY ((size_t)128 * 1024)

/* It stays open, because a locked table belongs to it. */
static struct mnl_socket *changes;

static struct {
	char *bytes;
	size_t capacity;
	size_t last; /* where the message that is being written starts */
	bool started;
	const char *table;
	int error;
} batch;

static int open_socket(void)
{
	int on = 1, error;

	if (changes)
		return 0;
	changes = mnl_socket_open2(NETLINK_NETFILTER,
				   SOCK_CLOEXEC | SOCK_NONBLOCK);
	if (!changes)
		return -errno;
	if (!mnl_socket_bind(changes, 0, MNL_SOCKET_AUTOPID) &&
	    !mnl_socket_setsockopt(changes, NETLINK_CAP_ACK, &on, sizeof(on)))
		return 0;
	error = -errno;
	mnl_socket_close(changes);
	changes = NULL;
	return error;
}

uint32_t nft_port(void)
{
	return open_socket() ? 0 : mnl_socket_get_portid(changes);
}

static size_t batch_length(void)
{
	const struct nlmsghdr *last;

	if (!batch.bytes || !batch.started)
		return 0;
	last = (void *)(batch.bytes + batch.last);
	return batch.last + NLMSG_ALIGN(last->nlmsg_len);
}

static char *next_place(void)
{
	size_t length = batch_length();

	if (!batch.error && length + MESSAGE_ROOM > batch.capacity) {
		size_t capacity = 2 * length + USUAL_CAPACITY;
		char *bytes = realloc(batch.bytes, capacity);

		if (bytes) {
			batch.bytes = bytes;
			batch.capacity = capacity;
		} else {
			nft_out_of_memory();
		}
	}
	if (batch.error)
		return NULL;
	batch.last = length;
	batch.started = true;
	return batch.bytes + length;
}

struct nlmsghdr *nft_message(uint16_t type, uint16_t flags)
{
	char *place = next_place();

	if (!place)
		return NULL;
	return nftnl_nlmsg_build_hdr(place, type, NFPROTO_INET, flags, 0);
}

void nft_out_of_memory(void)
{
	batch.error = -ENOMEM;
}

void nft_begin(void)
{
	char *place;

	batch.started = false;
	batch.error = open_socket();
	place = next_place();
	if (place)
		nftnl_batch_begin(place, 0);
}

/* The kernel has worked the batch off by now, and answers only what it refused. */
static int read_first_error(void)
{
	static _Alignas(struct nlmsghdr) char bytes[4096];
	const struct nlmsghdr *reply = (void *)bytes;
	const struct nlmsgerr *outcome = mnl_nlmsg_get_payload(reply);
	bool overflowed = false;
	int error = 0;

	for (;;) {
		ssize_t got =
			mnl_socket_recvfrom(changes, bytes, sizeof(bytes));

		if (got < 0 && errno == ENOBUFS)
			overflowed = true;
		else if (got < 0)
			break;
		else if (!error && reply->nlmsg_type == NLMSG_ERROR)
			error = outcome->error;
	}
	if (!error && errno != EAGAIN)
		return -errno;
	return !error && overflowed ? -ENOBUFS : error;
}

/* A batch is one datagram. If this fails, sending says that it is too long. */
static void make_room_to_send(size_t length)
{
	int fd = mnl_socket_get_fd(changes);
	int size = length < INT_MAX ? (int)length : INT_MAX;

	if (length > USUAL_CAPACITY &&
	    setsockopt(fd, SOL_SOCKET, SO_SNDBUFFORCE, &size, sizeof(size)))
		setsockopt(fd, SOL_SOCKET, SO_SNDBUF, &size, sizeof(size));
}

static int send_batch(void)
{
	size_t length = batch_length();

	if (batch.error)
		return batch.error;
	make_room_to_send(length);
	if (mnl_socket_sendto(changes, batch.bytes, length) < 0)
		return -errno;
	return read_first_error();
}

/* The kernel takes back a batch that has no end. */
int nft_check(void)
{
	int error = send_batch();

	if (batch.capacity > 2 * USUAL_CAPACITY) {
		free(batch.bytes);
		batch.bytes = NULL;
		batch.capacity = 0;
	}
	return error;
}

int nft_commit(void)
{
	char *place = next_place();

	if (place)
		nftnl_batch_end(place, 0);
	return nft_check();
}

void nft_use_table(const char *name)
{
	batch.table = name;
}

const char *nft_table(void)
{
	return batch.table;
}

/* Without `flags`, a table that is there keeps its own. */
static void put_table(uint16_t type, const uint32_t *flags)
{
	struct nftnl_table *table = nftnl_table_alloc();
	struct nlmsghdr *message = nft_message(type, 0);

	if (table && message &&
	    !nftnl_table_set_str(table, NFTNL_TABLE_NAME, batch.table)) {
		if (flags)
			nftnl_table_set_u32(table, NFTNL_TABLE_FLAGS, *flags);
		nftnl_table_nlmsg_build_payload(message, table);
	} else if (message) {
		nft_out_of_memory();
	}
	if (table)
		nftnl_table_free(table);
}

void nft_add_table(bool locked)
{
	uint32_t flags = locked ? NFT_TABLE_F_OWNER : 0;

	put_table(NFT_MSG_NEWTABLE, &flags);
}

void nft_remove_table(void)
{
	put_table(NFT_MSG_NEWTABLE, NULL);
	put_table(NFT_MSG_DELTABLE, NULL);
}

static int describe_chain(struct nftnl_chain *chain, const char *name,
			  const struct term *hook)
{
	static const char *const types[] = { [HOOK_FILTERS] = "filter",
					     [HOOK_REROUTES] = "route",
					     [HOOK_TRANSLATES] = "nat" };

	if (nftnl_chain_set_str(chain, NFTNL_CHAIN_TABLE, batch.table) ||
	    nftnl_chain_set_str(chain, NFTNL_CHAIN_NAME, name))
		return -1;
	if (!hook)
		return 0;
	nftnl_chain_set_u32(chain, NFTNL_CHAIN_HOOKNUM, hook->field);
	nftnl_chain_set_s32(chain, NFTNL_CHAIN_PRIO, (int32_t)hook->value);
	nftnl_chain_set_u32(chain, NFTNL_CHAIN_POLICY, NF_ACCEPT);
	return nftnl_chain_set_str(chain, NFTNL_CHAIN_TYPE, types[hook->mask]);
}

static void put_chain(uint16_t type, const char *name, const struct term *hook)
{
	struct nftnl_chain *chain = nftnl_chain_alloc();
	struct nlmsghdr *message = nft_message(type, 0);

	if (chain && message && !describe_chain(chain, name, hook))
		nftnl_chain_nlmsg_build_payload(message, chain);
	else if (message)
		nft_out_of_memory();
	if (chain)
		nftnl_chain_free(chain);
}

void nft_add_chain(const struct term *chain)
{
	put_chain(NFT_MSG_NEWCHAIN, (const char *)chain->bytes,
		  chain->op == OP_HOOK ? chain : NULL);
}

void nft_remove_chain(const char *name)
{
	put_chain(NFT_MSG_DELCHAIN, name, NULL);
}

void nft_remove_rules(void)
{
	struct nlmsghdr *message = nft_message(NFT_MSG_DELRULE, 0);

	if (message)
		mnl_attr_put_strz(message, NFTA_RULE_TABLE, batch.table);
}
