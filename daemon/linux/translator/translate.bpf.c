/*
 * Translates TCP and UDP between IPv4 and IPv6 (RFC 7915), on a translator's way out.
 * tayga reads that device, and writes each packet back to it in the other family. This
 * program does the same without leaving the kernel, and leaves all else to tayga.
 */
#include "daemon/linux/bpf/program.bpf.h"

#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/pkt_cls.h>
#include <linux/tcp.h>
#include <linux/udp.h>

#include "base/nat64.h"
#include "daemon/linux/translator/settings.h"

#define LEAVE_TO_TAYGA TC_ACT_UNSPEC
/* Whether the number is in A.B.C.0/LENGTH. */
#define IS_IN(number, a, b, c, length)                             \
	(((number) ^ ((__u32)(a) << 24 | (b) << 16 | (c) << 8)) >> \
		 (32 - (length)) ==                                \
	 0)

enum {
	DONT_FRAGMENT = 0x4000,
	/* An IPv4 packet up to this length fits every IPv6 path. */
	ALWAYS_FITS = IPV6_MIN_MTU - 20,
	PIECE_BYTES = 256,
	MAX_PIECES = 40,
};

const volatile struct translation_settings settings = { 0 };

union ipv4_address {
	__u32 word;
	__u8 bytes[4];
};

/* The verifier needs each place to be a constant. */
#define FOR_EACH_LENGTH(step) \
	step(32) step(40) step(48) step(56) step(64) step(96)

INLINE struct in6_addr embed(__u32 ipv4)
{
	union ipv4_address from = { ipv4 };
	__u32 length = settings.prefix_length;
	struct in6_addr to;

	for (int i = 0; i < 4; i++)
		to.in6_u.u6_addr32[i] = settings.prefix[i];
#define PUT(bits)                                                \
	for (unsigned int i = 0; length == (bits) && i < 4; i++) \
		to.in6_u.u6_addr8[nat64_place(bits, i)] = from.bytes[i];
	FOR_EACH_LENGTH(PUT)
	return to;
}

INLINE __u32 extract(const struct in6_addr *from)
{
	union ipv4_address to = { 0 };
	__u32 length = settings.prefix_length;

#define TAKE(bits)                                               \
	for (unsigned int i = 0; length == (bits) && i < 4; i++) \
		to.bytes[i] = from->in6_u.u6_addr8[nat64_place(bits, i)];
	FOR_EACH_LENGTH(TAKE)
	return to.word;
}

INLINE struct in6_addr own_ipv6(void)
{
	struct in6_addr address;

	for (int i = 0; i < 4; i++)
		address.in6_u.u6_addr32[i] = settings.ipv6[i];
	return address;
}

INLINE bool is_same(const struct in6_addr *a, struct in6_addr b)
{
	__u32 difference = 0;

	for (int i = 0; i < 4; i++)
		difference |= a->in6_u.u6_addr32[i] ^ b.in6_u.u6_addr32[i];
	return !difference;
}

/* No address of loopback, of a link or of a group is on the internet. */
INLINE bool is_unicast(__u32 address)
{
	__u32 number = bpf_ntohl(address);

	return number >> 24 && number >> 24 != 127 && number >> 16 != 0xa9fe &&
	       number >> 29 != 7;
}

/* RFC 6052 keeps these out of 64:ff9b::/96. The list is tayga's, which drops them. */
INLINE bool is_translatable(__u32 address)
{
	__u32 number = bpf_ntohl(address);

	if (!is_unicast(address))
		return false;
	if (settings.prefix[0] != bpf_htonl(0x0064ff9b) || settings.prefix[1] ||
	    settings.prefix[2])
		return true;
	return !IS_IN(number, 10, 0, 0, 8) && !IS_IN(number, 172, 16, 0, 12) &&
	       !IS_IN(number, 192, 168, 0, 16) &&
	       !IS_IN(number, 198, 18, 0, 15) &&
	       !IS_IN(number, 192, 0, 2, 24) &&
	       !IS_IN(number, 198, 51, 100, 24) &&
	       !IS_IN(number, 203, 0, 113, 24);
}

