/*
 * What runs in the kernel: three programs on the cgroup, and two behind
 * iptables' bpf match. Only atomic operations without a result are used, since
 * the JITs of older ARM kernels have no others.
 */
#include <stdbool.h>

#include <linux/bpf.h>
#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/in6.h>

#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#include "netd/traffic/layout.h"

#define INLINE static __always_inline

#define MAP(name, kind, key_type, value_type, size, flags) \
	struct {                                           \
		__uint(type, BPF_MAP_TYPE_##kind);         \
		__type(key, key_type);                     \
		__type(value, value_type);                 \
		__uint(max_entries, size);                 \
		__uint(map_flags, flags);                  \
	} name SEC(".maps") /* NOLINT(bugprone-macro-parentheses) */

MAP(shared, ARRAY, __u32, struct shared, 1, BPF_F_MMAPABLE);
MAP(links, HASH, __u32, __u32, MAX_LINKS, BPF_F_NO_PREALLOC);
MAP(sockets, SK_STORAGE, int, struct socket_note, 0,
    BPF_F_NO_PREALLOC | BPF_F_CLONE);
MAP(tag_rows, HASH, struct row_key, struct row, MAX_TAG_ROWS,
    BPF_F_NO_PREALLOC);
MAP(tag_shares, HASH, __u32, __u32, MAX_TAG_ROWS, BPF_F_NO_PREALLOC);

/* Allocated in advance, so that a lack of memory loses no bytes. */
MAP(near_claims, HASH, __u32, __u32, NEAR_ROWS, 0);
MAP(uid_rows, HASH, struct row_key, struct row, MAX_UID_ROWS, 0);
MAP(spill_rows, HASH, struct row_key, struct row, MAX_SPILL_ROWS, 0);
MAP(unnamed_totals, HASH, __u32, struct counters, MAX_LINKS, 0);

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, 65536); /* a whole page, on any machine */
} alerts SEC(".maps");

enum {
	CGROUP_DROP,
	CGROUP_PASS
};
enum {
	RULE_MISSES,
	RULE_DROPS
};

enum {
	IPV4_PROTOCOL_AT = 9,
	IPV6_NEXT_HEADER_AT = 6,
	IPV6_HEADER_LENGTH = 40,
	IPV6_MAX_EXTENSIONS = 4,
	TCP_LENGTH_AT = 12,
	TCP_FLAGS_AT = 13,
	TCP_RESET = 0x04,
	UDP_HEADER_LENGTH = 8,
};

struct transport {
	__u32 offset;
	__u8 protocol;
};

/* Zero past the end of the packet. */
INLINE __u8 byte_at(struct __sk_buff *skb, __u32 offset)
{
	__u8 byte = 0;

	bpf_skb_load_bytes(skb, offset, &byte, 1);
	return byte;
}

INLINE struct transport find_transport(struct __sk_buff *skb)
{
	struct transport found;
	__u8 first = byte_at(skb, 0);

	if (first >> 4 == 4) {
		found.offset = (first & 0xfU) * 4;
		found.protocol = byte_at(skb, IPV4_PROTOCOL_AT);
		return found;
	}
	found.offset = IPV6_HEADER_LENGTH;
	found.protocol = byte_at(skb, IPV6_NEXT_HEADER_AT);
	for (int i = 0; i < IPV6_MAX_EXTENSIONS; i++) {
		if (found.protocol != IPPROTO_HOPOPTS &&
		    found.protocol != IPPROTO_ROUTING &&
		    found.protocol != IPPROTO_DSTOPTS)
			break;
		found.protocol = byte_at(skb, found.offset);
		found.offset += (byte_at(skb, found.offset + 1) + 1U) * 8;
	}
	return found;
}

/* An offloaded packet stands for many on the link, each with its headers. */
INLINE struct amount measure(struct __sk_buff *skb, bool unsegmented)
{
	struct amount amount = { .bytes = skb->len, .packets = 1 };
	__u32 segment = skb->gso_size;

	if (!segment)
		return amount;

	struct transport transport = find_transport(skb);
	__u64 headers = transport.offset;

	if (transport.protocol == IPPROTO_TCP && unsegmented)
		return amount;
	if (transport.protocol == IPPROTO_TCP) {
		__u64 words =
			byte_at(skb, transport.offset + TCP_LENGTH_AT) >> 4;

		headers += words * 4;
	} else {
		headers += UDP_HEADER_LENGTH;
	}
	if (amount.bytes > headers) {
		amount.packets += (amount.bytes - headers - 1) / segment;
		amount.bytes += (amount.packets - 1) * headers;
	}
	return amount;
}

