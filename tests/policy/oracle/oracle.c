/*
 * Holds the wrapper's reading of ip or tc against the installed program, on $STEM and
 * every tail of up to $TAIL words. docs/internals/testing.md has the figures.
 *
 * The tool runs in this process (tool.h), against a stand-in for the kernel (kernel.h).
 * The words of a tail come from the tool (vocabulary.h). Every abbreviation is also tried
 * as the first word of a tail that is one word shorter. A tail stops growing once the
 * tool fails without looking past its end.
 *
 * Each command that the wrapper reads without a fault is judged. The test fails if
 *
 * - the tool's message is for another object or operation than the request;
 * - the message has an interface, table, priority, selector, kind, action, index or
 *   block that the request lacks;
 * - the request has an interface, table, priority or selector that the message lacks;
 * - the tool prints the state's key and the request has no `keys`, or it deletes IPsec
 *   that the request's `address` does not cover;
 * - the tool opens a file that a word names, crashes or hangs; or
 * - no command of the stem produces a message.
 *
 * It does not see `ip xfrm monitor`, which the soak test runs, names from the tools'
 * files, such as those of tables, or devices other than the stand-in's two.
 *
 * The stem is not in the program's arguments, since the loader passes over a library that
 * it cannot load, and the program would then carry the command out.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "policy/grammar.h"
#include "tests/policy/oracle/kernel.h"
#include "tests/policy/oracle/sent.h"
#include "tests/policy/oracle/tool.h"
#include "tests/policy/oracle/vocabulary.h"

#define MAX_TAIL 6
#define MAX_REPORTS 20

static const char *words[TOOL_MAX_WORDS];
static size_t stem_size, tail_size;
static struct request request;
static unsigned long read_count, sent_count, fault_count;

static void print_words(size_t count)
{
	for (size_t i = 0; i < count; i++)
		dprintf(STDOUT_FILENO, " %s", words[i]);
}

static void report(size_t count, const char *fault, enum field field,
		   const char *value)
{
	if (++fault_count > MAX_REPORTS)
		return;
	dprintf(STDOUT_FILENO, "FAULT");
	print_words(count);
	dprintf(STDOUT_FILENO, " # %s%s%s%s\n", fault, field_name(field),
		*value ? "=" : "", value);
}

/* A value with a caveat matches no rule, so it stands for any. */
static bool was_read(const struct fact *fact)
{
	for (const struct value *value = request.values;
	     value < request.values + request.count; value++)
		if (value->field == fact->field &&
		    (value->caveat || strcmp(value->text, fact->text) == 0))
			return true;
	return false;
}

static bool was_sent(enum field field)
{
	for (size_t i = 0; i < sent.count; i++)
		if (sent.facts[i].field == field)
			return true;
	return false;
}

/* Without one of these a command reaches further, so a rule may count on it. */
static const field_set narrowing = F(DEV) | F(TABLE) | F(PRIORITY) | F(IIF) |
				   F(OIF) | F(FROM) | F(TO) | F(ADDRESS);

/* A message cannot tell a rule's table 0 from none. */
static bool is_no_table(const struct value *value)
{
	return value->field == FIELD_TABLE && strcmp(value->text, "0") == 0;
}

static void compare_fields(size_t count)
{
	for (size_t i = 0; i < sent.count; i++)
		if (!was_read(&sent.facts[i])) {
			report(count, "the wrapper did not read ",
			       sent.facts[i].field, sent.facts[i].text);
			return;
		}
	for (const struct value *value = request.values;
	     value < request.values + request.count; value++)
		if (sent.shown & narrowing & FIELD_BIT(value->field) &&
		    !value->caveat && !is_no_table(value) &&
		    !was_sent(value->field)) {
			report(count, "the tool did not send ", value->field,
			       value->text);
			return;
		}
}

