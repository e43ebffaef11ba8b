/*
 * The input of iptables-restore, `ip -batch -` and `tc -batch -`, split as the
 * tool will split it. Each line becomes the single call that does the same.
 */
#ifndef POLICY_BATCH_BATCH_H
#define POLICY_BATCH_BATCH_H

#include "policy/verdict.h"

#define BATCH_MAX_BYTES (32 << 20)

/* Large: keep it off the stack. */
struct batch {
	size_t line; /* where the current command or fault starts, from 1 */
	struct command command;

	/* The rest is the splitter's own. */
	const struct command *call;
	const char *next, *end;
	size_t lines_read;

	bool ended;
	bool counters;
	size_t batch_word;
	size_t table_line; /* where the open table starts, or 0 */
	char table[32];
	const char *chain; /* of a `:` line */
	size_t chain_ops_left; /* those of that line which are not yet judged */
	const char *words[COMMAND_MAX_WORDS + 1];
	char bytes[COMMAND_MAX_BYTES];
};

/*
 * `call` got OUTCOME_BATCH. It and the input must outlive the batch. A last
 * line without a newline is read as if it had one, and whoever runs the tool
 * must add it: iproute2 4.14 reads on past the end of such a line.
 */
void batch_open(struct batch *batch, const struct command *call,
		const char *input, size_t size);

/*
 * Judges the next command, which it leaves in `batch->command`; false at the
 * end. A line that cannot be split is refused with the call as its command,
 * and is the last. A `:CHAIN` line stands for several commands: it gives each
 * one that is refused, or else one that is allowed.
 */
bool batch_next(struct batch *batch, struct verdict *verdict,
		struct rule_file *files, const char *caller);

/* Judges the rest, and stops at the first refusal, which it leaves as above. */
enum outcome batch_check(struct batch *batch, struct verdict *verdict,
			 struct rule_file *files, const char *caller);

#endif