INLINE __u16 fold(__u32 sum)
{
	sum = (sum & 0xffff) + (sum >> 16);
	return (__u16) ~(sum + (sum >> 16));
}

/* Where its checksum is, from the transport header's start. 0 for another protocol. */
INLINE __u32 checksum_place(__u8 protocol, __u32 payload)
{
	if (protocol == IPPROTO_TCP && payload >= sizeof(struct tcphdr))
		return offsetof(struct tcphdr, check);
	if (protocol == IPPROTO_UDP && payload >= sizeof(struct udphdr))
		return offsetof(struct udphdr, check);
	return 0;
}

INLINE bool lacks_checksum(struct __sk_buff *skb, __u8 protocol, __u32 header)
{
	__u16 checksum = 0;

	if (protocol != IPPROTO_UDP)
		return false;
	bpf_skb_load_bytes(skb, header + offsetof(struct udphdr, check),
			   &checksum, sizeof(checksum));
	return !checksum;
}

/* IPv4 lets UDP go without a checksum, as IPsec's does. IPv6 does not, and tayga drops it. */
INLINE bool add_checksum(struct __sk_buff *skb, struct iphdr *old)
{
	__u32 rest[] = { bpf_htonl(IPPROTO_UDP),
			 bpf_htonl(skb->len - sizeof(*old)) };
	__s64 sum =
		bpf_csum_diff(NULL, 0, &old->saddr, 2 * sizeof(old->saddr), 0);
	__u32 at = sizeof(*old);
	__u16 checksum;

	sum = bpf_csum_diff(NULL, 0, rest, sizeof(rest), (__u32)sum);
	for (int i = 0; i < MAX_PIECES && at < skb->len;
	     i++, at += PIECE_BYTES) {
		__u32 piece[PIECE_BYTES / 4] = { 0 };
		__u64 size = skb->len - at;

		if (size > PIECE_BYTES)
			size = PIECE_BYTES;
		/* The verifier must see the bounds applied to the very register used. */
		barrier_var(size);
		size = ((size - 1) & (PIECE_BYTES - 1)) + 1;
		if (bpf_skb_load_bytes(skb, at, piece, (__u32)size))
			return false;
		sum = bpf_csum_diff(NULL, 0, piece, sizeof(piece), (__u32)sum);
	}
	checksum = fold((__u32)sum);
	if (!checksum)
		checksum = 0xffff;
	return at >= skb->len &&
	       !bpf_skb_store_bytes(
		       skb, sizeof(*old) + offsetof(struct udphdr, check),
		       &checksum, sizeof(checksum), 0);
}

/* The packet comes in by the same device, as if tayga had written it. */
INLINE int hand_back(struct __sk_buff *skb, void *header, __u32 size,
		     __u8 protocol, __s64 difference)
{
	__u32 place = size + checksum_place(protocol, skb->len - size);
	__u64 flags = BPF_F_PSEUDO_HDR;

	if (protocol == IPPROTO_UDP)
		flags |= BPF_F_MARK_MANGLED_0;
	if (bpf_skb_store_bytes(skb, 0, header, size, 0) ||
	    bpf_l4_csum_replace(skb, place, 0, (__u32)difference, flags))
		return TC_ACT_SHOT;
	skb->mark = 0;
	return (int)bpf_redirect(skb->ifindex, BPF_F_INGRESS);
}

/* No IPv6 router will fragment a packet, so tayga does that for one that allows it. */
INLINE bool is_plain_ipv4(const struct __sk_buff *skb,
			  const struct iphdr *header)
{
	__u16 fragment = bpf_ntohs(header->frag_off);

	return header->ihl == sizeof(*header) / 4 && header->ttl > 1 &&
	       bpf_ntohs(header->tot_len) == skb->len &&
	       (fragment == DONT_FRAGMENT ||
		(!fragment && skb->len <= ALWAYS_FITS)) &&
	       checksum_place(header->protocol, skb->len - sizeof(*header));
}

