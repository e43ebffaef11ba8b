/* The actions of a filter. */
#include "policy/tc/tc.h"

#include <string.h>

#include "policy/vocabulary.h"

const struct keyword tc_action_kinds[] = {
	{ "gact", EXACT, .id = TC_GACT },
	{ "mirred", EXACT, .id = TC_MIRRED },
	{ "police", EXACT, .id = TC_POLICE },
	{ "skbedit", EXACT, .id = TC_SKBEDIT },
	{ "vlan", EXACT, .id = TC_VLAN },
	{ "pedit", EXACT, .id = TC_PEDIT },
	{ "csum", EXACT, .id = TC_CSUM },
	{ "nat", EXACT, .id = TC_NAT },
	{ "connmark", EXACT, .id = TC_CONNMARK },
	{ "ctinfo", EXACT, .id = TC_CTINFO },
	{ "bpf", EXACT, .id = TC_BPF },
	{ "skbmod", EXACT, .id = TC_SKBMOD },
	{ "mpls", EXACT, .id = TC_MPLS },
	{ "sample", EXACT, .id = TC_SAMPLE },
	{ "simple", EXACT, .id = TC_SIMPLE },
	{ "tunnel_key", EXACT, .id = TC_TUNNEL_KEY },
	{ "ife", EXACT, .id = TC_IFE },
	{ "ct", EXACT, .id = TC_CT },
	{ "gate", EXACT, .id = TC_GATE },
	{ "xt", EXACT, .id = TC_XTABLES },
	{ "ipt", EXACT, .id = TC_XTABLES },
	{ .name = "" },
};

/* In the place of a kind, these hand the word back to the filter. */
static const struct keyword list_ends[] = {
	{ "flowid", EXACT, .values = 0 },  { "classid", EXACT, .values = 0 },
	{ "change", PREFIX, .values = 0 }, { "replace", PREFIX, .values = 0 },
	{ "delete", PREFIX, .values = 0 }, { "get", PREFIX, .values = 0 },
	{ "add", PREFIX, .values = 0 },	   { .name = "" },
};

static const struct keyword verdicts[] = {
	{ "continue", PREFIX, .values = 0 },
	{ "drop", PREFIX, .values = 0 },
	{ "shot", PREFIX, .values = 0 },
	{ "pass", PREFIX, .values = 0 },
	{ "ok", PREFIX, .values = 0 },
	{ "reclassify", PREFIX, .values = 0 },
	{ "pipe", PREFIX, .values = 0 },
	{ "goto", PREFIX, .values = 2 },
	{ "jump", PREFIX, .values = 1 },
	{ "trap", PREFIX, .values = 0 },
	{ .name = "" },
};

static const struct keyword chances[] = {
	{ "netrand", PREFIX, .values = 0 },
	{ "determ", PREFIX, .values = 0 },
	{ .name = "" },
};

enum police_word {
	VALUES,
	INDEX,
	VERDICT,
	VERDICT_PAIR
};

static const struct keyword police_options[] = {
	{ "index", PREFIX, .id = INDEX },
	{ "burst", PREFIX, .values = 1 },
	{ "buffer", EXACT, .values = 1 },
	{ "maxburst", EXACT, .values = 1 },
	{ "mtu", EXACT, .values = 1 },
	{ "minburst", EXACT, .values = 1 },
	{ "mpu", EXACT, .values = 1 },
	{ "rate", EXACT, .values = 1 },
	{ "avrate", EXACT, .values = 1 },
	{ "peakrate", PREFIX, .values = 1 },
	{ "reclassify", PREFIX, .id = VERDICT },
	{ "drop", PREFIX, .id = VERDICT },
	{ "shot", PREFIX, .id = VERDICT },
	{ "continue", PREFIX, .id = VERDICT },
	{ "pass", PREFIX, .id = VERDICT },
	{ "ok", PREFIX, .id = VERDICT },
	{ "pipe", PREFIX, .id = VERDICT },
	{ "goto", PREFIX, .id = VERDICT },
	{ "conform-exceed", EXACT, .id = VERDICT_PAIR },
	{ "overhead", PREFIX, .values = 1 },
	{ "linklayer", PREFIX, .values = 1 },
	{ "pkts_rate", PREFIX, .values = 1 },
	{ "pkts_burst", PREFIX, .values = 1 },
	{ .name = "" },
};

enum source {
	INLINE,
	PATH,
	SOCKET
};

static const struct keyword program_sources[] = {
	{ "bytecode", PREFIX, .id = INLINE },
	{ "bc", EXACT, .id = INLINE },
	{ "bytecode-file", PREFIX, .id = PATH },
	{ "bcf", EXACT, .id = PATH },
	{ "object-file", PREFIX, .id = PATH },
	{ "obj", EXACT, .id = PATH },
	{ "object-pinned", PREFIX, .id = PATH },
	{ "pinned", PREFIX, .id = PATH },
	{ "fd", PREFIX, .id = PATH },
	{ "export", PREFIX, .id = SOCKET },
	{ .name = "" },
};

