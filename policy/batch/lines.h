/* Between batch.c and its readers, one for each format of input. */
#ifndef POLICY_BATCH_LINES_H
#define POLICY_BATCH_LINES_H

#include "policy/batch/batch.h"

struct line {
	const char *start;
	size_t length; /* without the newline */
};

/* What a reader judges with. */
struct judge {
	struct verdict *verdict;
	struct rule_file *files;
	const char *caller;
};

/* Each takes the line just read, and returns whether it gave a verdict. */
bool batch_restore_line(struct batch *batch, struct line line,
			const struct judge *judge);
bool batch_iproute_line(struct batch *batch, struct line line,
			const struct judge *judge);

/* Goes on with the last line, and returns whether it gave another refusal. */
bool batch_restore_more(struct batch *batch, const struct judge *judge);

/* Takes the next line of the input. False at the end. */
bool batch_read_line(struct batch *batch, struct line *line);

/* Adds a word to `batch->command`. One too many is counted, for the limit. */
void batch_add_word(struct batch *batch, const char *word);

/* Judges `batch->command`. */
enum outcome batch_judge(struct batch *batch, const struct judge *judge);

/* Refuses a line that cannot be split, and ends the batch. Returns true. */
bool batch_fail(struct batch *batch, const struct judge *judge,
		const char *fault);

#endif
