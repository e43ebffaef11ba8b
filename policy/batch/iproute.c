/* The lines of `ip -batch` and `tc -batch`. */
#include "policy/batch/lines.h"

#include <string.h>

#define BLANKS " \t\r\n"

/*
 * Joins a line and its continuations in `batch->bytes`. A `#` cuts a line
 * anywhere, even within quotes, and takes the newline with it.
 */
static const char *join(struct batch *batch, struct line line)
{
	size_t used = 0;

	for (;;) {
		const char *comment = memchr(line.start, '#', line.length);
		size_t length =
			comment ? (size_t)(comment - line.start) : line.length;

		if (length + 2 > sizeof(batch->bytes) - used)
			return "the line has more than 32768 bytes, which is the limit";
		memcpy(batch->bytes + used, line.start, length);
		used += length;
		if (comment || used == 0 || batch->bytes[used - 1] != '\\') {
			if (!comment)
				batch->bytes[used++] = '\n';
			batch->bytes[used] = '\0';
			return NULL;
		}
		used--;
		if (!batch_read_line(batch, &line))
			return "the last line ends in a backslash; is the input cut off?";
	}
}

/* Only a word's first byte opens a quote, and its closing mark ends the word. */
static const char *split(struct batch *batch)
{
	char *next = batch->bytes;

	while (*(next += strspn(next, BLANKS))) {
		bool quoted = *next == '"' || *next == '\'';
		char *end = quoted ? strchr(next + 1, *next)
				   : next + strcspn(next, BLANKS);

		if (!end)
			return "a quote is not closed; note that # starts a comment even within quotes";
		if (!*end)
			return "a # touches a word, and iproute2 4.14 then reads the comment as more words; put a space before it";
		*end = '\0';
		batch_add_word(batch, next + quoted);
		next = end + 1;
	}
	return NULL;
}

/* The call's options, but for `-batch -`, hold for each line. */
static void add_options(struct batch *batch)
{
	for (size_t i = 0; i < batch->call->count; i++)
		if (i != batch->batch_word && i != batch->batch_word + 1)
			batch_add_word(batch, batch->call->words[i]);
}

bool batch_iproute_line(struct batch *batch, struct line line,
			const struct judge *judge)
{
	const char *fault = join(batch, line);
	size_t first;

	batch->command = (struct command){ batch->call->tool, 0, batch->words };
	add_options(batch);
	first = batch->command.count;
	if (!fault)
		fault = split(batch);
	if (fault)
		return batch_fail(batch, judge, fault);
	if (batch->command.count == first)
		return false;
	if (batch->words[first][0] == '-')
		return batch_fail(
			batch, judge,
			"the line starts with an option; give options before -batch");
	batch_judge(batch, judge);
	return true;
}
