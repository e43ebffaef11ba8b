/*
 * What runs in the kernel: three programs on the cgroup, and two for iptables. The cgroup sees
 * a datagram before it is fragmented or encrypted, so IPsec's overhead is only in the totals.
 */
#define PACKET __sk_buff
#include "daemon/linux/accounts/clients.bpf.h"

MAP(sockets, SK_STORAGE, int, struct socket_note, 0,
    BPF_F_NO_PREALLOC | BPF_F_CLONE);
MAP(tag_rows, HASH, struct row_key, struct row, MAX_TAG_ROWS,
    BPF_F_NO_PREALLOC);
MAP(tag_shares, HASH, __u32, __u32, MAX_TAG_ROWS, BPF_F_NO_PREALLOC);
MAP(meters, HASH, __u32, struct meter_note, MAX_INTERFACES, BPF_F_NO_PREALLOC);

/* Allocated in advance, so that a lack of memory loses no bytes. */
MAP(near_claims, HASH, __u32, __u32, NEAR_ROWS, 0);
MAP(uid_rows, HASH, struct row_key, struct row, MAX_UID_ROWS, 0);
MAP(spill_rows, HASH, struct row_key, struct row, MAX_SPILL_ROWS, 0);

enum {
	RULE_MISSES,
	RULE_DROPS
};

INLINE __u32 length_of(struct __sk_buff *skb)
{
	return skb->len;
}

INLINE __u32 segment_size_of(struct __sk_buff *skb)
{
	return skb->gso_size;
}

INLINE __u32 link_of(struct __sk_buff *skb)
{
	return skb->ifindex;
}

INLINE __u8 byte_at(struct __sk_buff *skb, __u32 offset)
{
	__u8 byte = 0;

	bpf_skb_load_bytes(skb, offset, &byte, 1);
	return byte;
}

INLINE void read_header(struct __sk_buff *skb, __u32 offset, void *to,
			__u32 size)
{
	bpf_skb_load_bytes(skb, offset, to, size);
}

INLINE void read_frame(struct __sk_buff *skb, __u32 offset, void *to,
		       __u32 size)
{
	bpf_skb_load_bytes_relative(skb, offset, to, size, BPF_HDR_START_MAC);
}

/* These programs cannot see it. */
INLINE bool read_link_name(struct __sk_buff *skb, struct link_name *name)
{
	(void)skb;
	(void)name;
	return false;
}

/* Resets pass, so that a blocked app's connections can still be ended. */
INLINE bool is_reset(struct __sk_buff *skb)
{
	struct transport transport = find_transport(skb);

	return transport.protocol == IPPROTO_TCP &&
	       (byte_at(skb, transport.offset + TCP_FLAGS_AT) & TCP_RESET);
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

/*
 * The cgroup sees an outgoing packet after netfilter has counted it. Without
 * this, a blocked app could spend the quota on packets that never leave.
 */
INLINE void refund(const struct passage *passage)
{
	struct amount *sent = &link_total(passage)->way[TX];
	struct amount amount = passage->amount;

	if (passage->is_translated || sent->bytes < amount.bytes ||
	    sent->packets < amount.packets)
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

	struct passage passage =
		observe(state, skb, find_slot(state, skb), way);
	struct row_key key = { bpf_get_socket_uid(skb), passage.slot, 0 };
	/* Read before the app, since a list is complete before it goes live. */
	__u32 in_force = LIVE_LISTS(state) & state->enabled_lists;

	barrier();

	__u32 app = find_app(state, key.uid);

	if (!passage.interface->is_metered || app & APP_FOREGROUND)
		in_force &= ~CHAIN_LISTS(CHAIN_DATASAVER);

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
 * other things. Only this hook can tell a socket's namespace, so a socket
 * that is older than the first start counts as one of ours.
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
	return limit_and_total(skb, RX) ? RULE_MISSES : RULE_DROPS;
}

/* The mangle table sees a forwarded packet before its source is translated. */
SEC("socket")
int link_egress(struct __sk_buff *skb)
{
	if (skb->ingress_ifindex)
		count_for_client(skb, skb->ingress_ifindex, skb->ifindex);
	return limit_and_total(skb, TX) ? RULE_MISSES : RULE_DROPS;
}

char licence[] SEC("license") = "MIT";
