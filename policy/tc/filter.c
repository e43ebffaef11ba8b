/* The kinds of filter, and their options. */
#include "policy/tc/tc.h"

#include "policy/vocabulary.h"

enum kind {
	U32,
	FW,
	FLOWER,
	MATCHALL,
	BASIC,
	BPF,
	ROUTE,
	FLOW,
	CGROUP,
	TCINDEX,
	RSVP
};

const struct keyword tc_filter_kinds[] = {
	{ "u32", EXACT, .id = U32 },
	{ "fw", EXACT, .id = FW },
	{ "flower", EXACT, .id = FLOWER },
	{ "matchall", EXACT, .id = MATCHALL },
	{ "basic", EXACT, .id = BASIC },
	{ "bpf", EXACT, .id = BPF },
	{ "route", EXACT, .id = ROUTE },
	{ "flow", EXACT, .id = FLOW },
	{ "cgroup", EXACT, .id = CGROUP },
	{ "tcindex", EXACT, .id = TCINDEX },
	{ "rsvp", EXACT, .id = RSVP },
	{ "rsvp6", EXACT, .id = RSVP },
	{ .name = "" },
};

/* What follows an option. */
enum sequel {
	VALUES,
	ACTIONS,
	POLICE,
	DEVICE,
	EMATCH,
	PROGRAM,
	SELECTOR,
	OFFSET,
	HASH_KEY,
	LABEL_STACK,
	CFM,
	ENDPOINT,
	TUNNEL,
	ERSPAN,
	GTP,
};

/* `link` and `ht` name hash tables, which the kernel keeps for each qdisc. */
static const struct keyword u32_options[] = {
	{ "match", PREFIX, .id = SELECTOR },
	{ "offset", PREFIX, .id = OFFSET },
	{ "hashkey", PREFIX, .id = HASH_KEY },
	{ "classid", PREFIX, .values = 1 },
	{ "flowid", EXACT, .values = 1 },
	{ "divisor", PREFIX, .values = 1 },
	{ "order", PREFIX, .values = 1 },
	{ "link", EXACT, .values = 1 },
	{ "ht", EXACT, .values = 1 },
	{ "sample", EXACT, .id = SELECTOR },
	{ "indev", EXACT, .id = DEVICE },
	{ "action", PREFIX, .id = ACTIONS },
	{ "police", PREFIX, .id = POLICE },
	{ "skip_hw", EXACT, .values = 0 },
	{ "skip_sw", EXACT, .values = 0 },
	{ .name = "" },
};

static const struct keyword u32_offset[] = {
	{ "plus", PREFIX, .values = 1 }, { "at", PREFIX, .values = 1 },
	{ "mask", PREFIX, .values = 1 }, { "shift", PREFIX, .values = 1 },
	{ "eat", PREFIX, .values = 0 },	 { .name = "" },
};

static const struct keyword u32_hash_key[] = {
	{ "mask", PREFIX, .values = 1 },
	{ "at", PREFIX, .values = 1 },
	{ .name = "" },
};

static const struct keyword fw_options[] = {
	{ "classid", PREFIX, .values = 1 }, { "flowid", PREFIX, .values = 1 },
	{ "police", PREFIX, .id = POLICE }, { "action", PREFIX, .id = ACTIONS },
	{ "indev", EXACT, .id = DEVICE },   { .name = "" },
};

/*
 * In older versions `v` is vlan_id and `m` is mpls_label. Both need a number
 * there, which is refused here as an unknown keyword.
 */
