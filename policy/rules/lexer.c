#include "policy/rules/lexer.h"

#include <string.h>

void lexer_start(struct lexer *lexer, char *text, size_t size)
{
	text[size] = '\n';
	*lexer = (struct lexer){ text, text + size, { 1, 1 }, text[0] };
}

static bool at_line_end(const struct lexer *lexer)
{
	return lexer->held == '\n' || lexer->held == '\r';
}

static bool at_blank(const struct lexer *lexer)
{
	return lexer->held == ' ' || lexer->held == '\t';
}

static void advance(struct lexer *lexer)
{
	lexer->held = *++lexer->next;
	if (((unsigned char)lexer->held & 0xc0) != 0x80)
		lexer->place.column++;
}

/* A line ends in LF, CRLF or CR, or in CR CR LF after adb shell on Windows. */
static bool next_line(struct lexer *lexer)
{
	if (lexer->held == '\r' && lexer->end - lexer->next > 2 &&
	    memcmp(lexer->next + 1, "\r\n", 2) == 0)
		advance(lexer);
	if (lexer->held == '\r' && lexer->next[1] == '\n')
		advance(lexer);
	if (lexer->next == lexer->end)
		return false;
	advance(lexer);
	lexer->place = (struct place){ lexer->place.line + 1, 1 };
	return true;
}

static void skip_blanks_and_comment(struct lexer *lexer)
{
	while (at_blank(lexer))
		advance(lexer);
	if (lexer->held == '#')
		while (!at_line_end(lexer))
			advance(lexer);
}

static struct token bad(struct place place, const char *why)
{
	return (struct token){ TOKEN_BAD, place, why };
}

static struct token read_quoted(struct lexer *lexer)
{
	struct token token = { TOKEN_QUOTED, lexer->place, lexer->next + 1 };

	do
		advance(lexer);
	while (lexer->held != '"' && !at_line_end(lexer));
	if (lexer->held != '"')
		return bad(token.place, "this quote is not closed on its line");
	*lexer->next = '\0';
	advance(lexer);
	return token;
}

static struct token read_word(struct lexer *lexer)
{
	struct token token = { TOKEN_WORD, lexer->place, lexer->next };

	for (; !at_blank(lexer) && !at_line_end(lexer); advance(lexer)) {
		unsigned char byte = (unsigned char)lexer->held;

		if (token.kind == TOKEN_BAD)
			continue;
		if (byte >= 0x80)
			token = bad(
				lexer->place,
				"a character that is not ASCII, such as a no-break space or a curly quote; retype it, or write \\xNN in a pattern");
		else if (byte < ' ' || byte == 0x7f)
			token = bad(
				lexer->place,
				"a control character; remove it, or write \\xNN in a pattern");
		else if (byte == '"')
			token = bad(
				lexer->place,
				"a quote within a word; patterns are not quoted, so write a space as \\x20");
	}
	*lexer->next = '\0';
	return token;
}

struct token lexer_token(struct lexer *lexer)
{
	for (;;) {
		struct token token;

		skip_blanks_and_comment(lexer);
		if (at_line_end(lexer))
			return (struct token){ TOKEN_END, lexer->place, "" };
		if (lexer->held == '"')
			return read_quoted(lexer);
		token = read_word(lexer);
		if (strcmp(token.text, "\\") != 0)
			return token;
		skip_blanks_and_comment(lexer);
		if (!at_line_end(lexer))
			return bad(
				token.place,
				"a lone backslash continues a line, so it must end it");
		/* A cut-off rule would allow more than the whole one. */
		if (!next_line(lexer) || lexer->next == lexer->end)
			return bad(
				token.place,
				"the file ends in a continued line; is it cut off?");
	}
}

bool lexer_next_statement(struct lexer *lexer)
{
	while (lexer_token(lexer).kind != TOKEN_END)
		;
	return next_line(lexer);
}
