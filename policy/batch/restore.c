/* The lines of iptables-restore. */
#include "policy/iptables/restore.h"
#include "policy/batch/lines.h"

#include <string.h>

/* The tool reads the rest of a longer line, a comment too, as a new one. */
#define LINE_MAX_BYTES 10238
#define WORD_MAX_BYTES 1023
#define LINE_MAX_WORDS 254

/* A line is judged as `iptables -w -t TABLE WORD...`. */
#define OWN_WORDS 3

#define BLANKS " \t"
#define DIGITS "0123456789"

static void start_command(struct batch *batch)
{
	bool ipv4 = batch->call->tool == TOOL_IPTABLES_RESTORE;

	batch->command =
		(struct command){ ipv4 ? TOOL_IPTABLES : TOOL_IP6TABLES, 0,
				  batch->words };
	batch_add_word(batch, "-w");
	batch_add_word(batch, "-t");
	batch_add_word(batch, batch->table);
}

/* The next word of a `*` or `:` line, which know no quotes; "" at the end. */
static const char *plain_word(char **next)
{
	char *word = *next + strspn(*next, BLANKS);
	char *end = word + strcspn(word, BLANKS);

	*next = *end ? end + 1 : end;
	*end = '\0';
	return word;
}

static bool open_table(struct batch *batch, const struct judge *judge)
{
	char *next = batch->bytes + 1;
	const char *name = plain_word(&next);
	size_t length = strlen(name);

	if (batch->bytes[0] != '*')
		return batch_fail(
			batch, judge,
			"the line is outside a table; start with one, such as *filter");
	if (length == 0 || length >= sizeof(batch->table))
		return batch_fail(
			batch, judge,
			"the line names no table; write one, such as *filter");
	memcpy(batch->table, name, length + 1);
	batch->table_line = batch->line;
	batch->counters = restore_has_counters(batch->call);
	return false;
}

static bool chain_allows(struct batch *batch, const struct judge *judge,
			 const char *op, const char *chain, const char *policy)
{
	start_command(batch);
	batch_add_word(batch, op);
	batch_add_word(batch, chain);
	if (policy)
		batch_add_word(batch, policy);
	return batch_judge(batch, judge) == OUTCOME_ALLOWED;
}

bool batch_restore_more(struct batch *batch, const struct judge *judge)
{
	while (batch->chain_ops_left > 0) {
		const char *op = batch->chain_ops_left-- == 2 ? "-F" : "-N";

		if (!chain_allows(batch, judge, op, batch->chain, NULL))
			return true;
	}
	return false;
}

/*
 * `:CHAIN POLICY` sets a policy, and creates or flushes a chain that is not
 * built in. Which those are depends on the table, so it counts as all three.
 */
static bool declare_chain(struct batch *batch, const struct judge *judge)
{
	char *next = batch->bytes + 1;
	const char *chain = plain_word(&next);
	const char *policy = plain_word(&next);

	if (!*policy)
		return batch_fail(
			batch, judge,
			"the line is not a chain's; write :CHAIN - [0:0]");
	batch->chain = chain;
	batch->chain_ops_left = 2;
	if (strcmp(policy, "-") == 0 ||
	    chain_allows(batch, judge, "-P", chain, policy))
		batch_restore_more(batch, judge);
	return true;
}

/* Takes [PACKETS:BYTES] and returns what follows, or NULL if it is not that. */
static char *take_counters(struct batch *batch, char *start)
{
	char *packets = start + 1, *colon = packets + strspn(packets, DIGITS);
	char *close;

	if (colon == packets || *colon != ':')
		return NULL;
	close = colon + 1 + strspn(colon + 1, DIGITS);
	if (close == colon + 1 || *close != ']')
		return NULL;
	*colon = *close = '\0';
	if (batch->counters) {
		batch_add_word(batch, "--set-counters");
		batch_add_word(batch, packets);
		batch_add_word(batch, colon + 1);
	}
	return close + 1;
}

/*
 * Unquotes one word in place. A quote may open within it, a backslash escapes
 * only there, and the closing quote ends the word.
 */
static const char *take_word(struct batch *batch, char **next)
{
	char *word = *next, *in = word, *out;

	while (*in && *in != ' ' && *in != '\t' && *in != '"')
		in++;
	out = in;
	if (*in == '"') {
		for (in++; *in != '"'; *out++ = *in++) {
			in += *in == '\\';
			if (!*in)
				return "a quote is not closed on its line";
		}
	}
	*next = *in ? in + 1 : in;
	*out = '\0';
	if (out == word)
		return "the line has an empty word, which iptables 1.6 drops; leave it and its option out";
	if (out - word > WORD_MAX_BYTES)
		return "a word has more than 1023 bytes, which is the tool's limit";
	batch_add_word(batch, word);
	return NULL;
}

static const char *split(struct batch *batch)
{
	char *next = batch->bytes;
	const char *fault = NULL;

	start_command(batch);
	if (*next == '[')
		next = take_counters(batch, next);
	if (!next)
		return "the counters are not [PACKETS:BYTES]";
	while (!fault && *next) {
		if (*next == ' ' || *next == '\t')
			next++;
		else
			fault = take_word(batch, &next);
	}
	if (!fault && batch->command.count > LINE_MAX_WORDS)
		return "the line has more than 251 words, which is the tool's limit";
	return fault;
}

/* Whether the line's own words give the field. */
static bool line_gives(const struct request *request, enum field field)
{
	const struct value *value = request_get(request, field);

	return value && value->word != NO_WORD && value->word >= OWN_WORDS;
}

static bool judge_rule(struct batch *batch, const struct judge *judge)
{
	const struct request *request = &judge->verdict->request;
	const char *fault = split(batch);

	if (fault)
		return batch_fail(batch, judge, fault);
	batch_judge(batch, judge);
	/* Some versions heed a -t here, some ignore it, and the newer ones fail. */
	if (!request->fault && (line_gives(request, FIELD_TABLE) ||
				line_gives(request, FIELD_WAIT)))
		return batch_fail(
			batch, judge,
			"the line has -t or -w, which belong to *TABLE and to the call; leave it out");
	return true;
}

bool batch_restore_line(struct batch *batch, struct line line,
			const struct judge *judge)
{
	_Static_assert(sizeof(batch->bytes) > LINE_MAX_BYTES, "a line fits");
	if (line.length > LINE_MAX_BYTES)
		return batch_fail(
			batch, judge,
			"the line has more than 10238 bytes, so the tool would read it as two; shorten it");
	if (line.length == 0 || line.start[0] == '#')
		return false;
	if (line.start[line.length - 1] == '\r')
		return batch_fail(
			batch, judge,
			"the line ends in a carriage return, which the tool takes for part of a word; end lines with LF alone");
	memcpy(batch->bytes, line.start, line.length);
	batch->bytes[line.length] = '\0';

	if (!batch->table_line)
		return open_table(batch, judge);
	if (strcmp(batch->bytes, "COMMIT") == 0) {
		batch->table_line = 0;
		return false;
	}
	if (batch->bytes[0] == '*')
		return batch_fail(
			batch, judge,
			"the table before this one has no COMMIT; end it with one");
	if (batch->bytes[0] == ':')
		return declare_chain(batch, judge);
	return judge_rule(batch, judge);
}