static const struct keyword flower_options[] = {
	{ "classid", PREFIX, .values = 1 },
	{ "flowid", PREFIX, .values = 1 },
	{ "hw_tc", PREFIX, .values = 1 },
	{ "ip_flags", PREFIX, .values = 1 },
	{ "l2_miss", EXACT, .values = 1 },
	{ "verbose", PREFIX, .values = 0 },
	{ "skip_hw", PREFIX, .values = 0 },
	{ "skip_sw", PREFIX, .values = 0 },
	{ "ct_state", PREFIX, .values = 1 },
	{ "ct_zone", PREFIX, .values = 1 },
	{ "ct_mark", PREFIX, .values = 1 },
	{ "ct_label", PREFIX, .values = 1 },
	{ "indev", PREFIX, .id = DEVICE },
	{ "num_of_vlans", EXACT, .values = 1 },
	{ "vlan_id", PREFIX, .values = 1 },
	{ "vlan_prio", PREFIX, .values = 1 },
	{ "vlan_ethtype", PREFIX, .values = 1 },
	{ "cvlan_id", PREFIX, .values = 1 },
	{ "cvlan_prio", PREFIX, .values = 1 },
	{ "cvlan_ethtype", PREFIX, .values = 1 },
	{ "mpls", PREFIX, .id = LABEL_STACK },
	{ "mpls_label", PREFIX, .values = 1 },
	{ "mpls_tc", PREFIX, .values = 1 },
	{ "mpls_bos", PREFIX, .values = 1 },
	{ "mpls_ttl", PREFIX, .values = 1 },
	{ "dst_mac", PREFIX, .values = 1 },
	{ "src_mac", PREFIX, .values = 1 },
	{ "ip_proto", PREFIX, .values = 1 },
	{ "ip_tos", PREFIX, .values = 1 },
	{ "ip_ttl", PREFIX, .values = 1 },
	{ "dst_ip", PREFIX, .values = 1 },
	{ "src_ip", PREFIX, .values = 1 },
	{ "dst_port", PREFIX, .values = 1 },
	{ "src_port", PREFIX, .values = 1 },
	{ "tcp_flags", PREFIX, .values = 1 },
	{ "type", PREFIX, .values = 1 },
	{ "code", PREFIX, .values = 1 },
	{ "l2tpv3_sid", EXACT, .values = 1 },
	{ "spi", EXACT, .values = 1 },
	{ "arp_tip", PREFIX, .values = 1 },
	{ "arp_sip", PREFIX, .values = 1 },
	{ "arp_op", PREFIX, .values = 1 },
	{ "arp_tha", PREFIX, .values = 1 },
	{ "arp_sha", PREFIX, .values = 1 },
	{ "pppoe_sid", EXACT, .values = 1 },
	{ "ppp_proto", EXACT, .values = 1 },
	{ "enc_dst_ip", PREFIX, .values = 1 },
	{ "enc_src_ip", PREFIX, .values = 1 },
	{ "enc_key_id", PREFIX, .values = 1 },
	{ "enc_dst_port", PREFIX, .values = 1 },
	{ "enc_tos", PREFIX, .values = 1 },
	{ "enc_ttl", PREFIX, .values = 1 },
	{ "geneve_opts", PREFIX, .values = 1 },
	{ "vxlan_opts", PREFIX, .values = 1 },
	{ "erspan_opts", PREFIX, .id = ERSPAN },
	{ "gtp_opts", EXACT, .id = GTP },
	{ "pfcp_opts", EXACT, .values = 1 },
	{ "enc_flags", EXACT, .values = 1 },
	{ "action", PREFIX, .id = ACTIONS },
	{ "cfm", EXACT, .id = CFM },
	{ .name = "" },
};

static const struct keyword flower_label[] = {
	{ "depth", PREFIX, .values = 1 }, { "label", PREFIX, .values = 1 },
	{ "tc", PREFIX, .values = 1 },	  { "bos", PREFIX, .values = 1 },
	{ "ttl", PREFIX, .values = 1 },	  { .name = "" },
};

static const struct keyword flower_cfm[] = {
	{ "mdl", EXACT, .values = 1 },
	{ "op", EXACT, .values = 1 },
	{ .name = "" },
};

static const struct keyword matchall_options[] = {
	{ "classid", PREFIX, .values = 1 },  { "flowid", EXACT, .values = 1 },
	{ "action", PREFIX, .id = ACTIONS }, { "skip_hw", EXACT, .values = 0 },
	{ "skip_sw", EXACT, .values = 0 },   { .name = "" },
};

static const struct keyword basic_options[] = {
	{ "match", PREFIX, .id = EMATCH },  { "classid", PREFIX, .values = 1 },
	{ "flowid", EXACT, .values = 1 },   { "action", PREFIX, .id = ACTIONS },
	{ "police", PREFIX, .id = POLICE }, { .name = "" },
};

/* Any other word starts the program. */
static const struct keyword bpf_options[] = {
	{ "run", PREFIX, .id = PROGRAM },
	{ "classid", PREFIX, .values = 1 },
	{ "flowid", PREFIX, .values = 1 },
	{ "direct-action", PREFIX, .values = 0 },
	{ "da", PREFIX, .values = 0 },
	{ "skip_hw", PREFIX, .values = 0 },
	{ "skip_sw", PREFIX, .values = 0 },
	{ "action", PREFIX, .id = ACTIONS },
	{ "police", PREFIX, .id = POLICE },
	{ .name = "" },
};

static const struct keyword route_options[] = {
	{ "to", PREFIX, .values = 1 },
	{ "from", PREFIX, .values = 1 },
	{ "fromif", PREFIX, .id = DEVICE },
	{ "classid", PREFIX, .values = 1 },
	{ "flowid", EXACT, .values = 1 },
	{ "police", PREFIX, .id = POLICE },
	{ "action", PREFIX, .id = ACTIONS },
	{ "order", PREFIX, .values = 1 },
	{ .name = "" },
};

