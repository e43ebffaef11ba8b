/*
 * The parameters of the actions that reach only the packet and its connection.
 * No rule sees them: they are read to find where the action ends.
 */
#include "policy/tc/tc.h"

#include <string.h>

#include "base/number.h"

static const struct keyword skbedit_options[] = {
	{ "queue_mapping", PREFIX, .values = 1 },
	{ "priority", PREFIX, .values = 1 },
	{ "mark", PREFIX, .values = 1 },
	{ "ptype", PREFIX, .values = 1 },
	{ "inheritdsfield", PREFIX, .values = 0 },
	{ .name = "" },
};

/* Marks an option whose first letter stands for a verdict in older versions. */
#define SHADOWS_VERDICT 1

static const struct keyword vlan_options[] = {
	{ "pop", PREFIX, .values = 0 },
	{ "push", PREFIX, .values = 0 },
	{ "modify", PREFIX, .values = 0 },
	{ "pop_eth", PREFIX, .values = 0 },
	{ "push_eth", PREFIX, .values = 0 },
	{ "id", PREFIX, .values = 1 },
	{ "protocol", PREFIX, .values = 1 },
	{ "priority", PREFIX, .values = 1 },
	{ "dst_mac", PREFIX, .values = 1, .id = SHADOWS_VERDICT },
	{ "src_mac", PREFIX, .values = 1, .id = SHADOWS_VERDICT },
	{ .name = "" },
};

static const struct keyword csum_options[] = {
	{ "iph", PREFIX, .values = 0 },	  { "ip4h", PREFIX, .values = 0 },
	{ "ipv4h", PREFIX, .values = 0 }, { "icmp", PREFIX, .values = 0 },
	{ "igmp", PREFIX, .values = 0 },  { "tcp", PREFIX, .values = 0 },
	{ "udp", PREFIX, .values = 0 },	  { "udplite", PREFIX, .values = 0 },
	{ "sctp", PREFIX, .values = 0 },  { "and", PREFIX, .values = 0 },
	{ "or", PREFIX, .values = 0 },	  { "+", PREFIX, .values = 0 },
	{ "csum", PREFIX, .values = 0 },  { .name = "" },
};

static const struct keyword nat_directions[] = {
	{ "egress", PREFIX, .values = 2 },
	{ "ingress", PREFIX, .values = 2 },
	{ .name = "" },
};

static const struct keyword skbmod_options[] = {
	{ "skbmod", PREFIX, .values = 0 },
	{ "swap", PREFIX, .values = 0 },
	{ "mac", PREFIX, .values = 0 },
	{ "set", PREFIX, .values = 0 },
	{ "etype", PREFIX, .values = 1 },
	{ "dmac", PREFIX, .values = 1 },
	{ "smac", PREFIX, .values = 1 },
	{ "ecn", PREFIX, .values = 0 },
	{ .name = "" },
};

static const struct keyword mpls_options[] = {
	{ "pop", PREFIX, .values = 0 },
	{ "push", PREFIX, .values = 0 },
	{ "modify", PREFIX, .values = 0 },
	{ "mac_push", PREFIX, .values = 0 },
	{ "dec_ttl", PREFIX, .values = 0 },
	{ "label", PREFIX, .values = 1 },
	{ "tc", PREFIX, .values = 1 },
	{ "ttl", PREFIX, .values = 1 },
	{ "bos", PREFIX, .values = 1 },
	{ "protocol", PREFIX, .values = 1 },
	{ .name = "" },
};

static const struct keyword sample_options[] = {
	{ "rate", PREFIX, .values = 1 },
	{ "group", PREFIX, .values = 1 },
	{ "trunc", PREFIX, .values = 1 },
	{ .name = "" },
};

static const struct keyword simple_options[] = {
	{ "simple", PREFIX, .values = 0 },
	{ "sdata", PREFIX, .values = 1 },
	{ .name = "" },
};

