/* The parameters of a ct action, which sends packets through conntrack. */
#include "policy/tc/tc.h"

enum sequel {
	VALUES,
	NAT,
	INDEX
};

static const struct keyword options[] = {
	{ "zone", PREFIX, .values = 1 },   { "nat", PREFIX, .id = NAT },
	{ "clear", PREFIX, .values = 0 },  { "commit", PREFIX, .values = 0 },
	{ "force", PREFIX, .values = 0 },  { "index", PREFIX, .id = INDEX },
	{ "mark", PREFIX, .values = 1 },   { "label", PREFIX, .values = 1 },
	{ "helper", PREFIX, .values = 1 }, { .name = "" },
};

/* nat [src|dst addr RANGE [port RANGE]] */
static bool read_nat(struct reader *reader)
{
	if (!tc_accept(reader, "src", PREFIX) &&
	    !tc_accept(reader, "dst", PREFIX))
		return true;
	if (!tc_accept(reader, "addr", PREFIX))
		return tc_unknown(reader);
	return tc_skip(reader) && tc_read_setting(reader, "port", PREFIX);
}

static bool read_sequel(struct reader *reader, const struct keyword *option)
{
	switch (option->id) {
	case NAT:
		return read_nat(reader);
	case INDEX:
		return tc_read_index(reader, 10);
	default:
		return reader_values(reader, option);
	}
}

bool tc_read_ct(struct reader *reader)
{
	const struct keyword *option;

	while ((option = reader_keyword(reader, options)))
		if (!read_sequel(reader, option))
			return false;
	return true;
}
