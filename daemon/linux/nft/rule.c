/* Turns a table's terms into chains and rules of the batch. */
#include <arpa/inet.h>
#include <netinet/in.h>
#include <netinet/ip.h>
#include <netinet/ip6.h>
#include <netinet/tcp.h>
#include <stddef.h>

#include <libmnl/libmnl.h>
#include <libnftnl/expr.h>
#include <libnftnl/rule.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nf_conntrack_common.h>
#include <linux/netfilter/nf_conntrack_tuple_common.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/rtnetlink.h>

#include "daemon/linux/nft/nft.h"

/* Every value is loaded into this register, and used from there. */
#define REGISTER NFT_REG_1
#define OPTION_VALUE_AT 2

enum source {
	META,
	FLOW,
	NETWORK_HEADER,
	TRANSPORT_HEADER,
	ROUTE_LOOKUP
};

static const struct {
	enum source source;
	uint32_t key; /* in a header: its offset */
	uint32_t size;
	uint8_t family; /* if only one has it */
} fields[] = {
	[IN_NAME] = { META, NFT_META_IIFNAME, IF_NAMESIZE, 0 },
	[OUT_NAME] = { META, NFT_META_OIFNAME, IF_NAMESIZE, 0 },
	[IN_INDEX] = { META, NFT_META_IIF, 4, 0 },
	[OUT_INDEX] = { META, NFT_META_OIF, 4, 0 },
	[OWNER_UID] = { META, NFT_META_SKUID, 4, 0 },
	[MARK] = { META, NFT_META_MARK, 4, 0 },
	[FAMILY] = { META, NFT_META_NFPROTO, 1, 0 },
	[PROTOCOL] = { META, NFT_META_L4PROTO, 1, 0 },
	[FLOW_MARK] = { FLOW, NFT_CT_MARK, 4, 0 },
	[FLOW_STATE] = { FLOW, NFT_CT_STATE, 4, 0 },
	[FLOW_STATUS] = { FLOW, NFT_CT_STATUS, 4, 0 },
	[FLOW_DIRECTION] = { FLOW, NFT_CT_DIRECTION, 1, 0 },
	[SOURCE4] = { NETWORK_HEADER, offsetof(struct ip, ip_src), 4,
		      NFPROTO_IPV4 },
	[DESTINATION4] = { NETWORK_HEADER, offsetof(struct ip, ip_dst), 4,
			   NFPROTO_IPV4 },
	[SOURCE6] = { NETWORK_HEADER, offsetof(struct ip6_hdr, ip6_src), 16,
		      NFPROTO_IPV6 },
	[DESTINATION6] = { NETWORK_HEADER, offsetof(struct ip6_hdr, ip6_dst),
			   16, NFPROTO_IPV6 },
	[FIRST_DESTINATION4] = { FLOW, NFT_CT_DST_IP, 4, NFPROTO_IPV4 },
	[FIRST_DESTINATION6] = { FLOW, NFT_CT_DST_IP6, 16, NFPROTO_IPV6 },
	[DESTINATION_PORT] = { TRANSPORT_HEADER, 2, 2, 0 },
	[TCP_FLAGS] = { TRANSPORT_HEADER, 13, 1, 0 },
	[DESTINATION4_TYPE] = { ROUTE_LOOKUP, 0, 4, NFPROTO_IPV4 },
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

static void start_rule(const char *chain)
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

static void mask_and_flip(const void *mask, const void *flip, size_t size)
{
	add_expression("bitwise");
	put(NFTNL_EXPR_BITWISE_SREG, REGISTER);
	put(NFTNL_EXPR_BITWISE_DREG, REGISTER);
	put(NFTNL_EXPR_BITWISE_LEN, (uint32_t)size);
	put_bytes(NFTNL_EXPR_BITWISE_MASK, mask, size);
	put_bytes(NFTNL_EXPR_BITWISE_XOR, flip, size);
}

static void make_big_endian(uint32_t size)
{
	add_expression("byteorder");
	put(NFTNL_EXPR_BYTEORDER_SREG, REGISTER);
	put(NFTNL_EXPR_BYTEORDER_DREG, REGISTER);
	put(NFTNL_EXPR_BYTEORDER_OP, NFT_BYTEORDER_HTON);
	put(NFTNL_EXPR_BYTEORDER_LEN, size);
	put(NFTNL_EXPR_BYTEORDER_SIZE, size);
}

/* Copies the field into the register, or the register into the field. */
static void move(enum packet_field field, bool stores)
{
	switch (fields[field].source) {
	case META:
		add_expression("meta");
		put(NFTNL_EXPR_META_KEY, fields[field].key);
		put(stores ? NFTNL_EXPR_META_SREG : NFTNL_EXPR_META_DREG,
		    REGISTER);
		break;
	case FLOW:
		add_expression("ct");
		put(NFTNL_EXPR_CT_KEY, fields[field].key);
		put(stores ? NFTNL_EXPR_CT_SREG : NFTNL_EXPR_CT_DREG, REGISTER);
		if (fields[field].family)
			put_bytes(NFTNL_EXPR_CT_DIR,
				  &(uint8_t){ IP_CT_DIR_ORIGINAL }, 1);
		break;
	case ROUTE_LOOKUP:
		add_expression("fib");
		put(NFTNL_EXPR_FIB_FLAGS, NFTA_FIB_F_DADDR);
		put(NFTNL_EXPR_FIB_RESULT, NFT_FIB_RESULT_ADDRTYPE);
		put(NFTNL_EXPR_FIB_DREG, REGISTER);
		break;
	default:
		add_expression("payload");
		put(NFTNL_EXPR_PAYLOAD_BASE,
		    fields[field].source == NETWORK_HEADER
			    ? NFT_PAYLOAD_NETWORK_HEADER
			    : NFT_PAYLOAD_TRANSPORT_HEADER);
		put(NFTNL_EXPR_PAYLOAD_OFFSET, fields[field].key);
		put(NFTNL_EXPR_PAYLOAD_LEN, fields[field].size);
		put(stores ? NFTNL_EXPR_PAYLOAD_SREG : NFTNL_EXPR_PAYLOAD_DREG,
		    REGISTER);
	}
}

static void require_family_of(enum packet_field field)
{
	if (!fields[field].family)
		return;
	move(FAMILY, false);
	compare(true, &fields[field].family, 1);
}

static void load(enum packet_field field)
{
	require_family_of(field);
	move(field, false);
}

/* The number as the field holds it. The only one of two bytes is a port. */
static uint32_t encode(enum packet_field field, uint32_t number)
{
	if (fields[field].size == sizeof(number))
		return number;
	return htonl(number << 8 * (sizeof(number) - fields[field].size));
}

static void load_bits(const struct term *term)
{
	load(term->field);
	if (term->mask)
		mask_and_flip(&(uint32_t){ encode(term->field, term->mask) },
			      &(uint32_t){ 0 }, fields[term->field].size);
}

/* The kernel compares ranges byte by byte, so their keys are big-endian. */
static void look_up(const struct term *set)
{
	uint32_t id = nft_add_unnamed_set(set);

	load(set->field);
	if (set->field == OWNER_UID)
		make_big_endian(sizeof(uint32_t));
	add_expression("lookup");
	put(NFTNL_EXPR_LOOKUP_SREG, REGISTER);
	put_text(NFTNL_EXPR_LOOKUP_SET, NFT_UNNAMED_SET);
	put(NFTNL_EXPR_LOOKUP_SET_ID, id);
	put(NFTNL_EXPR_LOOKUP_FLAGS, set->is_negated ? NFT_LOOKUP_F_INV : 0);
}

static void add_verdict(int verdict, const char *chain)
{
	add_expression("immediate");
	put(NFTNL_EXPR_IMM_DREG, NFT_REG_VERDICT);
	put(NFTNL_EXPR_IMM_VERDICT, (uint32_t)verdict);
	if (chain)
		put_text(NFTNL_EXPR_IMM_CHAIN, chain);
}

static void add_reject(uint32_t type, uint8_t code)
{
	add_expression("reject");
	put(NFTNL_EXPR_REJECT_TYPE, type);
	put_bytes(NFTNL_EXPR_REJECT_CODE, &code, sizeof(code));
}

static void clamp_mss(void)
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
}