static const struct keyword tunnel_key_options[] = {
	{ "unset", PREFIX, .values = 0 },
	{ "set", PREFIX, .values = 0 },
	{ "src_ip", PREFIX, .values = 1 },
	{ "dst_ip", PREFIX, .values = 1 },
	{ "id", PREFIX, .values = 1 },
	{ "dst_port", PREFIX, .values = 1 },
	{ "geneve_opts", PREFIX, .values = 1, .id = SHADOWS_VERDICT },
	{ "vxlan_opts", PREFIX, .values = 1 },
	{ "erspan_opts", PREFIX, .values = 1 },
	{ "tos", PREFIX, .values = 1, .id = SHADOWS_VERDICT },
	{ "ttl", PREFIX, .values = 1 },
	{ "csum", PREFIX, .values = 0 },
	{ "nocsum", PREFIX, .values = 0 },
	{ "nofrag", EXACT, .values = 0 },
	{ .name = "" },
};

/* The parser takes its own name again, so `i` is not `index`. */
static const struct keyword ife_options[] = {
	{ "ife", PREFIX, .values = 0 },
	{ "decode", PREFIX, .values = 0 },
	{ "encode", PREFIX, .values = 0 },
	{ "allow", PREFIX, .values = 1 },
	{ "use", PREFIX, .values = 2 },
	{ "type", PREFIX, .values = 1 },
	{ "dst", PREFIX, .values = 1 },
	{ "src", PREFIX, .values = 1 },
	{ .name = "" },
};

/* Reads a table in which some option has SHADOWS_VERDICT. */
static bool read_unambiguous(struct reader *reader, const struct keyword *table)
{
	const struct keyword *option;

	while ((option = reader_keyword(reader, table))) {
		const char *word = reader->command->words[reader->next - 1];

		if (option->id == SHADOWS_VERDICT && strlen(word) == 1) {
			reader->next--;
			return tc_refuse_abbreviation(reader);
		}
		if (!reader_values(reader, option))
			return false;
	}
	return true;
}

static bool read_nat(struct reader *reader)
{
	const struct keyword *direction =
		reader_keyword(reader, nat_directions);

	return !direction || reader_values(reader, direction);
}

/* These two parsers take their own name again, so `c` is not `continue`. */
static void skip_repeats(struct reader *reader, const char *name)
{
	while (tc_accept(reader, name, PREFIX))
		;
}

static void skip_mask(struct reader *reader)
{
	const char *word = reader_peek(reader);
	uint64_t mask;

	if (word && number_parse(word, strlen(word), 0, UINT32_MAX, &mask))
		reader->next++;
}

static bool read_ctinfo(struct reader *reader)
{
	skip_repeats(reader, "ctinfo");
	if (tc_accept(reader, "dscp", PREFIX)) {
		if (!tc_skip(reader))
			return false;
		skip_mask(reader);
	}
	if (tc_accept(reader, "cpmark", PREFIX))
		skip_mask(reader);
	return tc_read_setting(reader, "zone", PREFIX);
}

bool tc_read_parameters(struct reader *reader, enum tc_action kind)
{
	switch (kind) {
	case TC_SKBEDIT:
		return tc_read_any(reader, skbedit_options);
	case TC_VLAN:
		return read_unambiguous(reader, vlan_options);
	case TC_PEDIT:
		return tc_read_edits(reader);
	case TC_CSUM:
		return tc_read_any(reader, csum_options);
	case TC_NAT:
		return read_nat(reader);
	case TC_CONNMARK:
		skip_repeats(reader, "connmark");
		return tc_read_setting(reader, "zone", PREFIX);
	case TC_CTINFO:
		return read_ctinfo(reader);
	case TC_SKBMOD:
		return tc_read_any(reader, skbmod_options);
	case TC_MPLS:
		return tc_read_any(reader, mpls_options);
	case TC_SAMPLE:
		return tc_read_any(reader, sample_options);
	case TC_TUNNEL_KEY:
		return read_unambiguous(reader, tunnel_key_options);
	case TC_IFE:
		return tc_read_any(reader, ife_options);
	default:
		return tc_read_any(reader, simple_options);
	}
}