/*
 * tc leaves a malformed `goto` unread. As `g` it then ends the list of actions,
 * and flower takes it for geneve_opts. No filter goes on past a stray number.
 */
static bool read_verdict(struct reader *reader)
{
	const struct keyword *verdict = reader_keyword(reader, verdicts);
	const char *number;

	if (!verdict || verdict->values == 0)
		return true;
	if (!reader_values(reader, verdict))
		return false;
	number = reader->command->words[reader->next - 1];
	if (strchr("+0123456789", number[0]))
		return true;
	return request_fail(
		reader->request, reader->next - 1,
		"is not a number; write goto chain NUMBER or jump NUMBER");
}

static bool read_optional_index(struct reader *reader, unsigned int base)
{
	return !tc_accept(reader, "index", PREFIX) ||
	       tc_read_index(reader, base);
}

/*
 * 4.14 takes no verdict after `gact` or `simple`. There a verdict is an action
 * of its own, to the same effect, but `d` or `c` ends the list. That action
 * then gets the index, and the one whose kind is at `start` has none.
 */
static bool read_recent_verdict(struct reader *reader, size_t start)
{
	const char *word = reader_peek(reader);

	if (!word || !keyword_find(verdicts, word))
		return true;
	if (keyword_find(list_ends, word))
		return tc_refuse_abbreviation(reader);
	if (reader->next > start)
		tc_add_auto_index(reader->request);
	return read_verdict(reader);
}

static bool read_gact(struct reader *reader, size_t start)
{
	if (!read_recent_verdict(reader, start))
		return false;
	if (tc_accept(reader, "random", PREFIX) &&
	    !(tc_read_one(reader, chances) && tc_read_one(reader, verdicts) &&
	      tc_skip(reader)))
		return false;
	return read_optional_index(reader, 10);
}

/* Versions that do not know `blockid` skip it, and look on for a `dev`. */
static bool read_mirred_block(struct reader *reader)
{
	return tc_read_block(reader, 0) &&
	       (!reader_peek(reader) ||
		tc_refuse(
			reader,
			"follows a blockid, where versions of tc read it differently; send the packets to a dev instead"));
}

/* tc skips words that it does not know here. We take only the usual order. */
static bool read_mirred(struct reader *reader)
{
	bool mirror;

	if (!tc_accept(reader, "egress", PREFIX) &&
	    !tc_accept(reader, "ingress", PREFIX))
		return tc_accept(reader, "index", PREFIX)
			       ? tc_read_index(reader, 10)
			       : tc_unknown(reader);
	if (!read_optional_index(reader, 10))
		return false;
	mirror = tc_accept(reader, "mirror", PREFIX);
	if (!mirror && !tc_accept(reader, "redirect", PREFIX))
		return tc_unknown(reader);
	if (!read_optional_index(reader, 10))
		return false;
	if (tc_accept(reader, "blockid", EXACT))
		return read_mirred_block(reader);
	if (!tc_accept(reader, "dev", PREFIX))
		return tc_unknown(reader);
	return tc_read_device(reader, FIELD_MIRROR) &&
	       (!mirror || read_verdict(reader)) &&
	       read_optional_index(reader, 10);
}

/* One verdict, or two with a slash, in one word or apart. Numbers will do. */
static bool read_verdict_pair(struct reader *reader)
{
	do {
		const struct keyword *verdict =
			reader_keyword(reader, verdicts);

		if (!(verdict ? reader_values(reader, verdict)
			      : tc_skip(reader)))
			return false;
	} while (tc_accept(reader, "/", EXACT));
	return true;
}

/*
 * After a policer's verdict, 4.14 skips one word. That is harmless if there is
 * no word after it, if that word is a number or class id (and so an error), or
 * if the skipped word is the `action` before a kind. A verdict after `action`
 * is the policer's again, and another word is skipped.
 */
static bool check_skipped_word(const struct reader *reader)
{
	const struct command *command = reader->command;

	for (size_t i = reader->next; i + 1 < command->count; i += 2) {
		const char *after = command->words[i + 1];

		if (strchr("0123456789", after[0]) || strchr(after, ':'))
			break;
		if (strncmp(command->words[i], "action",
			    strlen(command->words[i])) == 0) {
			if (keyword_find(tc_action_kinds, after))
				break;
			if (keyword_find(verdicts, after) &&
			    !keyword_find(list_ends, after))
				continue;
		}
		return request_fail(
			reader->request, i,
			"follows a policer's verdict, where some versions of tc skip it; put it earlier, or write conform-exceed EXCEED/CONFORM");
	}
	return true;
}

