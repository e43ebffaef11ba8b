#include "daemon/client/protocol/wire.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* Takes one word off `*rest`, in place, and leaves NULL there after the last. */
static const char *next_word(char **rest, const char **word)
{
	char *from = *rest, *to = *rest;
	bool quoted = false;

	*word = to;
	for (; *from && (quoted || *from != ' '); from++) {
		if (*from == '"') {
			quoted = !quoted;
			continue;
		}
		if (*from == '\\') {
			from++;
			if (*from != '\\' && *from != '"')
				return "Unsupported escape sequence";
		}
		*to++ = *from;
	}
	*rest = *from ? from + 1 : NULL;
	*to = '\0';
	return quoted ? "Unclosed quotes error" : NULL;
}

static bool parse_sequence(const char *word, int *sequence)
{
	char *end;
	long number;

	errno = 0;
	number = strtol(word, &end, 0);
	if (errno || end == word || *end || number < INT_MIN ||
	    number > INT_MAX)
		return false;
	*sequence = (int)number;
	return true;
}

const char *wire_parse(char *line, struct wire_request *request)
{
	const char *word, *fault = next_word(&line, &word);

	request->sequence = 0;
	request->count = 0;
	if (fault)
		return fault;
	if (!parse_sequence(word, &request->sequence))
		return "Invalid sequence number";
	if (!line)
		return "Command not recognized";
	while (line && !fault) {
		if (request->count == WIRE_MAX_WORDS)
			return "Command too long";
		fault = next_word(&line, &request->words[request->count++]);
	}
	return fault;
}

bool wire_add_word(char *line, size_t size, size_t *length, const char *word)
{
	bool quoted = !*word || strchr(word, ' ');
	size_t needed = quoted ? 3 : 1;
	char *to = line + *length;

	for (const char *from = word; *from; from++)
		needed += *from == '\\' || *from == '"' ? 2 : 1;
	if (needed >= size - *length)
		return false;
	*to++ = ' ';
	if (quoted)
		*to++ = '"';
	for (; *word; word++) {
		if (*word == '\\' || *word == '"')
			*to++ = '\\';
		*to++ = *word;
	}
	if (quoted)
		*to++ = '"';
	*to = '\0';
	*length += needed;
	return true;
}