static void jump_by(const struct term *term)
{
	load_bits(term);
	add_expression("lookup");
	put(NFTNL_EXPR_LOOKUP_SREG, REGISTER);
	put(NFTNL_EXPR_LOOKUP_DREG, NFT_REG_VERDICT);
	put_text(NFTNL_EXPR_LOOKUP_SET, (const char *)term->bytes);
}

static void set_bits(const struct term *term)
{
	load(term->field);
	mask_and_flip(&(uint32_t){ ~term->mask }, &term->value,
		      sizeof(term->value));
	move(term->field, true);
}

static void set_address(const struct term *term)
{
	require_family_of(term->field);
	add_expression("immediate");
	put(NFTNL_EXPR_IMM_DREG, REGISTER);
	put_bytes(NFTNL_EXPR_IMM_DATA, term->bytes, fields[term->field].size);
	move(term->field, true);
	put(NFTNL_EXPR_PAYLOAD_FLAGS, NFT_PAYLOAD_L4CSUM_PSEUDOHDR);
	if (fields[term->field].family != NFPROTO_IPV4)
		return;
	put(NFTNL_EXPR_PAYLOAD_CSUM_TYPE, NFT_PAYLOAD_CSUM_INET);
	put(NFTNL_EXPR_PAYLOAD_CSUM_OFFSET, offsetof(struct ip, ip_sum));
}