static bool read_police_option(struct reader *reader,
			       const struct keyword *option)
{
	const char *word = reader_peek(reader);

	switch (option->id) {
	case INDEX:
		return tc_read_index(reader, 10);
	case VERDICT:
		reader->next--;
		return read_verdict(reader) && check_skipped_word(reader);
	case VERDICT_PAIR:
		if (word && strchr(word, '/'))
			return tc_skip(reader);
		return read_verdict_pair(reader) && check_skipped_word(reader);
	default:
		return reader_values(reader, option);
	}
}

static bool read_police(struct reader *reader)
{
	const struct keyword *option;

	while ((option = reader_keyword(reader, police_options)))
		if (!read_police_option(reader, option))
			return false;
	return true;
}

bool tc_read_program(struct reader *reader)
{
	const struct keyword *source = reader_keyword(reader, program_sources);

	if (!source)
		return tc_unknown(reader);
	if (source->id == PATH)
		return request_fail(
			reader->request, reader->next - 1,
			"opens a path that the caller names; give the program as bytecode");
	if (source->id == SOCKET)
		return request_advise(reader->request, reader->next - 1,
				      "opens a path that the caller names",
				      ADVICE_LEAVE_OUT_WITH_VALUE);
	return tc_skip(reader);
}

static bool read_bpf(struct reader *reader)
{
	const char *word = reader_peek(reader);

	if (word && strncmp(word, "index", strlen(word)) == 0)
		return true;
	tc_accept(reader, "run", PREFIX);
	do
		if (!tc_read_program(reader))
			return false;
	while (tc_accept(reader, "run", PREFIX));
	return true;
}

static unsigned int index_base(enum tc_action kind)
{
	return kind == TC_SKBMOD || kind == TC_IFE ? 0 : 10;
}

/* A verdict or an index where a kind should be starts a gact action. */
static const struct keyword *read_kind(struct reader *reader)
{
	const char *word = reader_peek(reader);

	if (keyword_find(verdicts, word) || strcmp(word, "index") == 0)
		return &tc_action_kinds[TC_GACT];
	return reader_keyword(reader, tc_action_kinds);
}

static bool read_parameters(struct reader *reader, const struct keyword *kind,
			    size_t word)
{
	switch (kind->id) {
	case TC_XTABLES:
		return request_fail(
			reader->request, word,
			"loads an iptables extension; use an iptables rule");
	case TC_GACT:
		return read_gact(reader, word);
	case TC_MIRRED:
		return read_mirred(reader);
	case TC_POLICE:
		return read_police(reader);
	case TC_SIMPLE:
		return tc_read_parameters(reader, TC_SIMPLE) &&
		       read_recent_verdict(reader, word) &&
		       read_optional_index(reader, 10);
	case TC_BPF:
		return read_bpf(reader) && read_verdict(reader) &&
		       read_optional_index(reader, 10);
	case TC_CT:
		return tc_read_ct(reader) && read_verdict(reader);
	case TC_GATE:
		return tc_read_gate(reader) && read_verdict(reader);
	default:
		return tc_read_parameters(reader, kind->id) &&
		       read_verdict(reader) &&
		       read_optional_index(reader, index_base(kind->id));
	}
}

/* Without an index, the kernel gives an action the lowest one that is free. */
static bool read_action_of(struct reader *reader, const struct keyword *kind,
			   size_t word)
{
	struct request *request = reader->request;
	size_t first = request->count;

	request_add(request, FIELD_ACTION, kind->name, word);
	if (!read_parameters(reader, kind, word))
		return false;
	for (size_t i = first; i < request->count; i++)
		if (request->values[i].field == FIELD_INDEX)
			return true;
	tc_add_auto_index(request);
	return true;
}

bool tc_read_police(struct reader *reader)
{
	return read_action_of(reader, &tc_action_kinds[TC_POLICE],
			      reader->next - 1);
}

static bool read_action(struct reader *reader)
{
	size_t word = reader->next;
	const struct keyword *kind = read_kind(reader);

	if (!kind)
		return tc_refuse(
			reader,
			"is not a known keyword or action, so tc would load a plug-in by that name; check the spelling and the order");
	return read_action_of(reader, kind, word);
}

/* What any action may end in, in this order. */
static bool read_flags(struct reader *reader)
{
	if (!tc_read_setting(reader, "cookie", EXACT) ||
	    !tc_read_setting(reader, "hw_stats", PREFIX))
		return false;
	tc_accept(reader, "no_percpu", EXACT);
	for (int i = 0; i < 2; i++)
		if (!tc_accept(reader, "skip_sw", EXACT))
			tc_accept(reader, "skip_hw", EXACT);
	return true;
}

bool tc_read_actions(struct reader *reader)
{
	const char *word;

	while ((word = reader_peek(reader)) && !keyword_find(list_ends, word))
		if (!tc_accept(reader, "action", EXACT) &&
		    !(read_action(reader) && read_flags(reader)))
			return false;
	return true;
}
