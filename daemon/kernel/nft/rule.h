/*
 * Adds a rule to the batch: nft_rule(), then conditions, then one nft_then_*().
 * Each comment shows the words of nft(8).
 */
#ifndef DAEMON_KERNEL_NFT_RULE_H
#define DAEMON_KERNEL_NFT_RULE_H

#include "daemon/kernel/nft/sets.h"

/* What a packet is asked for. One that lacks it fails any condition on it. */
enum nft_field {
	NFT_IN_NAME, /* iifname */
	NFT_OUT_NAME, /* oifname */
	NFT_OWNER, /* meta skuid; only a socket that a program holds has one */
	NFT_IPV4_DESTINATION, /* ip daddr */
	NFT_IPV6_DESTINATION, /* ip6 daddr */
	NFT_MARK, /* meta mark */
	NFT_FLOW_MARK /* ct mark */
};

void nft_rule(const char *chain);

/* FIELD { KEY, ... } and FIELD != { KEY, ... }. The set may not be empty. */
void nft_if_in(enum nft_field field, const struct array *keys);
void nft_unless_in(enum nft_field field, const struct array *keys);

/* iifname NAME, or oifname NAME. */
void nft_if_name(enum nft_field interface, const char *name);

/* MARK & MASK == VALUE, and !=, for either of the two marks. */
void nft_if_bits(enum nft_field mark, uint32_t mask, uint32_t value);
void nft_unless_bits(enum nft_field mark, uint32_t mask, uint32_t value);

void nft_if_owned(void); /* meta skuid != 4294967295 */
void nft_if_loopback(enum nft_field interface); /* iif lo, oif lo */
void nft_if_ipv4_for_this_host(void); /* fib daddr type local */
void nft_if_reply(bool reply); /* ct direction reply|original */
void nft_if_destination(int family, const uint8_t *address); /* ip daddr */
void nft_if_port(uint16_t port); /* th dport PORT */
void nft_if_tcp_opening(bool opening); /* tcp flags & (syn|ack) ==|!= syn */
void nft_if_tcp_syn(bool syn); /* tcp flags & syn ==|!= syn */
void nft_if_family(int family); /* meta nfproto ipv4|ipv6 */
void nft_if_known_flow(void); /* ct state established,related */
void nft_if_no_flow(void); /* ct state invalid */
void nft_if_port_forward(void); /* ct status dnat */

void nft_then_accept(void);
void nft_then_drop(void);
void nft_then_reset(void); /* reject with tcp reset */
void nft_then_prohibit(void); /* reject with icmpx admin-prohibited */
void nft_then_masquerade(void);
/* tcp option maxseg size set rt mtu. It only lowers it, and the packet goes on. */
void nft_then_clamp_mss(void);
void nft_then_jump(const char *chain);
/* FIELD & MASK vmap @MAP. The mask is for marks only. */
void nft_then_jump_by(enum nft_field field, uint32_t mask,
		      const struct nft_map *map);
/* MARK set MARK & ~MASK | VALUE. The packet goes on to the next rule. */
void nft_then_set_bits(enum nft_field mark, uint32_t mask, uint32_t value);

#endif
