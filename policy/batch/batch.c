#include "policy/batch/lines.h"

#include <string.h>

void batch_open(struct batch *batch, const struct command *call,
		const char *input, size_t size)
{
	batch->line = 0;
	batch->command = *call;
	batch->call = call;
	batch->next = input;
	batch->end = input + size;
	batch->lines_read = 0;
	batch->ended = false;
	batch->table_line = 0;
	batch->chain_ops_left = 0;
}

bool batch_read_line(struct batch *batch, struct line *line)
{
	size_t left = (size_t)(batch->end - batch->next);
	const char *newline;

	if (left == 0)
		return false;
	newline = memchr(batch->next, '\n', left);
	line->start = batch->next;
	line->length = newline ? (size_t)(newline - line->start) : left;
	batch->next = newline ? newline + 1 : batch->end;
	batch->lines_read++;
	return true;
}

void batch_add_word(struct batch *batch, const char *word)
{
	if (batch->command.count <= COMMAND_MAX_WORDS)
		batch->words[batch->command.count++] = word;
}

enum outcome batch_judge(struct batch *batch, const struct judge *judge)
{
	return verdict_decide(judge->verdict, judge->files, &batch->command,
			      judge->caller);
}

bool batch_fail(struct batch *batch, const struct judge *judge,
		const char *fault)
{
	batch->command = *batch->call;
	batch->ended = true;
	verdict_init(judge->verdict);
	request_fail(&judge->verdict->request, NO_WORD, fault);
	return true;
}

/* What is wrong with the input as a whole, or NULL. */
static const char *input_fault(struct batch *batch)
{
	size_t size = (size_t)(batch->end - batch->next);
	const char *nul;
	struct line line;

	_Static_assert(BATCH_MAX_BYTES == 33554432,
		       "the message names the limit");
	if (size > BATCH_MAX_BYTES)
		return "the input is larger than 32 MiB, which is the limit; split it";
	nul = memchr(batch->next, '\0', size);
	if (!nul)
		return NULL;
	while (batch->next <= nul)
		batch_read_line(batch, &line);
	batch->line = batch->lines_read;
	return "the line has a NUL byte, where the tool would cut it; send plain text, not UTF-16";
}

bool batch_next(struct batch *batch, struct verdict *verdict,
		struct rule_file *files, const char *caller)
{
	const struct judge judge = { verdict, files, caller };
	bool iproute =
		batch->call->tool == TOOL_IP || batch->call->tool == TOOL_TC;
	struct line line;

	if (batch->ended)
		return false;
	if (batch->lines_read == 0) {
		const char *fault = input_fault(batch);

		if (!fault && batch_judge(batch, &judge) != OUTCOME_BATCH)
			fault = "the call is not that of a batch";
		if (fault)
			return batch_fail(batch, &judge, fault);
		batch->batch_word = verdict->request.batch_word;
	}
	if (batch_restore_more(batch, &judge))
		return true;
	while (batch_read_line(batch, &line)) {
		batch->line = batch->lines_read;
		if (iproute ? batch_iproute_line(batch, line, &judge)
			    : batch_restore_line(batch, line, &judge))
			return true;
	}
	if (!batch->table_line)
		return false;
	/* The tool would apply the tables before this one, and then fail. */
	batch->line = batch->table_line;
	return batch_fail(batch, &judge,
			  "the table has no COMMIT; end it with one");
}

enum outcome batch_check(struct batch *batch, struct verdict *verdict,
			 struct rule_file *files, const char *caller)
{
	while (batch_next(batch, verdict, files, caller))
		if (verdict->outcome != OUTCOME_ALLOWED)
			return OUTCOME_REFUSED;
	return OUTCOME_ALLOWED;
}
