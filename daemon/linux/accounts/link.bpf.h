/*
 * Measures a packet, and charges it to its link. The only atomic operation in use is
 * addition without a result, since arm64's JIT had no other before Linux 5.18.
 * 32-bit ARM's JIT has none, so there the kernel interprets these programs or refuses
 * them. On a 32-bit machine, a plain load of 64 bits may see half of a change.
 */
#ifndef DAEMON_LINUX_ACCOUNTS_LINK_BPF_H
#define DAEMON_LINUX_ACCOUNTS_LINK_BPF_H

#include <linux/in.h>
#include <linux/in6.h>

#include "daemon/kernel/accounts_layout.h"
#include "daemon/linux/bpf/program.bpf.h"

/* Each kind of program sees a packet in its own way, and defines these. */
typedef struct PACKET packet_t;
INLINE __u32 length_of(packet_t *skb);
INLINE __u32 segment_size_of(packet_t *skb); /* 0 unless it is offloaded */
INLINE __u32 link_of(packet_t *skb);
INLINE __u8 byte_at(packet_t *skb, __u32 offset); /* 0 past the end */
INLINE bool read_link_name(packet_t *skb, struct link_name *name);

MAP(shared, ARRAY, __u32, struct shared, 1, BPF_F_MMAPABLE);
MAP(links, HASH, __u32, __u32, MAX_KNOWN_LINKS, BPF_F_NO_PREALLOC);
MAP(names, HASH, struct link_name, __u32, MAX_INTERFACES, BPF_F_NO_PREALLOC);
/* Allocated in advance, so that a lack of memory loses no bytes. */
MAP(unnamed_totals, HASH, __u32, struct counters, MAX_KNOWN_LINKS, 0);
MAP(plans, ARRAY, __u32, struct plan_limits, MAX_INTERFACES, 0);

struct {
	__uint(type, BPF_MAP_TYPE_RINGBUF);
	__uint(max_entries, 65536); /* a whole page, on any machine */
} alerts SEC(".maps");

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

INLINE struct transport find_transport(packet_t *skb)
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
INLINE struct amount measure(packet_t *skb, bool unsegmented)
{
	struct amount amount = { .bytes = length_of(skb), .packets = 1 };
	__u32 segment = segment_size_of(skb);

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
	bool is_translated; /* all the above are then those of its IPv6 link */
};

/* A modem that comes back has a new index, and meets its limits even if no daemon runs. */
INLINE __u32 find_slot_by_name(packet_t *skb, __u32 index)
{
	struct link_name name = { 0 };
	const __u32 *slot = read_link_name(skb, &name)
				    ? bpf_map_lookup_elem(&names, &name)
				    : NULL;

	if (!slot)
		return SLOT_UNNAMED | index;
	bpf_map_update_elem(&links, &index, slot, BPF_NOEXIST);
	return *slot;
}

INLINE __u32 find_slot_by_index(const struct shared *state, __u32 index)
{
	__u64 near = state->near_links[index % NEAR_LINKS];

	if (near >> 32 == index)
		return (__u32)near;

	const __u32 *slot = bpf_map_lookup_elem(&links, &index);

	return slot ? *slot : SLOT_UNNAMED | index;
}

INLINE __u32 find_slot(const struct shared *state, packet_t *skb)
{
	__u32 slot = find_slot_by_index(state, link_of(skb));

	return slot & SLOT_UNNAMED ? find_slot_by_name(skb, link_of(skb))
				   : slot;
}

INLINE struct interface *interface_at(struct shared *state, __u32 slot)
{
	__u64 at = slot & SLOT_UNNAMED ? SLOT_OTHER : slot;

	/* The verifier must see the bound applied to the very register used. */
	barrier_var(at);
	return &state->interfaces[at % MAX_INTERFACES];
}

INLINE struct passage observe(struct shared *state, packet_t *skb, __u32 slot,
			      enum direction way)
{
	struct passage passage = { .shared = state, .slot = slot, .way = way };

	passage.interface = interface_at(state, passage.slot);
	if (passage.interface->carrier_slot) {
		passage.is_translated = true;
		passage.slot = passage.interface->carrier_slot;
		passage.interface = interface_at(state, passage.slot);
	}
	passage.amount = measure(skb, passage.interface->unsegmented[way]);
	if (passage.is_translated)
		passage.amount.bytes +=
			IPV6_EXTRA_BYTES * passage.amount.packets;
	return passage;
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

	/* A 32-bit machine may have read half of a change, and to close is for good. */
	if (left < bytes) {
		barrier();
		left = interface->quota_left;
	}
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

INLINE struct plan_limits *find_plan(const struct passage *passage)
{
	__u32 slot = passage->slot;

	return passage->interface->has_plan ? bpf_map_lookup_elem(&plans, &slot)
					    : NULL;
}

INLINE bool has_reached(const struct passage *passage, __u64 limit)
{
	const struct counters *total = &passage->interface->total;

	return total->way[RX].bytes + total->way[TX].bytes >= limit;
}

INLINE bool is_spent(const struct passage *passage)
{
	return passage->interface->has_quota &&
	       passage->interface->quota_left < 0;
}

/*
 * False if it is to be dropped. On its way in it has crossed the link, and counts.
 * A translated packet counts on its IPv6 link, and is only stopped early here.
 */
INLINE bool limit_and_total(packet_t *skb, enum direction way)
{
	struct shared *state = find_shared();

	if (!state)
		return true;

	struct passage passage =
		observe(state, skb, find_slot(state, skb), way);
	struct plan_limits *plan = find_plan(&passage);
	bool is_open = !plan || !has_reached(&passage, plan->close_at);

	if (passage.is_translated)
		return way == RX || (is_open && !is_spent(&passage));

	bool fits = is_open && charge_quota(&passage);

	if (fits || way == RX)
		count(link_total(&passage), &passage);
	if (plan && has_reached(&passage, plan->alert_at)) {
		__u32 slot = passage.slot;

		plan->alert_at = NO_ALERT;
		bpf_ringbuf_output(&alerts, &slot, sizeof(slot), 0);
	}
	return fits;
}

#endif
