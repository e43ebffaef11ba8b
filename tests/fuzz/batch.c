/* Batches, through the wrapper. The first line is the call; the rest, its input. */
#include "policy/batch/batch.h"
#include "load/config.h"
#include "tests/fuzz/rig/call.h"
#include "tests/fuzz/rig/target.h"

#include <string.h>

static struct verdict verdict;
static struct batch batch;

static bool allowed_alone(const struct command *command)
{
	struct words words = { 0 };
	bool allowed;

	words_add(&words, tool_name(command->tool));
	for (size_t i = 0; i < command->count; i++)
		words_add(&words, command->words[i]);
	allowed = call_allowed(&words);
	words_free(&words);
	return allowed;
}

/* A line's verdict is its single call's. Returns whether all are allowed. */
static bool check_lines(const struct command *call, struct bytes input)
{
	size_t lines = 1;
	bool all = true;

	for (size_t i = 0; i < input.size; i++)
		lines += input.start[i] == '\n';
	batch_open(&batch, call, input.start, input.size);
	while (batch_next(&batch, &verdict, builtin_rules, CALL_CALLER)) {
		bool allowed = verdict.outcome == OUTCOME_ALLOWED;

		REQUIRE(batch.line >= 1 && batch.line <= lines);
		REQUIRE(verdict.outcome != OUTCOME_BATCH);
		if (batch.command.words == call->words)
			REQUIRE(!allowed);
		else
			REQUIRE(allowed_alone(&batch.command) == allowed);
		all &= allowed;
	}
	return all;
}

/* Adds the line's words to those of the call, and makes that call. */
static bool plain_line_allowed(struct words *words, char *line,
			       const char *blanks)
{
	size_t first = words->count;
	bool allowed;

	for (char *word; (word = strsep(&line, blanks));)
		if (*word)
			words_add(words, word);
	allowed = words->count == first || call_allowed(words);
	words_free(words);
	return allowed;
}

/*
 * These two read lines that have no quote, comment or escape without the
 * splitter, which therefore cannot pass one by. They return whether every such
 * line is allowed as a single call.
 */

static bool plain_iproute_allowed(const struct words *call, char *text)
{
	bool continued = false;

	for (char *line; (line = strsep(&text, "\n"));) {
		struct words words = { 0 };
		bool plain = !continued && !strpbrk(line, "\"'#\\");

		continued = strchr(line, '\\') || (continued && !*line);
		if (!plain)
			continue;
		for (size_t i = 0; i < call->count; i++)
			if (i != batch.batch_word + 1 &&
			    i != batch.batch_word + 2)
				words_add(&words, call->at[i]);
		if (!plain_line_allowed(&words, line, " \t\r"))
			return false;
	}
	return true;
}

static bool plain_restore_allowed(enum tool tool, char *text)
{
	const char *table = "";

	for (char *line; (line = strsep(&text, "\n"));) {
		struct words words = { 0 };

		if (line[0] == '*') {
			line += 1 + strspn(line + 1, " \t");
			table = strsep(&line, " \t");
		} else if (line[strspn(line, " \t")] == '-' &&
			   !strchr(line, '"')) {
			words_add(&words, tool == TOOL_IPTABLES_RESTORE
						  ? "iptables"
						  : "ip6tables");
			words_add(&words, "--wait");
			words_add(&words, "--table");
			words_add(&words, table);
			if (!plain_line_allowed(&words, line, " \t"))
				return false;
		}
	}
	return true;
}

static void check_batch(const struct words *words, const struct command *call,
			struct bytes input)
{
	bool allowed =
		call_wrapper(words, &(struct scene){ .input = input }).allowed;
	char *text;

	REQUIRE(check_lines(call, input) == allowed);
	if (!allowed)
		return;
	text = strndup(input.start, input.size);
	REQUIRE(text && strlen(text) == input.size);
	if (call->tool == TOOL_IP || call->tool == TOOL_TC)
		REQUIRE(plain_iproute_allowed(words, text));
	else
		REQUIRE(plain_restore_allowed(call->tool, text));
	free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const char *start = (const char *)data;
	const char *newline = memchr(start, '\n', size);
	struct words words = { 0 };
	struct command call;
	size_t length;

	if (!newline)
		return 0;
	length = (size_t)(newline - start);
	words_split(&words, start, length);
	if (words_command(&words, &call) &&
	    verdict_decide(&verdict, builtin_rules, &call, NULL) ==
		    OUTCOME_BATCH)
		check_batch(&words, &call,
			    (struct bytes){ newline + 1, size - length - 1 });
	words_free(&words);
	return 0;
}
