/* Counts what is forwarded for each client of a LAN. Hosts behind a second router count as that router. */
#ifndef DAEMON_LINUX_ACCOUNTS_CLIENTS_BPF_H
#define DAEMON_LINUX_ACCOUNTS_CLIENTS_BPF_H

#include "daemon/linux/accounts/link.bpf.h"

/* These read from the IP header on, and from the start of the frame that the packet came in. */
INLINE void read_header(packet_t *skb, __u32 offset, void *to, __u32 size);
INLINE void read_frame(packet_t *skb, __u32 offset, void *to, __u32 size);

MAP(lans, ARRAY, __u32, __u32, MAX_INTERFACES, 0);
MAP(client_rows, HASH, struct client_key, struct client_row, MAX_CLIENT_ROWS,
    BPF_F_NO_PREALLOC);
MAP(other_clients, ARRAY, __u32, struct counters, MAX_INTERFACES, 0);
MAP(sightings, LRU_HASH, struct lan_address, struct sighting, MAX_SIGHTINGS, 0);

enum {
	FRAME_SOURCE_AT = 6,
	HARDWARE_LENGTH = 6,
	IPV4_SOURCE_AT = 12,
	IPV6_SOURCE_AT = 8,
};

INLINE enum lan_kind lan_at(__u32 slot)
{
	const __u32 *kind = bpf_map_lookup_elem(&lans, &slot);

	return kind ? *kind : LAN_NONE;
}

/* The destination follows the source. */
INLINE void read_address(packet_t *skb, enum direction way,
			 struct lan_address *address)
{
	if (byte_at(skb, 0) >> 4 == 4) {
		address->words[2] = bpf_htonl(0xffff);
		read_header(skb, IPV4_SOURCE_AT + (way == RX ? 4 : 0),
			    &address->words[3], 4);
	} else {
		read_header(skb, IPV6_SOURCE_AT + (way == RX ? 16 : 0),
			    address->words, 16);
	}
}

INLINE __u64 client_at(const struct lan_address *address)
{
	__u64 hash = 0;

	for (int i = 0; i < 4; i++)
		hash = hash * 0x9e3779b97f4a7c15ULL +
		       bpf_ntohl(address->words[i]);
	return CLIENT_BY_ADDRESS | hash % CLIENT_BY_ADDRESS;
}

INLINE __u64 sender_of(packet_t *skb)
{
	__u64 bytes = 0;

	read_frame(skb, FRAME_SOURCE_AT, &bytes, HARDWARE_LENGTH);
	return bpf_be64_to_cpu(bytes) >> 16;
}

/* A packet to a client has no hardware address yet, so it goes by who has sent from that address. */
INLINE __u64 find_client(packet_t *skb, enum direction way, __u32 lan)
{
	struct lan_address address = { .slot = lan };
	bool by_address = lan_at(lan) == LAN_BY_ADDRESS;

	read_address(skb, way, &address);

	struct sighting *last = bpf_map_lookup_elem(&sightings, &address);

	if (way == RX)
		return last ? last->client : CLIENT_OTHER;

	struct sighting now = { by_address ? client_at(&address)
					   : sender_of(skb),
				bpf_jiffies64() };

	if (!last || last->client != now.client)
		bpf_map_update_elem(&sightings, &address, &now, BPF_ANY);
	else if (last->at != now.at)
		last->at = now.at;
	return now.client;
}

INLINE struct counters *client_counters(__u64 client, __u32 slot)
{
	struct client_key key = { .client = client, .slot = slot };
	struct client_row *row = bpf_map_lookup_elem(&client_rows, &key);

	if (!row && client != CLIENT_OTHER) {
		struct client_row new = { .made_at = bpf_ktime_get_ns() };

		bpf_map_update_elem(&client_rows, &key, &new, BPF_NOEXIST);
		row = bpf_map_lookup_elem(&client_rows, &key);
	}
	if (row)
		return &row->counters;
	if (slot & SLOT_UNNAMED)
		slot = SLOT_OTHER;
	return bpf_map_lookup_elem(&other_clients, &slot);
}

/* It is measured as on the other interface, whose plan it uses. The way is the client's. */
INLINE void count_for_client(packet_t *skb, __u32 in_index, __u32 out_index)
{
	struct shared *state = find_shared();

	if (!state || in_index == out_index)
		return;

	__u32 in = find_slot_by_index(state, in_index),
	      out = find_slot_by_index(state, out_index);
	enum direction way = lan_at(in) ? TX : RX;

	if (way == RX && !lan_at(out))
		return;

	struct passage passage = observe(state, skb, way == TX ? out : in, way);
	const struct plan_limits *plan = find_plan(&passage);

	if (way == TX && (is_spent(&passage) ||
			  (plan && has_reached(&passage, plan->close_at))))
		return;

	struct counters *counters = client_counters(
		find_client(skb, way, way == TX ? in : out), passage.slot);

	if (counters)
		count(counters, &passage);
}

#endif