static void add_condition(const struct term *term)
{
	uint32_t number;

	if (term->op == OP_IN) {
		look_up(term);
	} else if (term->op == OP_BYTES) {
		load(term->field);
		compare(true, term->bytes, fields[term->field].size);
	} else {
		number = encode(term->field, term->value);
		load_bits(term);
		compare(!term->is_negated, &number, fields[term->field].size);
	}
}

static void add_action(const struct term *term)
{
	switch (term->op) {
	case OP_ACCEPT:
		add_verdict(NF_ACCEPT, NULL);
		break;
	case OP_DROP:
		add_verdict(NF_DROP, NULL);
		break;
	case OP_JUMP:
		add_verdict(NFT_JUMP, (const char *)term->bytes);
		break;
	case OP_JUMP_BY:
		jump_by(term);
		break;
	case OP_RESET:
		add_reject(NFT_REJECT_TCP_RST, 0);
		break;
	case OP_PROHIBIT:
		add_reject(NFT_REJECT_ICMPX_UNREACH,
			   NFT_REJECT_ICMPX_ADMIN_PROHIBITED);
		break;
	case OP_MASQUERADE:
		add_expression("masq");
		break;
	case OP_CLAMP_MSS:
		clamp_mss();
		break;
	case OP_SAVE_MARK:
		move(MARK, false);
		move(FLOW_MARK, true);
		break;
	case OP_SET_BITS:
		set_bits(term);
		break;
	default:
		set_address(term);
	}
}

void nft_add_terms(const struct array *terms, bool is_locked)
{
	if (terms->failed) {
		nft_out_of_memory();
		return;
	}
	for_each_item(const struct term, term, terms) {
		if (term->op <= OP_RULE)
			end_rule();
		if (term->op == OP_END_OF_LOCKED && is_locked)
			return;
		if (term->op == OP_HOOK || term->op == OP_CHAIN)
			nft_add_chain(term);
		else if (term->op == OP_RULE)
			start_rule((const char *)term->bytes);
		else if (term->op >= OP_ACCEPT)
			add_action(term);
		else if (term->op >= OP_NUMBER)
			add_condition(term);
	}
	end_rule();
}