/* Some commands pick from a dump by themselves, with the interface that they looked up. */
static void add_implied_facts(void)
{
	bool has_dumped_qdiscs =
		sent.subject == SUBJECT_TC_QDISC && strstr(sent.ops, " show ");

	if (has_dumped_qdiscs && request_get(&request, FIELD_BLOCK)) {
		/* That was to see whether the block exists. */
		sent_start(SUBJECT_COUNT, "", 0);
	} else if (has_dumped_qdiscs && sent.looked_up) {
		sent_add(FIELD_DEV, sent.looked_up);
	} else if (sent.subject == SUBJECT_COUNT && sent.looked_up &&
		   strstr(tool_output(), sent.looked_up)) {
		sent_start(SUBJECT_IP_LINK, " show ", F(DEV));
		sent_add(FIELD_DEV, sent.looked_up);
	}
}

static void compare(size_t count)
{
	char op[32];

	if (strstr(tool_output(), KERNEL_KEY) &&
	    !request_get(&request, FIELD_KEYS))
		report(count, "the tool printed a key", FIELD_NONE, "");
	add_implied_facts();
	sent_count += sent.subject != SUBJECT_COUNT || sent.has_dumped_ipsec;
	if (sent.subject == SUBJECT_COUNT)
		return;
	stpcpy(stpcpy(stpcpy(op, " "), request_get(&request, FIELD_OP)->text),
	       " ");
	if (sent.subject != request.subject)
		report(count, "the tool sent another object", FIELD_NONE, "");
	else if (!strstr(sent.ops, op))
		report(count, "the tool sent ", FIELD_OP, sent.ops);
	else
		compare_fields(count);
}

static void try_command(size_t count)
{
	bool is_ip = strcmp(words[0], "ip") == 0;
	const struct command command = { is_ip ? TOOL_IP : TOOL_TC, count - 1,
					 words + 1 };
	enum ending ending;

	request_init(&request);
	if (!(is_ip ? ip_read : tc_read)(&command, &request) || request.fault ||
	    request.batch)
		return;
	read_count++;
	ending = tool_run(words, count);
	if (ending == ENDED_WELL)
		compare(count);
	else if (ending == ENDED_AT_FILE)
		report(count, "the tool opened a file", FIELD_NONE, "");
	else if (ending != ENDED_IN_ERROR)
		report(count,
		       ending == ENDED_BY_HANG ? "the tool hung"
					       : "the tool crashed",
		       FIELD_NONE, "");
}

/* Tries each word in the next place, and the tails after it. */
/* NOLINTNEXTLINE(misc-no-recursion): it is as deep as the tail is long */
static void try_tails(size_t count, size_t left, const struct vocabulary *first,
		      const struct vocabulary *rest)
{
	for (size_t i = 0; i < first->count; i++) {
		words[count] = first->words[i];
		try_command(count + 1);
		if (left > 1 && !tool_gives_up(words, count + 1))
			try_tails(count + 1, left - 1, rest, rest);
	}
}

static bool read_settings(const char *tool)
{
	const char *tail = getenv("TAIL");
	char *stem = getenv("STEM");

	if (!stem || !tail)
		return false;
	tail_size = strtoul(tail, NULL, 10);
	words[stem_size++] = basename(tool);
	while (stem && stem_size + MAX_TAIL < TOOL_MAX_WORDS) {
		char *word = strsep(&stem, " ");

		for (char *blank = word; (blank = strchr(blank, '~'));)
			*blank = ' ';
		words[stem_size++] = word;
	}
	return !stem && tail_size >= 2 && tail_size <= MAX_TAIL;
}

int oracle_main(const char *tool)
{
	static struct vocabulary whole, abbreviated;

	if (!read_settings(tool)) {
		dprintf(STDERR_FILENO,
			"set STEM to a few words, and TAIL from 2 to %d\n",
			MAX_TAIL);
		return 2;
	}
	vocabulary_find(&whole, words, stem_size);
	abbreviated = whole;
	vocabulary_abbreviate(&abbreviated);
	try_command(stem_size);
	try_tails(stem_size, tail_size, &whole, &whole);
	try_tails(stem_size, tail_size - 1, &abbreviated, &whole);
	dprintf(STDOUT_FILENO,
		"%lu run, %lu compared, %lu faults, %zu words:", read_count,
		sent_count, fault_count, whole.count);
	print_words(stem_size);
	dprintf(STDOUT_FILENO, "\n");
	return fault_count > 0 || sent_count == 0;
}