/* Resets pass, so that a blocked app's connections can still be ended. */
INLINE bool is_reset(struct __sk_buff *skb)
{
	struct transport transport = find_transport(skb);

	return transport.protocol == IPPROTO_TCP &&
	       (byte_at(skb, transport.offset + TCP_FLAGS_AT) & TCP_RESET);
}

INLINE struct shared *find_shared(void)
{
	__u32 only = 0;

	return bpf_map_lookup_elem(&shared, &only);
}

/* A packet on its way through a link. */
struct passage {
	struct shared *shared;
	struct interface *interface; /* SLOT_OTHER's, for an unnamed link */
	__u32 slot;
	enum direction way;
	struct amount amount;
};

INLINE __u32 find_slot(const struct shared *state, __u32 index)
{
	__u64 near = state->near_links[index % NEAR_LINKS];

	if (near >> 32 == index)
		return (__u32)near;

	const __u32 *slot = bpf_map_lookup_elem(&links, &index);

	return slot ? *slot : SLOT_UNNAMED | index;
}

INLINE struct passage observe(struct shared *state, struct __sk_buff *skb,
			      enum direction way)
{
	__u32 slot = find_slot(state, skb->ifindex);
	__u64 at = slot & SLOT_UNNAMED ? SLOT_OTHER : slot;

	/* The verifier must see the bound applied to the very register used. */
	barrier_var(at);

	struct interface *interface = &state->interfaces[at % MAX_INTERFACES];

	return (struct passage){ state, interface, slot, way,
				 measure(skb, interface->unsegmented[way]) };
}

INLINE void count(struct counters *counters, const struct passage *passage)
{
	struct amount *sum = &counters->way[passage->way];

	__sync_fetch_and_add(&sum->bytes, passage->amount.bytes);
	__sync_fetch_and_add(&sum->packets, passage->amount.packets);
}

static const struct row empty_row;

/* If two processors make a row at once, both get the one that won. */
INLINE void *find_or_make(void *map, const void *key)
{
	void *value = bpf_map_lookup_elem(map, key);

	if (value)
		return value;
	bpf_map_update_elem(map, key, &empty_row, BPF_NOEXIST);
	return bpf_map_lookup_elem(map, key);
}

/* Only one processor can add a place to `near_claims`, and so write its key. */
INLINE struct row *near_row(struct shared *state, const struct row_key *key)
{
	__u64 wanted = OWNED_BY(key->uid) | key->slot;
	__u32 place = (key->uid + SCATTER(key->slot)) % NEAR_ROWS;
	struct near_row *near = &state->near_rows[place];

	if (!near->key &&
	    !bpf_map_update_elem(&near_claims, &place, &place, BPF_NOEXIST))
		near->key = wanted;
	return near->key == wanted ? &near->row : NULL;
}

/* Short of room, it gives up the interface first and the uid last. */
INLINE struct row *uid_row(struct shared *state, const struct row_key *key)
{
	struct row *row = near_row(state, key);

	if (row)
		return row;
	row = find_or_make(&uid_rows, key);
	if (row)
		return row;

	struct row_key anywhere = { .uid = key->uid, .slot = SLOT_OTHER };

	row = find_or_make(&spill_rows, &anywhere);
	return row ? row : &state->other_uids;
}

/* A uid has only its share of the rows, whatever it tags. */
INLINE struct row *tag_row(const struct row_key *key)
{
	struct row *row = bpf_map_lookup_elem(&tag_rows, key);

	if (row)
		return row;

	__u32 *used = find_or_make(&tag_shares, &key->uid);

	if (used && *used < MAX_TAG_ROWS_PER_UID &&
	    !bpf_map_update_elem(&tag_rows, key, &empty_row, BPF_NOEXIST))
		__sync_fetch_and_add(used, 1);
	return bpf_map_lookup_elem(&tag_rows, key);
}

INLINE struct counters *link_total(const struct passage *passage)
{
	__u32 slot = passage->slot;
	struct counters *total = NULL;

	if (slot & SLOT_UNNAMED)
		total = find_or_make(&unnamed_totals, &slot);
	return total ? total : &passage->interface->total;
}

/* The first packet that does not fit closes the link to smaller ones too. */
INLINE bool charge_quota(const struct passage *passage)
{
	struct interface *interface = passage->interface;
	__s64 bytes = (__s64)passage->amount.bytes;
	__u32 slot = passage->slot;

	if (!interface->has_quota)
		return true;

	__s64 left = interface->quota_left;

	if (left >= bytes) {
		__sync_fetch_and_add(&interface->quota_left, -bytes);
		return true;
	}
	if (left > QUOTA_SPENT / 2) {
		interface->quota_left = QUOTA_SPENT;
		bpf_ringbuf_output(&alerts, &slot, sizeof(slot), 0);
	}
	return false;
}