static const struct keyword flow_options[] = {
	{ "map", PREFIX, .values = 0 },
	{ "hash", PREFIX, .values = 0 },
	{ "keys", PREFIX, .values = 1 },
	{ "and", PREFIX, .values = 1 },
	{ "or", PREFIX, .values = 1 },
	{ "xor", PREFIX, .values = 1 },
	{ "rshift", PREFIX, .values = 1 },
	{ "addend", PREFIX, .values = 1 },
	{ "divisor", PREFIX, .values = 1 },
	{ "baseclass", PREFIX, .values = 1 },
	{ "perturb", PREFIX, .values = 1 },
	{ "police", PREFIX, .id = POLICE },
	{ "action", PREFIX, .id = ACTIONS },
	{ "match", PREFIX, .id = EMATCH },
	{ .name = "" },
};

static const struct keyword cgroup_options[] = {
	{ "match", PREFIX, .id = EMATCH },
	{ "action", PREFIX, .id = ACTIONS },
	{ "police", PREFIX, .id = POLICE },
	{ .name = "" },
};

static const struct keyword tcindex_options[] = {
	{ "hash", EXACT, .values = 1 },
	{ "mask", EXACT, .values = 1 },
	{ "shift", EXACT, .values = 1 },
	{ "fall_through", EXACT, .values = 0 },
	{ "pass_on", EXACT, .values = 0 },
	{ "classid", EXACT, .values = 1 },
	{ "police", EXACT, .id = POLICE },
	{ "action", EXACT, .id = ACTIONS },
	{ .name = "" },
};

static const struct keyword rsvp_options[] = {
	{ "session", PREFIX, .id = ENDPOINT },
	{ "sender", PREFIX, .id = ENDPOINT },
	{ "flowspec", PREFIX, .id = ENDPOINT },
	{ "ipproto", EXACT, .values = 1 },
	{ "classid", PREFIX, .values = 1 },
	{ "flowid", EXACT, .values = 1 },
	{ "tunnelid", EXACT, .values = 1 },
	{ "tunnel", EXACT, .id = TUNNEL },
	{ "action", PREFIX, .id = ACTIONS },
	{ "police", PREFIX, .id = POLICE },
	{ .name = "" },
};

static const struct keyword *options_of(enum kind kind)
{
	switch (kind) {
	case U32:
		return u32_options;
	case FW:
		return fw_options;
	case FLOWER:
		return flower_options;
	case MATCHALL:
		return matchall_options;
	case BASIC:
		return basic_options;
	case BPF:
		return bpf_options;
	case ROUTE:
		return route_options;
	case FLOW:
		return flow_options;
	case TCINDEX:
		return tcindex_options;
	case RSVP:
		return rsvp_options;
	default:
		return cgroup_options;
	}
}

static bool read_label_stack(struct reader *reader)
{
	while (tc_accept(reader, "lse", PREFIX))
		if (!tc_read_any(reader, flower_label))
			return false;
	return true;
}

static bool read_sequel(struct reader *reader, const struct keyword *option)
{
	switch (option->id) {
	case ACTIONS:
		return tc_read_actions(reader);
	case POLICE:
		return tc_read_police(reader);
	case DEVICE:
		return tc_read_device(reader, FIELD_INDEV);
	case EMATCH:
		return tc_read_ematch(reader);
	case PROGRAM:
		return tc_read_program(reader);
	case SELECTOR:
		return tc_read_selector(reader);
	case OFFSET:
		return tc_read_any(reader, u32_offset);
	case HASH_KEY:
		return tc_read_any(reader, u32_hash_key);
	case LABEL_STACK:
		return read_label_stack(reader);
	case CFM:
		return tc_read_any(reader, flower_cfm);
	case ENDPOINT:
		return tc_read_rsvp_endpoint(reader);
	case ERSPAN:
	case GTP:
		return tc_read_tunnel_option(reader, option->id == GTP);
	case TUNNEL:
		return tc_read_rsvp_tunnel(reader);
	default:
		return reader_values(reader, option);
	}
}

static bool read_option(struct reader *reader, enum kind kind)
{
	const struct keyword *option = reader_keyword(reader, options_of(kind));

	if (option)
		return read_sequel(reader, option);
	return kind == BPF ? tc_read_program(reader) : tc_unknown(reader);
}

bool tc_read_filter(struct reader *reader)
{
	const struct keyword *kind = reader_keyword(reader, tc_filter_kinds);

	if (!kind)
		return tc_refuse(
			reader,
			"is not a known keyword or filter, so tc would load a plug-in by that name; check the spelling");
	request_add(reader->request, FIELD_KIND, kind->name, reader->next - 1);
	while (reader_peek(reader))
		if (!read_option(reader, kind->id))
			return false;
	return true;
}
