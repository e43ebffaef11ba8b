#include "companion/scan/formats/c_token.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/program.h"
#include "companion/scan/script/shell_word.h"

#define RAW_DELIMITER_BYTES 16

static void move_to(struct c_lexer *lexer, const char *end)
{
	for (; lexer->at < end; lexer->at++)
		lexer->line += *lexer->at == '\n';
}

static bool skip(struct c_lexer *lexer, const char *text)
{
	if (strncmp(lexer->at, text, strlen(text)) != 0)
		return false;
	move_to(lexer, lexer->at + strlen(text));
	return true;
}

static void skip_past(struct c_lexer *lexer, const char *text)
{
	const char *end = strstr(lexer->at, text);

	move_to(lexer, end ? end + strlen(text) : strchr(lexer->at, '\0'));
}

static void skip_space(struct c_lexer *lexer)
{
	for (;;) {
		lexer->at += strspn(lexer->at, " \t\r\f\v");
		if (skip(lexer, "/*"))
			skip_past(lexer, "*/");
		else if (skip(lexer, "//"))
			lexer->at = strchrnul(lexer->at, '\n');
		else if (!skip(lexer, "\\\n") &&
			 (lexer->in_directive || !skip(lexer, "\n")))
			return;
	}
}

/* After the backslash. A NUL would end the string, so it becomes a line's end. */
static char read_escape(struct c_lexer *lexer)
{
	static const char letters[] = "abfnrtv", controls[] = "\a\b\f\n\r\t\v";
	const char *letter = strchr(letters, *lexer->at);
	bool hex = skip(lexer, "x");
	size_t length =
		strspn(lexer->at, hex ? "0123456789abcdefABCDEF" : "01234567");
	char digits[4] = "", value;

	if (!length && !hex) {
		lexer->at++;
		return (char)(letter ? controls[letter - letters]
				     : lexer->at[-1]);
	}
	if (length > 3)
		length = 3;
	memcpy(digits, lexer->at, length);
	lexer->at += length;
	value = (char)strtol(digits, NULL, hex ? 16 : 8);
	return (char)(value ? value : '\n');
}

/* One that is not closed ends with its line, as in the text of an #if 0. */
static void read_quoted(struct c_lexer *lexer, char quote)
{
	while (*lexer->at && *lexer->at != quote && *lexer->at != '\n') {
		if (skip(lexer, "\\\n"))
			continue;
		if (lexer->at[1] && skip(lexer, "\\"))
			buffer_add_char(&lexer->text, read_escape(lexer));
		else
			buffer_add_char(&lexer->text, *lexer->at++);
	}
	if (*lexer->at == quote)
		lexer->at++;
}

/* After R" comes DELIMITER(TEXT)DELIMITER". */
static void read_raw(struct c_lexer *lexer)
{
	char closing[RAW_DELIMITER_BYTES + 3] = ")";
	size_t length = strnlen(lexer->at, RAW_DELIMITER_BYTES + 1);
	const char *open = memchr(lexer->at, '(', length), *end;

	if (!open)
		return;
	*(char *)mempcpy(closing + 1, lexer->at, (size_t)(open - lexer->at)) =
		'"';
	end = strstr(open, closing);
	if (end)
		buffer_add_bytes(&lexer->text, open + 1,
				 (size_t)(end - open - 1));
	skip_past(lexer, closing);
}

static enum c_token_kind read_name(struct c_lexer *lexer)
{
	/* C++ has quotes within numbers, as in 1'000. */
	size_t length = strspn(lexer->at, isdigit((unsigned char)*lexer->at)
						  ? SHELL_NAME_CHARACTERS "'"
						  : SHELL_NAME_CHARACTERS);

	buffer_add_bytes(&lexer->text, lexer->at, length);
	lexer->at += length;
	if (!program_name_is_among(" R u8R u8 ", lexer->text.bytes) ||
	    !skip(lexer, "\""))
		return C_NAME;
	lexer->text.length = 0;
	if (lexer->text.bytes[length - 1] == 'R')
		read_raw(lexer);
	else
		read_quoted(lexer, '"');
	return C_STRING;
}

static enum c_token_kind read_directive(struct c_lexer *lexer)
{
	lexer->in_directive = true;
	skip_space(lexer);
	if (skip(lexer, "define"))
		return C_DEFINE;
	if (skip(lexer, "include") || skip(lexer, "error") ||
	    skip(lexer, "warning"))
		lexer->at = strchrnul(lexer->at, '\n');
	return C_STOP;
}

static enum c_token_kind read_mark(struct c_lexer *lexer)
{
	char c = *lexer->at;

	if (skip(lexer, "::"))
		return C_SCOPE;
	if (skip(lexer, "++") || skip(lexer, "+="))
		return C_OTHER;
	if (skip(lexer, "<<") || skip(lexer, "+"))
		return C_JOIN;
	move_to(lexer, lexer->at + 1);
	if (c == '\n')
		lexer->in_directive = false;
	if (c == '"' || c == '\'') {
		read_quoted(lexer, c);
		return C_STRING;
	}
	if (c == '#' && !lexer->in_directive)
		return read_directive(lexer);
	if (strchr("([{", c))
		return C_OPEN;
	if (strchr(")]}", c))
		return C_CLOSE;
	if (c == ',')
		return C_COMMA;
	return c == ';' || c == '\n' ? C_STOP : C_OTHER;
}

void c_next(struct c_lexer *lexer)
{
	skip_space(lexer);
	lexer->token_line = lexer->line;
	lexer->text.length = 0;
	if (!*lexer->at)
		lexer->kind = C_END;
	else if (strchr(SHELL_NAME_CHARACTERS, *lexer->at))
		lexer->kind = read_name(lexer);
	else
		lexer->kind = read_mark(lexer);
	/* This ends a text that nothing was added to. */
	buffer_add(&lexer->text, "");
}