/*
 * The cgroup sees an outgoing packet after netfilter has counted it. Without
 * this, a blocked app could spend the quota on packets that never leave.
 */
INLINE void refund(const struct passage *passage)
{
	struct amount *sent = &link_total(passage)->way[TX];
	struct amount amount = passage->amount;

	if (sent->bytes < amount.bytes || sent->packets < amount.packets)
		return;
	__sync_fetch_and_add(&sent->bytes, -amount.bytes);
	__sync_fetch_and_add(&sent->packets, -amount.packets);
	/* The largest quota stands for none, and must not wrap. */
	if (passage->interface->has_quota &&
	    passage->interface->quota_left < -QUOTA_SPENT)
		__sync_fetch_and_add(&passage->interface->quota_left,
				     (__s64)amount.bytes);
}

INLINE const struct socket_note *find_note(struct __sk_buff *skb)
{
	struct bpf_sock *socket = skb->sk;

	return socket ? bpf_sk_storage_get(&sockets, socket, NULL, 0) : NULL;
}

INLINE __u32 find_app(const struct shared *state, __u32 uid)
{
	for (__u32 probe = 0; probe < APP_PROBES; probe++) {
		__u64 app = state->apps[APP_PLACE(uid, probe)];

		if (OWNER_OF(app) == uid || !app)
			return (__u32)app;
	}
	return 0;
}

INLINE int filter_and_bill(struct __sk_buff *skb, enum direction way)
{
	const struct socket_note *note = find_note(skb);
	struct shared *state = find_shared();

	if (!state || (note && note->foreign))
		return CGROUP_PASS;

	struct passage passage = observe(state, skb, way);
	struct row_key key = { bpf_get_socket_uid(skb), passage.slot, 0 };
	/* Read before the app, since a list is complete before it goes live. */
	__u32 in_force = LIVE_LISTS(state) & state->enabled_lists;

	barrier();

	__u32 app = find_app(state, key.uid);
	bool blocked = ((app ^ ALLOW_LISTS) & in_force) &&
		       key.uid >= state->first_app_uid && !is_reset(skb);

	if (blocked && way == TX) {
		refund(&passage);
		return CGROUP_DROP;
	}
	if (note && note->uid != key.uid) {
		key.uid = note->uid;
		app = find_app(state, key.uid);
	}

	__u32 set = app & APP_FOREGROUND ? SET_FOREGROUND : SET_BACKGROUND;

	count(&uid_row(state, &key)->set[set], &passage);
	if (note && note->tag) {
		key.tag = note->tag;

		struct row *row = tag_row(&key);

		if (row)
			count(&row->set[set], &passage);
		else
			__sync_fetch_and_add(&state->lost_tags,
					     passage.amount.packets);
	}
	return blocked ? CGROUP_DROP : CGROUP_PASS;
}

/* What is dropped on its way in has crossed the link, so it counts. */
INLINE int limit_and_total(struct __sk_buff *skb, enum direction way)
{
	struct shared *state = find_shared();

	if (!state)
		return RULE_MISSES;

	struct passage passage = observe(state, skb, way);
	bool fits = charge_quota(&passage);

	if (fits || way == RX)
		count(link_total(&passage), &passage);
	return fits ? RULE_MISSES : RULE_DROPS;
}

SEC("cgroup_skb/ingress")
int app_ingress(struct __sk_buff *skb)
{
	return filter_and_bill(skb, RX);
}

SEC("cgroup_skb/egress")
int app_egress(struct __sk_buff *skb)
{
	return filter_and_bill(skb, TX);
}

/*
 * A cgroup spans network namespaces, where the same indices and uids mean
 * other things. Only this hook can tell a socket's namespace.
 */
SEC("cgroup/sock_create")
int app_socket(struct bpf_sock *socket)
{
	const struct shared *state = find_shared();
	struct socket_note note = { .foreign = 1 };

	if (state && bpf_get_netns_cookie(socket) != state->namespace_cookie)
		bpf_sk_storage_get(&sockets, socket, &note,
				   BPF_SK_STORAGE_GET_F_CREATE);
	return CGROUP_PASS;
}

SEC("socket")
int link_ingress(struct __sk_buff *skb)
{
	return limit_and_total(skb, RX);
}

SEC("socket")
int link_egress(struct __sk_buff *skb)
{
	return limit_and_total(skb, TX);
}

char licence[] SEC("license") = "MIT";
