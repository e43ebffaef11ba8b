/* The options of an rsvp or rsvp6 filter that vary in length. */
#include "policy/tc/tc.h"

enum place {
	NAMED,
	RAW
};

/* What may stand for a port. After an address with a port, each is an error. */
static const struct keyword ports[] = {
	{ "spi/ah", EXACT, .id = NAMED },
	{ "gpi/ah", EXACT, .id = NAMED },
	{ "spi/esp", EXACT, .id = NAMED },
	{ "gpi/esp", EXACT, .id = NAMED },
	{ "flowlabel", EXACT, .id = NAMED },
	{ "u32", EXACT, .id = RAW },
	{ "u16", EXACT, .id = RAW },
	{ "u8", EXACT, .id = RAW },
	{ .name = "" },
};

bool tc_read_rsvp_endpoint(struct reader *reader)
{
	const struct keyword *port;

	if (!tc_skip(reader))
		return false;
	port = reader_keyword(reader, ports);
	if (!port)
		return true;
	if (!tc_skip(reader))
		return false;
	if (port->id == NAMED)
		return true;
	if (!tc_read_setting(reader, "mask", EXACT))
		return false;
	/* tc looks for `at` even past the command's end, and crashes. */
	if (!reader_peek(reader))
		return tc_unknown(reader);
	return tc_read_setting(reader, "at", EXACT);
}

/* tunnel ID [skip] LENGTH */
bool tc_read_rsvp_tunnel(struct reader *reader)
{
	if (!tc_skip(reader))
		return false;
	tc_accept(reader, "skip", EXACT);
	return tc_skip(reader);
}
