#include "daemon/kernel/nft/rule.h"

#include <netinet/in.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/tcp.h>
#include <stddef.h>
#include <string.h>

#include <libmnl/libmnl.h>
#include <libnftnl/expr.h>
#include <libnftnl/rule.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nf_conntrack_common.h>
#include <linux/netfilter/nf_conntrack_tuple_common.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/rtnetlink.h>

#include "daemon/kernel/links.h"
#include "daemon/kernel/nft/batch.h"

/* Every value is loaded into this register, and used from there. */
#define REGISTER NFT_REG_1
#define DESTINATION_PORT_AT 2
#define TCP_FLAGS_AT 13
#define OPTION_VALUE_AT 2

static const enum nft_type field_types[] = {
	[NFT_IN_NAME] = NFT_TYPE_INTERFACE,
	[NFT_OUT_NAME] = NFT_TYPE_INTERFACE,
	[NFT_OWNER] = NFT_TYPE_UID,
	[NFT_IPV4_DESTINATION] = NFT_TYPE_IPV4,
	[NFT_IPV6_DESTINATION] = NFT_TYPE_IPV6,
	[NFT_MARK] = NFT_TYPE_MARK,
	[NFT_FLOW_MARK] = NFT_TYPE_MARK,
};

/* What is being built. Both are NULL once memory has run out. */
static struct nftnl_rule *rule;
static struct nftnl_expr *expression;

static void give_up(void)
{
	if (rule)
		nftnl_rule_free(rule);
	rule = NULL;
	expression = NULL;
	nft_out_of_memory();
}

void nft_rule(const char *chain)
{
	rule = nftnl_rule_alloc();
	if (!rule || nftnl_rule_set_str(rule, NFTNL_RULE_TABLE, nft_table()) ||
	    nftnl_rule_set_str(rule, NFTNL_RULE_CHAIN, chain))
		give_up();
}

static void end_rule(void)
{
	struct nlmsghdr *message;

	if (!rule)
		return;
	message = nft_message(NFT_MSG_NEWRULE, NLM_F_CREATE | NLM_F_APPEND);
	if (message)
		nftnl_rule_nlmsg_build_payload(message, rule);
	nftnl_rule_free(rule);
	rule = NULL;
	expression = NULL;
}

static void add_expression(const char *name)
{
	expression = rule ? nftnl_expr_alloc(name) : NULL;
	if (expression)
		nftnl_rule_add_expr(rule, expression);
	else
		give_up();
}

static void put_bytes(uint16_t attribute, const void *bytes, size_t size)
{
	if (expression &&
	    nftnl_expr_set(expression, attribute, bytes, (uint32_t)size))
		give_up();
}

static void put(uint16_t attribute, uint32_t value)
{
	put_bytes(attribute, &value, sizeof(value));
}

static void put_text(uint16_t attribute, const char *text)
{
	if (expression && nftnl_expr_set_str(expression, attribute, text))
		give_up();
}

static void compare(bool equal, const void *value, size_t size)
{
	add_expression("cmp");
	put(NFTNL_EXPR_CMP_SREG, REGISTER);
	put(NFTNL_EXPR_CMP_OP, equal ? NFT_CMP_EQ : NFT_CMP_NEQ);
	put_bytes(NFTNL_EXPR_CMP_DATA, value, size);
}

static void require_byte(uint8_t value)
{
	compare(true, &value, sizeof(value));
}

static void require_word(uint32_t value)
{
	compare(true, &value, sizeof(value));
}

static void mask_and_flip(const void *mask, const void *flip, size_t size)
{
	add_expression("bitwise");
	put(NFTNL_EXPR_BITWISE_SREG, REGISTER);
	put(NFTNL_EXPR_BITWISE_DREG, REGISTER);
	put(NFTNL_EXPR_BITWISE_LEN, (uint32_t)size);
	put_bytes(NFTNL_EXPR_BITWISE_MASK, mask, size);
	put_bytes(NFTNL_EXPR_BITWISE_XOR, flip, size);
}

static void keep_bits(uint32_t mask)
{
	mask_and_flip(&mask, &(uint32_t){ 0 }, sizeof(mask));
}

/* `way` is the attribute for the register: DREG loads, and SREG stores. */
static void add_meta(uint32_t key, uint16_t way)
{
	add_expression("meta");
	put(NFTNL_EXPR_META_KEY, key);
	put(way, REGISTER);
}

static void add_flow(uint32_t key, uint16_t way)
{
	add_expression("ct");
	put(NFTNL_EXPR_CT_KEY, key);
	put(way, REGISTER);
}

static void load_meta(uint32_t key)
{
	add_meta(key, NFTNL_EXPR_META_DREG);
}

static void load_header(uint32_t header, size_t offset, size_t size)
{
	add_expression("payload");
	put(NFTNL_EXPR_PAYLOAD_BASE, header);
	put(NFTNL_EXPR_PAYLOAD_OFFSET, (uint32_t)offset);
	put(NFTNL_EXPR_PAYLOAD_LEN, (uint32_t)size);
	put(NFTNL_EXPR_PAYLOAD_DREG, REGISTER);
}