INLINE int to_ipv6(struct __sk_buff *skb)
{
	struct iphdr old;

	if (bpf_skb_load_bytes(skb, 0, &old, sizeof(old)) ||
	    old.saddr != settings.ipv4 || !is_translatable(old.daddr))
		return LEAVE_TO_TAYGA;
	if (old.ihl == sizeof(old) / 4 &&
	    !(old.frag_off & ~bpf_htons(DONT_FRAGMENT)) &&
	    lacks_checksum(skb, old.protocol, sizeof(old)) &&
	    (skb->gso_size || !add_checksum(skb, &old)))
		return LEAVE_TO_TAYGA;
	if (!is_plain_ipv4(skb, &old))
		return LEAVE_TO_TAYGA;

	struct ipv6hdr new = { .version = 6,
			       .priority = old.tos >> 4,
			       .flow_lbl = { (__u8)(old.tos << 4) },
			       .payload_len = bpf_htons(
				       (__u16)(skb->len - sizeof(old))),
			       .nexthdr = old.protocol,
			       .hop_limit = (__u8)(old.ttl - 1),
			       .saddr = own_ipv6(),
			       .daddr = embed(old.daddr) };
	__s64 difference = bpf_csum_diff(&old.saddr, 2 * sizeof(old.saddr),
					 new.saddr.in6_u.u6_addr32,
					 2 * sizeof(new.saddr), 0);

	if (bpf_skb_change_proto(skb, bpf_htons(ETH_P_IPV6), 0))
		return LEAVE_TO_TAYGA;
	return hand_back(skb, &new, sizeof(new), old.protocol, difference);
}

INLINE bool is_plain_ipv6(struct __sk_buff *skb, const struct ipv6hdr *header)
{
	__u32 payload = bpf_ntohs(header->payload_len);

	return header->hop_limit > 1 && payload + sizeof(*header) == skb->len &&
	       payload + sizeof(struct iphdr) <= 0xffff &&
	       checksum_place(header->nexthdr, payload) &&
	       !lacks_checksum(skb, header->nexthdr, sizeof(*header));
}

INLINE int to_ipv4(struct __sk_buff *skb)
{
	struct ipv6hdr old;

	if (bpf_skb_load_bytes(skb, 0, &old, sizeof(old)) ||
	    !is_plain_ipv6(skb, &old))
		return LEAVE_TO_TAYGA;

	__u16 length = (__u16)(skb->len - sizeof(old) + sizeof(struct iphdr));
	struct iphdr new = {
		.version = 4,
		.ihl = sizeof(new) / 4,
		.tos = (__u8)(old.priority << 4 | old.flow_lbl[0] >> 4),
		.tot_len = bpf_htons(length),
		.id = (__u16)bpf_get_prandom_u32(),
		.frag_off = length > ALWAYS_FITS ? bpf_htons(DONT_FRAGMENT) : 0,
		.ttl = (__u8)(old.hop_limit - 1),
		.protocol = old.nexthdr,
		.saddr = extract(&old.saddr),
		.daddr = settings.ipv4
	};

	if (!is_same(&old.daddr, own_ipv6()) ||
	    !is_same(&old.saddr, embed(new.saddr)) ||
	    !is_translatable(new.saddr))
		return LEAVE_TO_TAYGA;
	new.check = fold((__u32)bpf_csum_diff(NULL, 0, (__u32 *)(void *)&new,
					      sizeof(new), 0));

	__s64 difference =
		bpf_csum_diff(old.saddr.in6_u.u6_addr32, 2 * sizeof(old.saddr),
			      &new.saddr, 2 * sizeof(new.saddr), 0);

	if (bpf_skb_change_proto(skb, bpf_htons(ETH_P_IP), 0))
		return LEAVE_TO_TAYGA;
	return hand_back(skb, &new, sizeof(new), old.nexthdr, difference);
}

SEC("tc")
int translate(struct __sk_buff *skb)
{
	if (skb->protocol == bpf_htons(ETH_P_IP))
		return to_ipv6(skb);
	if (skb->protocol == bpf_htons(ETH_P_IPV6))
		return to_ipv4(skb);
	return LEAVE_TO_TAYGA;
}

char licence[] SEC("license") = "MIT";
