/*
 * Extended matches, such as `cmp(u16 at 0 gt 5) and not meta(priority eq 1)`.
 * tc joins the words with spaces and splits them again. It loads a plug-in for
 * a name before a bracket, and gives the filter back the word that holds the
 * first token after the expression. The kinds below only look at the packet,
 * or look it up in a set, so their arguments need no tables.
 */
#include "policy/tc/tc.h"

#include <string.h>

#include "policy/vocabulary.h"

#define SPACES " \t\r\n"

enum token {
	END,
	OPEN,
	CLOSE,
	RELATION,
	NOT,
	KIND,
	ARGUMENT,
	BAD
};

/* Not ipt, which loads an iptables extension. */
const struct keyword tc_ematch_kinds[] = {
	{ "cmp", EXACT, .id = KIND },
	{ "meta", EXACT, .id = KIND },
	{ "nbyte", EXACT, .id = KIND },
	{ "u32", EXACT, .id = KIND },
	{ "canid", EXACT, .id = KIND },
	{ "ipset", EXACT, .id = KIND },
	{ .name = "" },
};

static const struct keyword operators[] = {
	{ "and", EXACT, .id = RELATION },
	{ "or", EXACT, .id = RELATION },
	{ "not", EXACT, .id = NOT },
	{ .name = "" },
};

/* The reader stays at a word until its last token has been read. */
struct lexer {
	struct reader *reader;
	size_t offset; /* in that word */
	size_t word; /* of the last token */
};

/* Operators have any case, and kinds do not. */
static enum token classify(const char *text, size_t length)
{
	char name[sizeof("nbyte")] = "";
	const struct keyword *keyword;

	if (length >= sizeof(name))
		return ARGUMENT;
	memcpy(name, text, length);
	if (keyword_find(tc_ematch_kinds, name))
		return KIND;
	for (size_t i = 0; i < length; i++)
		name[i] |= 'a' ^ 'A';
	keyword = keyword_find(operators, name);
	return keyword ? keyword->id : ARGUMENT;
}

/* With its quotes; 0 unless it ends within the word and the line. */
static size_t string_length(const char *text)
{
	size_t length = 1;

	for (;;) {
		length += strcspn(text + length, "\"\\\n");
		if (text[length] == '"')
			return length + 1;
		if (text[length] != '\\' || !text[length + 1])
			return 0;
		length += 2;
	}
}

static enum token scan(const char *text, size_t *length)
{
	*length = 1;
	if (*text == '(')
		return OPEN;
	if (*text == ')')
		return CLOSE;
	if (*text == '"') {
		*length = string_length(text);
		return *length ? ARGUMENT : BAD;
	}
	*length = strcspn(text, SPACES "()");
	return *length ? classify(text, *length) : BAD;
}

static enum token next_token(struct lexer *lexer)
{
	const char *word = reader_peek(lexer->reader);
	enum token token;
	size_t length;

	if (!word)
		return END;
	lexer->word = lexer->reader->next;
	lexer->offset += strspn(word + lexer->offset, SPACES);
	token = scan(word + lexer->offset, &length);
	lexer->offset += length;
	lexer->offset += strspn(word + lexer->offset, SPACES);
	if (!word[lexer->offset]) {
		lexer->reader->next++;
		lexer->offset = 0;
	}
	return token;
}

static bool read_arguments(struct lexer *lexer)
{
	enum token token;
	size_t count = 0;

	if (next_token(lexer) != OPEN)
		return false;
	while ((token = next_token(lexer)) == ARGUMENT || token == KIND)
		count++;
	return token == CLOSE && count > 0;
}

/* One match, with the brackets that open before it. */
static bool read_match(struct lexer *lexer, size_t *depth)
{
	for (;; ++*depth) {
		enum token token = next_token(lexer);

		if (token == NOT)
			token = next_token(lexer);
		if (token != OPEN)
			return token == KIND && read_arguments(lexer);
	}
}

static bool read_expression(struct lexer *lexer)
{
	size_t depth = 0;

	while (read_match(lexer, &depth)) {
		size_t word, offset;
		enum token token;

		for (;; depth--) {
			word = lexer->reader->next;
			offset = lexer->offset;
			token = next_token(lexer);
			if (token != CLOSE || depth == 0)
				break;
		}
		if (token != RELATION) {
			lexer->reader->next = word;
			return depth == 0 && offset == 0;
		}
	}
	return false;
}

bool tc_read_ematch(struct reader *reader)
{
	struct lexer lexer = { reader, 0, reader->next - 1 };

	return read_expression(&lexer) ||
	       request_fail(
		       reader->request, lexer.word,
		       "is not a whole match of a known kind; use cmp(), meta(), nbyte(), u32(), canid() or ipset()");
}
