/*
 * The kinds of qdisc and class. Their options need no tables: in these parsers
 * no word reaches a file, another device, a shared object or an action, but for
 * netem's `distribution` and red's `block`. Those two are looked for at every
 * word, so it does not matter how the words around them pair up. So are the two
 * values that tc divides by unchecked.
 */
#include "policy/tc/tc.h"

#include <string.h>

#include "policy/vocabulary.h"

enum reach {
	OWN_DEVICE,
	DISTRIBUTION,
	SHARED_BLOCK,
	RATE_DIVISOR,
	SIZE_DIVISOR
};

/* The usual ones first. Not atm, which is a plug-in and opens a socket. */
const struct keyword tc_qdisc_kinds[] = {
	{ "htb", EXACT, .id = OWN_DEVICE },
	{ "prio", EXACT, .id = OWN_DEVICE },
	{ "ingress", EXACT, .id = OWN_DEVICE },
	{ "clsact", EXACT, .id = OWN_DEVICE },
	{ "tbf", EXACT, .id = OWN_DEVICE },
	{ "fq_codel", EXACT, .id = OWN_DEVICE },
	{ "pfifo", EXACT, .id = OWN_DEVICE },
	{ "bfifo", EXACT, .id = OWN_DEVICE },
	{ "pfifo_fast", EXACT, .id = OWN_DEVICE },
	{ "pfifo_head_drop", EXACT, .id = OWN_DEVICE },
	{ "blackhole", EXACT, .id = OWN_DEVICE },
	{ "cake", EXACT, .id = OWN_DEVICE },
	{ "cake_mq", EXACT, .id = OWN_DEVICE },
	{ "cbq", EXACT, .id = OWN_DEVICE },
	{ "cbs", EXACT, .id = OWN_DEVICE },
	{ "choke", EXACT, .id = OWN_DEVICE },
	{ "codel", EXACT, .id = OWN_DEVICE },
	{ "drr", EXACT, .id = OWN_DEVICE },
	{ "dsmark", EXACT, .id = OWN_DEVICE },
	{ "dualpi2", EXACT, .id = OWN_DEVICE },
	{ "etf", EXACT, .id = OWN_DEVICE },
	{ "ets", EXACT, .id = OWN_DEVICE },
	{ "fq", EXACT, .id = OWN_DEVICE },
	{ "fq_pie", EXACT, .id = OWN_DEVICE },
	{ "gred", EXACT, .id = OWN_DEVICE },
	{ "hfsc", EXACT, .id = RATE_DIVISOR },
	{ "hhf", EXACT, .id = OWN_DEVICE },
	{ "mq", EXACT, .id = OWN_DEVICE },
	{ "mqprio", EXACT, .id = OWN_DEVICE },
	{ "multiq", EXACT, .id = OWN_DEVICE },
	{ "netem", EXACT, .id = DISTRIBUTION },
	{ "noqueue", EXACT, .id = OWN_DEVICE },
	{ "pie", EXACT, .id = OWN_DEVICE },
	{ "plug", EXACT, .id = OWN_DEVICE },
	{ "qfq", EXACT, .id = OWN_DEVICE },
	{ "red", EXACT, .id = SHARED_BLOCK },
	{ "rr", EXACT, .id = OWN_DEVICE },
	{ "sfb", EXACT, .id = OWN_DEVICE },
	{ "sfq", EXACT, .id = SIZE_DIVISOR },
	{ "skbprio", EXACT, .id = OWN_DEVICE },
	{ "taprio", EXACT, .id = OWN_DEVICE },
	{ .name = "" },
};

/* The tables that iproute2 ships. tc puts any other name into a path. */
static const struct keyword distributions[] = {
	{ "normal", EXACT, .values = 0 },
	{ "pareto", EXACT, .values = 0 },
	{ "paretonormal", EXACT, .values = 0 },
	{ "experimental", EXACT, .values = 0 },
	{ .name = "" },
};

/* No kind has these or `dev`, and whoever sends one expects it to count. */
static const struct keyword header_blocks[] = {
	{ "ingress_block", EXACT, .values = 1 },
	{ "egress_block", EXACT, .values = 1 },
	{ .name = "" },
};

static bool read_option(struct reader *reader, enum reach reach)
{
	const char *word = reader_peek(reader);

	if (strcmp(word, "dev") == 0)
		return tc_refuse(
			reader,
			"has no meaning after the kind; name one interface, before the kind");
	if (keyword_find(header_blocks, word))
		return request_advise(reader->request, reader->next,
				      "has no meaning after the kind",
				      ADVICE_LEAVE_OUT_WITH_VALUE);
	/* `d` alone is netem's `delay`. */
	if (reach == DISTRIBUTION && word[1] &&
	    tc_accept(reader, "distribution", PREFIX))
		return reader_keyword(reader, distributions) ||
		       tc_refuse(
			       reader,
			       "names a file; use normal, pareto, paretonormal or experimental");
	if (reach == SHARED_BLOCK && tc_accept(reader, "block", EXACT))
		return tc_read_block(reader, 10);
	if ((reach == RATE_DIVISOR && tc_accept(reader, "rate", PREFIX)) ||
	    (reach == SIZE_DIVISOR && tc_accept(reader, "avpkt", EXACT)))
		return tc_check_divisor(reader, reach == RATE_DIVISOR);
	return tc_skip(reader);
}

static bool is_teql(const char *word)
{
	size_t stem = strlen("teql");

	if (strncmp(word, "teql", stem) != 0 || !word[stem])
		return false;
	return !word[stem + strspn(word + stem, "0123456789")];
}

/*
 * The qdisc teqlN makes the interface a port of the interface teqlN, whose MTU
 * and flags then follow it. So the command changes both, and has both as `dev`.
 */
static bool read_teql(struct reader *reader)
{
	request_add(reader->request, FIELD_KIND, "teql", reader->next);
	if (!tc_read_device(reader, FIELD_DEV))
		return false;
	return !reader_peek(reader) || tc_unknown(reader);
}

bool tc_read_qdisc(struct reader *reader)
{
	const struct keyword *kind = reader_keyword(reader, tc_qdisc_kinds);

	if (!kind && is_teql(reader_peek(reader)))
		return read_teql(reader);
	if (!kind)
		return tc_refuse(
			reader,
			"is not a known keyword or qdisc, so tc would load a plug-in by that name; check the spelling");
	if (kind->id == SHARED_BLOCK &&
	    reader->request->subject == SUBJECT_TC_CLASS)
		return request_fail(
			reader->request, reader->next - 1,
			"has no classes to set; name the kind of the class's own qdisc");
	request_add(reader->request, FIELD_KIND, kind->name, reader->next - 1);
	while (reader_peek(reader))
		if (!read_option(reader, kind->id))
			return false;
	return true;
}