static void require_family(uint8_t family)
{
	load_meta(NFT_META_NFPROTO);
	require_byte(family);
}

/* The kernel compares ranges byte by byte, so their keys are big-endian. */
static void make_big_endian(uint32_t size)
{
	add_expression("byteorder");
	put(NFTNL_EXPR_BYTEORDER_SREG, REGISTER);
	put(NFTNL_EXPR_BYTEORDER_DREG, REGISTER);
	put(NFTNL_EXPR_BYTEORDER_OP, NFT_BYTEORDER_HTON);
	put(NFTNL_EXPR_BYTEORDER_LEN, size);
	put(NFTNL_EXPR_BYTEORDER_SIZE, size);
}

static void load(enum nft_field field)
{
	switch (field) {
	case NFT_IN_NAME:
		load_meta(NFT_META_IIFNAME);
		break;
	case NFT_OUT_NAME:
		load_meta(NFT_META_OIFNAME);
		break;
	case NFT_OWNER:
		load_meta(NFT_META_SKUID);
		make_big_endian(sizeof(uint32_t));
		break;
	case NFT_IPV4_DESTINATION:
		require_family(NFPROTO_IPV4);
		load_header(NFT_PAYLOAD_NETWORK_HEADER,
			    offsetof(struct ip, ip_dst),
			    sizeof(struct in_addr));
		break;
	case NFT_IPV6_DESTINATION:
		require_family(NFPROTO_IPV6);
		load_header(NFT_PAYLOAD_NETWORK_HEADER,
			    offsetof(struct ip6_hdr, ip6_dst),
			    sizeof(struct in6_addr));
		break;
	case NFT_MARK:
		load_meta(NFT_META_MARK);
		break;
	case NFT_FLOW_MARK:
		add_flow(NFT_CT_MARK, NFTNL_EXPR_CT_DREG);
		break;
	}
}

static void look_up(enum nft_field field, const struct array *keys,
		    uint32_t flags)
{
	uint32_t id = nft_add_unnamed_set(field_types[field], keys);

	load(field);
	add_expression("lookup");
	put(NFTNL_EXPR_LOOKUP_SREG, REGISTER);
	put_text(NFTNL_EXPR_LOOKUP_SET, NFT_UNNAMED_SET);
	put(NFTNL_EXPR_LOOKUP_SET_ID, id);
	put(NFTNL_EXPR_LOOKUP_FLAGS, flags);
}

void nft_if_in(enum nft_field field, const struct array *keys)
{
	look_up(field, keys, 0);
}

void nft_unless_in(enum nft_field field, const struct array *keys)
{
	look_up(field, keys, NFT_LOOKUP_F_INV);
}

void nft_if_name(enum nft_field interface, const char *name)
{
	char padded[IF_NAMESIZE] = "";

	memcpy(padded, name, strnlen(name, sizeof(padded) - 1));
	load(interface);
	compare(true, padded, sizeof(padded));
}

void nft_if_bits(enum nft_field mark, uint32_t mask, uint32_t value)
{
	load(mark);
	keep_bits(mask);
	require_word(value);
}

void nft_unless_bits(enum nft_field mark, uint32_t mask, uint32_t value)
{
	load(mark);
	keep_bits(mask);
	compare(false, &value, sizeof(value));
}

void nft_if_owned(void)
{
	uint32_t nobody = UINT32_MAX;

	load_meta(NFT_META_SKUID);
	compare(false, &nobody, sizeof(nobody));
}

void nft_if_loopback(enum nft_field interface)
{
	load_meta(interface == NFT_IN_NAME ? NFT_META_IIF : NFT_META_OIF);
	require_word(LOOPBACK_INDEX);
}

void nft_if_ipv4_for_this_host(void)
{
	require_family(NFPROTO_IPV4);
	add_expression("fib");
	put(NFTNL_EXPR_FIB_FLAGS, NFTA_FIB_F_DADDR);
	put(NFTNL_EXPR_FIB_RESULT, NFT_FIB_RESULT_ADDRTYPE);
	put(NFTNL_EXPR_FIB_DREG, REGISTER);
	require_word(RTN_LOCAL);
}

void nft_if_reply(bool reply)
{
	add_flow(NFT_CT_DIRECTION, NFTNL_EXPR_CT_DREG);
	require_byte(reply ? IP_CT_DIR_REPLY : IP_CT_DIR_ORIGINAL);
}

void nft_if_destination(int family, const uint8_t *address)
{
	if (family == AF_INET) {
		load(NFT_IPV4_DESTINATION);
		compare(true, address, sizeof(struct in_addr));
	} else {
		load(NFT_IPV6_DESTINATION);
		compare(true, address, sizeof(struct in6_addr));
	}
}

