/* The edits of a pedit action. */
#include "policy/tc/tc.h"

static const struct keyword headers[] = {
	{ "ip", EXACT, .values = 0 },  { "ip6", EXACT, .values = 0 },
	{ "eth", EXACT, .values = 0 }, { "tcp", EXACT, .values = 0 },
	{ "udp", EXACT, .values = 0 }, { .name = "" },
};

/* Those of every header: tc refuses a field that is another header's. */
static const struct keyword fields[] = {
	{ "src", EXACT, .values = 0 },
	{ "dst", EXACT, .values = 0 },
	{ "tos", EXACT, .values = 0 },
	{ "dsfield", PREFIX, .values = 0 },
	{ "ihl", EXACT, .values = 0 },
	{ "ttl", EXACT, .values = 0 },
	{ "protocol", EXACT, .values = 0 },
	{ "precedence", PREFIX, .values = 0 },
	{ "nofrag", EXACT, .values = 0 },
	{ "firstfrag", EXACT, .values = 0 },
	{ "ce", EXACT, .values = 0 },
	{ "df", EXACT, .values = 0 },
	{ "mf", EXACT, .values = 0 },
	{ "dport", EXACT, .values = 0 },
	{ "sport", EXACT, .values = 0 },
	{ "icmp_type", EXACT, .values = 0 },
	{ "icmp_code", EXACT, .values = 0 },
	{ "flow_lbl", EXACT, .values = 0 },
	{ "payload_len", EXACT, .values = 0 },
	{ "nexthdr", EXACT, .values = 0 },
	{ "hoplimit", EXACT, .values = 0 },
	{ "traffic_class", EXACT, .values = 0 },
	{ "type", EXACT, .values = 0 },
	{ "flags", EXACT, .values = 0 },
	{ .name = "" },
};

static const struct keyword widths[] = {
	{ "u32", PREFIX, .values = 0 },
	{ "u16", PREFIX, .values = 0 },
	{ "u8", PREFIX, .values = 0 },
	{ .name = "" },
};

static const struct keyword indirection[] = {
	{ "at", PREFIX, .values = 3 },
	{ .name = "" },
};

static const struct keyword operations[] = {
	{ "invert", PREFIX, .values = 0 },
	{ "set", PREFIX, .values = 1 },
	{ "add", PREFIX, .values = 1 },
	{ "decrement", PREFIX, .values = 0 },
	{ "preserve", PREFIX, .values = 0 },
	{ "clear", PREFIX, .values = 0 },
	{ .name = "" },
};

static bool read_place(struct reader *reader)
{
	if (tc_accept(reader, "offset", PREFIX))
		return tc_skip(reader) && tc_read_one(reader, widths) &&
		       tc_read_any(reader, indirection);
	if (!reader_keyword(reader, headers))
		return tc_refuse(
			reader,
			"is not a known header, so tc would load a plug-in by that name; use ip, ip6, eth, tcp, udp or offset");
	return tc_read_one(reader, fields);
}

static bool read_edit(struct reader *reader)
{
	return read_place(reader) && tc_read_one(reader, operations) &&
	       tc_read_setting(reader, "retain", PREFIX);
}

bool tc_read_edits(struct reader *reader)
{
	tc_accept(reader, "ex", PREFIX);
	for (;;) {
		/* So `p` here is not `pass`. */
		if (tc_accept(reader, "pedit", PREFIX))
			continue;
		if (!tc_accept(reader, "munge", PREFIX))
			return true;
		if (!read_edit(reader))
			return false;
	}
}
