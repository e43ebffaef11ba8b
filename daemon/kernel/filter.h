/*
 * A packet filter's table as a value: an array of terms, whose bytes compare. Each rule
 * reads as in nft(8), with its conditions first and its actions last.
 */
#ifndef DAEMON_KERNEL_FILTER_H
#define DAEMON_KERNEL_FILTER_H

#include <netinet/in.h>
#include <netinet/tcp.h>

#include <linux/netfilter/nf_conntrack_common.h>

#include "base/array.h"
#include "daemon/kernel/route.h"

enum filter_table {
	FILTER_GUARD, /* keeps uids in and out of VPNs and restricted networks */
	FILTER_REACH, /* decides who may reach what */
	FILTER_SHARE, /* masquerades for clients */
	FILTER_CLAT, /* keeps a translator's IPv6 between its two interfaces */
	FILTER_NAMES, /* stamps DNS queries with their network */
	FILTER_QUOTA, /* closes a spent interface */
	FILTER_TUNNEL, /* steers tunnels and port forwards, and refuses dead IPv6 */
	FILTER_MARKS, /* marks what comes in, and replies; marks_write() makes it */
	FILTER_TABLES
};

/*
 * A barrier must never be missing, so it stands twice. The table outlives the daemon.
 * Its locked copy is spared by a firewall's `flush ruleset`, but goes when the daemon does.
 */
struct filter_table_kind {
	const char *name;
	bool is_barrier;
	bool has_fallback; /* x_tables can hold what it does in the last hook */
};

extern const struct filter_table_kind filter_tables[FILTER_TABLES];

/* What a packet is asked for. One that lacks it fails any condition on it. */
enum packet_field {
	IN_NAME,
	OUT_NAME,
	IN_INDEX,
	OUT_INDEX,
	OWNER_UID, /* only a socket that a program holds has one */
	MARK,
	FAMILY,
	PROTOCOL,
	FLOW_MARK,
	FLOW_STATE,
	FLOW_STATUS,
	FLOW_DIRECTION,
	/* Each field of IPv6 follows that of IPv4. */
	SOURCE4,
	SOURCE6,
	DESTINATION4,
	DESTINATION6,
	FIRST_DESTINATION4, /* of its flow, before any NAT */
	FIRST_DESTINATION6,
	DESTINATION_PORT,
	TCP_FLAGS,
	DESTINATION4_TYPE /* RTN_* */
};

enum hook_kind {
	HOOK_FILTERS,
	HOOK_REROUTES, /* a packet whose mark or source it changes is routed again */
	HOOK_TRANSLATES /* it does NAT, and sees only the first packet of a flow */
};

enum op {
	OP_HOOK =
		1, /* `field` is NF_INET_*, `mask` the kind, and `value` the priority */
	OP_CHAIN,
	OP_END_OF_LOCKED, /* the locked copy leaves the rest out */
	OP_RULE,
	OP_KEY,
	/* The conditions. */
	OP_NUMBER,
	OP_BYTES,
	OP_IN, /* `value` keys follow */
	/* The actions. */
	OP_ACCEPT,
	OP_DROP,
	OP_JUMP,
	OP_JUMP_BY,
	OP_RESET,
	OP_PROHIBIT,
	OP_MASQUERADE,
	OP_CLAMP_MSS,
	OP_SET_BITS,
	OP_SET_ADDRESS,
	OP_SAVE_MARK /* as the flow's */
};

struct term {
	uint8_t op, field;
	bool is_negated;
	bool is_end; /* of a key: it is the first value after a range */
	uint32_t mask, value; /* a mask of 0 takes every bit */
	uint8_t bytes[16]; /* a name, an address or a key, filled up with 0 */
};

/* A term as a rule is written. The rule takes the set over, and frees it. */
struct clause {
	struct term term;
	const char *name;
	const struct path *address;
	struct array set;
};

/* clang-format off */
#define IF_BITS(f, m, v) { .term = { .op = OP_NUMBER, .field = (f), .mask = (m), .value = (v) } }
#define UNLESS_BITS(f, m, v) \
	{ .term = { .op = OP_NUMBER, .field = (f), .mask = (m), .value = (v), .is_negated = true } }
#define IF_IS(f, v) IF_BITS(f, 0, v)
#define IF_NAME(f, text) { .term = { .op = OP_BYTES, .field = (f) }, .name = (text) }
#define IF_DESTINATION(path) { .term = { .op = OP_BYTES, .field = DESTINATION4 }, .address = (path) }
#define IF_FIRST_DESTINATION(path) { .term = { .op = OP_BYTES, .field = FIRST_DESTINATION4 }, .address = (path) }
#define IF_IN(f, keys) { .term = { .op = OP_IN, .field = (f) }, .set = (keys) }
#define UNLESS_IN(f, keys) { .term = { .op = OP_IN, .field = (f), .is_negated = true }, .set = (keys) }
#define IF_OWNED UNLESS_BITS(OWNER_UID, 0, UINT32_MAX)
#define IF_REPLY(is_reply) IF_IS(FLOW_DIRECTION, is_reply)
#define IF_TCP IF_IS(PROTOCOL, IPPROTO_TCP)
#define IF_TCP_OPENING IF_TCP, IF_BITS(TCP_FLAGS, TH_SYN | TH_ACK, TH_SYN)

#define ACTION(what) { .term.op = (what) }
#define ACCEPT ACTION(OP_ACCEPT)
#define DROP ACTION(OP_DROP)
#define JUMP(chain) { .term.op = OP_JUMP, .name = (chain) }
#define JUMP_BY(f, m, map) { .term = { .op = OP_JUMP_BY, .field = (f), .mask = (m) }, .name = (map) }
/* After these two, the packet goes on to the next action or rule. */
#define SET_BITS(f, m, v) { .term = { .op = OP_SET_BITS, .field = (f), .mask = (m), .value = (v) } }
#define SET_SOURCE(path) { .term = { .op = OP_SET_ADDRESS, .field = SOURCE4 }, .address = (path) }

#define RULE(table, chain, ...) filter_rule(table, chain, (struct clause[]){ __VA_ARGS__, { .name = NULL } })
/* clang-format on */

/* A chain that the kernel runs by itself. It accepts what no rule decides. */
void filter_hook(struct array *table, const char *chain, uint8_t hook,
		 int32_t priority, enum hook_kind kind);
void filter_chain(struct array *table, const char *chain);

/* A rule that asks for a member of an empty set is left out. */
void filter_rule(struct array *table, const char *chain,
		 struct clause *clauses);

/* A set is an array of terms too. It holds names, or ranges. */
void set_add_name(struct array *set, const char *name);
struct array set_of_names(const struct array *names);

/*
 * Says whether the values from this big-endian one on are in the set. Calls come
 * in ascending order, and the last call for a value counts.
 */
void set_from(struct array *set, const uint8_t *value, size_t size,
	      bool inside);

/* Makes one from an array of `struct uid_range`, which it frees. */
struct array set_of_uids(struct array *ranges);

#endif
