/* The selectors of a u32 filter. */
#include "policy/tc/tc.h"

enum layer {
	RAW,
	IP,
	IP6,
	PORTS,
	ICMP,
	ETHER
};

static const struct keyword layers[] = {
	{ "u32", PREFIX, .values = 2, .id = RAW },
	{ "u16", PREFIX, .values = 2, .id = RAW },
	{ "u8", PREFIX, .values = 2, .id = RAW },
	{ "ip", PREFIX, .id = IP },
	{ "ip6", PREFIX, .id = IP6 },
	{ "udp", PREFIX, .id = PORTS },
	{ "tcp", PREFIX, .id = PORTS },
	{ "icmp", PREFIX, .id = ICMP },
	{ "mark", PREFIX, .values = 2, .id = RAW },
	{ "ether", PREFIX, .id = ETHER },
	{ .name = "" },
};

static const struct keyword ip_fields[] = {
	{ "src", EXACT, .values = 1 },
	{ "dst", EXACT, .values = 1 },
	{ "tos", EXACT, .values = 2 },
	{ "dsfield", PREFIX, .values = 2 },
	{ "precedence", PREFIX, .values = 2 },
	{ "ihl", EXACT, .values = 2 },
	{ "protocol", EXACT, .values = 2 },
	{ "nofrag", EXACT, .values = 0 },
	{ "firstfrag", EXACT, .values = 0 },
	{ "df", EXACT, .values = 0 },
	{ "mf", EXACT, .values = 0 },
	{ "dport", EXACT, .values = 2 },
	{ "sport", EXACT, .values = 2 },
	{ "icmp_type", EXACT, .values = 2 },
	{ "icmp_code", EXACT, .values = 2 },
	{ .name = "" },
};

static const struct keyword ip6_fields[] = {
	{ "src", EXACT, .values = 1 },
	{ "dst", EXACT, .values = 1 },
	{ "priority", EXACT, .values = 2 },
	{ "protocol", EXACT, .values = 2 },
	{ "flowlabel", EXACT, .values = 2 },
	{ "dport", EXACT, .values = 2 },
	{ "sport", EXACT, .values = 2 },
	{ "icmp_type", EXACT, .values = 2 },
	{ "icmp_code", EXACT, .values = 2 },
	{ .name = "" },
};

static const struct keyword port_fields[] = {
	{ "src", EXACT, .values = 2 },
	{ "dst", EXACT, .values = 2 },
	{ .name = "" },
};

static const struct keyword icmp_fields[] = {
	{ "type", EXACT, .values = 2 },
	{ "code", EXACT, .values = 2 },
	{ .name = "" },
};

static const struct keyword ether_fields[] = {
	{ "src", EXACT, .values = 1 },
	{ "dst", EXACT, .values = 1 },
	{ .name = "" },
};

static bool read_key(struct reader *reader, const struct keyword *layer)
{
	switch (layer->id) {
	case IP:
		return tc_read_one(reader, ip_fields);
	case IP6:
		return tc_read_one(reader, ip6_fields);
	case PORTS:
		return tc_read_one(reader, port_fields);
	case ICMP:
		return tc_read_one(reader, icmp_fields);
	case ETHER:
		return tc_read_one(reader, ether_fields);
	default:
		return reader_values(reader, layer);
	}
}

bool tc_read_selector(struct reader *reader)
{
	const struct keyword *layer = reader_keyword(reader, layers);

	if (!layer)
		return tc_unknown(reader);
	if (!read_key(reader, layer))
		return false;
	/* After the few keys that take no offset, `at` is an error. */
	if (!tc_accept(reader, "at", EXACT))
		return true;
	tc_accept(reader, "nexthdr+", PREFIX);
	return tc_skip(reader);
}