void nft_if_port(uint16_t port)
{
	uint16_t in_packet = htons(port);

	load_header(NFT_PAYLOAD_TRANSPORT_HEADER, DESTINATION_PORT_AT,
		    sizeof(in_packet));
	compare(true, &in_packet, sizeof(in_packet));
}

static void compare_with_syn(uint8_t mask, bool equal)
{
	uint8_t none = 0, syn = TH_SYN;

	load_meta(NFT_META_L4PROTO);
	require_byte(IPPROTO_TCP);
	load_header(NFT_PAYLOAD_TRANSPORT_HEADER, TCP_FLAGS_AT, sizeof(mask));
	mask_and_flip(&mask, &none, sizeof(mask));
	compare(equal, &syn, sizeof(syn));
}

void nft_if_tcp_opening(bool opening)
{
	compare_with_syn(TH_SYN | TH_ACK, opening);
}

void nft_if_tcp_syn(bool syn)
{
	compare_with_syn(TH_SYN, syn);
}

void nft_if_family(int family)
{
	require_family(family == AF_INET ? NFPROTO_IPV4 : NFPROTO_IPV6);
}

static void require_any_of_flow(uint32_t key, uint32_t bits)
{
	add_flow(key, NFTNL_EXPR_CT_DREG);
	keep_bits(bits);
	compare(false, &(uint32_t){ 0 }, sizeof(bits));
}

void nft_if_known_flow(void)
{
	require_any_of_flow(NFT_CT_STATE,
			    NF_CT_STATE_BIT(IP_CT_ESTABLISHED) |
				    NF_CT_STATE_BIT(IP_CT_RELATED));
}

void nft_if_no_flow(void)
{
	require_any_of_flow(NFT_CT_STATE, NF_CT_STATE_INVALID_BIT);
}

void nft_if_port_forward(void)
{
	require_any_of_flow(NFT_CT_STATUS, IPS_DST_NAT);
}

static void end_with_verdict(int verdict, const char *chain)
{
	add_expression("immediate");
	put(NFTNL_EXPR_IMM_DREG, NFT_REG_VERDICT);
	put(NFTNL_EXPR_IMM_VERDICT, (uint32_t)verdict);
	if (chain)
		put_text(NFTNL_EXPR_IMM_CHAIN, chain);
	end_rule();
}

void nft_then_accept(void)
{
	end_with_verdict(NF_ACCEPT, NULL);
}

void nft_then_drop(void)
{
	end_with_verdict(NF_DROP, NULL);
}

void nft_then_jump(const char *chain)
{
	end_with_verdict(NFT_JUMP, chain);
}

static void end_with_reject(uint32_t type, uint8_t code)
{
	add_expression("reject");
	put(NFTNL_EXPR_REJECT_TYPE, type);
	put_bytes(NFTNL_EXPR_REJECT_CODE, &code, sizeof(code));
	end_rule();
}

void nft_then_reset(void)
{
	end_with_reject(NFT_REJECT_TCP_RST, 0);
}

void nft_then_prohibit(void)
{
	end_with_reject(NFT_REJECT_ICMPX_UNREACH,
			NFT_REJECT_ICMPX_ADMIN_PROHIBITED);
}

void nft_then_masquerade(void)
{
	add_expression("masq");
	end_rule();
}

void nft_then_clamp_mss(void)
{
	uint8_t option = TCPOPT_MAXSEG;

	add_expression("rt");
	put(NFTNL_EXPR_RT_KEY, NFT_RT_TCPMSS);
	put(NFTNL_EXPR_RT_DREG, REGISTER);
	make_big_endian(sizeof(uint16_t));
	add_expression("exthdr");
	put(NFTNL_EXPR_EXTHDR_OP, NFT_EXTHDR_OP_TCPOPT);
	put_bytes(NFTNL_EXPR_EXTHDR_TYPE, &option, sizeof(option));
	put(NFTNL_EXPR_EXTHDR_OFFSET, OPTION_VALUE_AT);
	put(NFTNL_EXPR_EXTHDR_LEN, sizeof(uint16_t));
	put(NFTNL_EXPR_EXTHDR_SREG, REGISTER);
	end_rule();
}

void nft_then_jump_by(enum nft_field field, uint32_t mask,
		      const struct nft_map *map)
{
	load(field);
	if (map->type == NFT_TYPE_MARK)
		keep_bits(mask);
	add_expression("lookup");
	put(NFTNL_EXPR_LOOKUP_SREG, REGISTER);
	put(NFTNL_EXPR_LOOKUP_DREG, NFT_REG_VERDICT);
	put_text(NFTNL_EXPR_LOOKUP_SET, map->name);
	end_rule();
}

void nft_then_set_bits(enum nft_field mark, uint32_t mask, uint32_t value)
{
	uint32_t kept = ~mask;

	load(mark);
	mask_and_flip(&kept, &value, sizeof(value));
	if (mark == NFT_FLOW_MARK)
		add_flow(NFT_CT_MARK, NFTNL_EXPR_CT_SREG);
	else
		add_meta(NFT_META_MARK, NFTNL_EXPR_META_SREG);
	end_rule();
}
