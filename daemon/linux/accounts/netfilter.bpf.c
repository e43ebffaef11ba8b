/* The programs for totals, quotas and clients, as netfilter runs them by itself. */
#define PACKET sk_buff
#include "daemon/linux/accounts/clients.bpf.h"

#include <bpf/bpf_core_read.h>

/* The members in use. libbpf finds them in the running kernel's structures. */
#define OF_KERNEL __attribute__((preserve_access_index))

struct net_device {
	int ifindex;
	char name[16];
} OF_KERNEL;

struct sk_buff {
	struct net_device *dev;
	unsigned int len, data_len, end;
	unsigned short mac_header;
	unsigned char *head, *data;
} OF_KERNEL;

struct skb_shared_info {
	unsigned short gso_size;
} OF_KERNEL;

struct nf_hook_state {
	struct net_device *in, *out;
} OF_KERNEL;

struct bpf_nf_ctx {
	const struct nf_hook_state *state;
	struct sk_buff *skb;
} OF_KERNEL;

enum {
	NETFILTER_DROP,
	NETFILTER_ACCEPT
};

extern void *bpf_rdonly_cast(const void *object, __u32 type) __ksym;

INLINE __u32 length_of(struct sk_buff *skb)
{
	return skb->len;
}

INLINE __u32 segment_size_of(struct sk_buff *skb)
{
	const struct skb_shared_info *info = bpf_rdonly_cast(
		skb->head + skb->end,
		(__u32)bpf_core_type_id_kernel(struct skb_shared_info));

	return info->gso_size;
}

INLINE __u32 link_of(struct sk_buff *skb)
{
	return (__u32)skb->dev->ifindex;
}

INLINE bool read_link_name(struct sk_buff *skb, struct link_name *name)
{
	return bpf_probe_read_kernel_str(name, sizeof(*name), skb->dev->name) >
	       0;
}

/* An offloaded packet has its headers in its first piece. */
INLINE __u8 byte_at(struct sk_buff *skb, __u32 offset)
{
	__u8 byte = 0;

	if (offset < skb->len - skb->data_len)
		bpf_probe_read_kernel(&byte, 1, skb->data + offset);
	return byte;
}

INLINE void read_header(struct sk_buff *skb, __u32 offset, void *to, __u32 size)
{
	bpf_probe_read_kernel(to, size, skb->data + offset);
}

INLINE void read_frame(struct sk_buff *skb, __u32 offset, void *to, __u32 size)
{
	bpf_probe_read_kernel(to, size, skb->head + skb->mac_header + offset);
}

SEC("netfilter")
int hook_forward(struct bpf_nf_ctx *context)
{
	count_for_client(context->skb, (__u32)context->state->in->ifindex,
			 (__u32)context->state->out->ifindex);
	return NETFILTER_ACCEPT;
}

SEC("netfilter")
int hook_ingress(struct bpf_nf_ctx *context)
{
	return limit_and_total(context->skb, RX) ? NETFILTER_ACCEPT
						 : NETFILTER_DROP;
}

SEC("netfilter")
int hook_egress(struct bpf_nf_ctx *context)
{
	return limit_and_total(context->skb, TX) ? NETFILTER_ACCEPT
						 : NETFILTER_DROP;
}

/* The kernel shows its structures only to a program that may be used under the GPL. */
char licence[] SEC("license") = "Dual MIT/GPL";
