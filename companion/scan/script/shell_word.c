/* The shell's quoting and expansions. Nothing is expanded: it becomes a gap. */
#include "companion/scan/script/shell_word.h"

#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/script/shell_output.h"

void shell_fail(struct shell *shell, size_t line, const char *error)
{
	if (!shell->script->error) {
		shell->script->error = error;
		shell->script->error_line = line;
	}
	shell->at += strlen(shell->at);
}

bool shell_skip(struct shell *shell, const char *text)
{
	if (strncmp(shell->at, text, strlen(text)) != 0)
		return false;
	shell->at += strlen(text);
	return true;
}

static char advance(struct shell *shell)
{
	shell->line += *shell->at == '\n';
	return *shell->at++;
}

void shell_skip_brackets(struct shell *shell)
{
	char open = *shell->at, close = open == '(' ? ')' : '}';
	size_t depth = 0, line = shell->line;
	const char *start = shell->at;

	while (*shell->at) {
		char c = advance(shell);

		if (c == '\\' && *shell->at)
			advance(shell);
		depth += c == open;
		if (c == close && --depth == 0) {
			script_skip(shell->script, start,
				    (size_t)(shell->at - start), line);
			return;
		}
	}
	shell_fail(shell, line, "a bracket that opens here is never closed");
}

static void add_named_gap(struct buffer *word, const char *name, bool quoted)
{
	gap_add(word, name, strlen(name), quoted);
}

/* Reads up to and past `quote`, and returns what is between, to free(). */
static char *read_until(struct shell *shell, char quote, bool escapes)
{
	size_t line = shell->line;
	const char *start = shell->at;
	char *text;

	while (*shell->at && *shell->at != quote)
		if (advance(shell) == '\\' && escapes && *shell->at)
			advance(shell);
	text = memory_check(strndup(start, (size_t)(shell->at - start)));
	if (*shell->at)
		shell->at++;
	else
		shell_fail(shell, line,
			   "a quote that opens here is never closed");
	return text;
}

static void read_backquotes(struct shell *shell, struct buffer *word,
			    bool quoted)
{
	struct shell inner = { .script = shell->script,
			       .line = shell->line,
			       .nesting = shell->nesting };
	char *text = read_until(shell, '`', true), *to = text;

	for (const char *from = text; *from; *to++ = *from++)
		if (from[0] == '\\' && from[1] && strchr("$`\\", from[1]))
			from++;
	*to = '\0';
	inner.at = text;
	if (!shell->script->error)
		shell_commands(&inner, false);
	free(text);
	add_named_gap(word, "$(...)", quoted);
}

/* The length of the name that a `$` before `text` expands, or 0. */
static size_t parameter_length(const char *text, bool braced)
{
	if (*text && strchr(braced ? "@*#?$!-" : "@*#?$!-0123456789", *text))
		return 1;
	return strspn(text, SHELL_NAME_CHARACTERS);
}

static void read_braces(struct shell *shell, struct buffer *word, bool quoted)
{
	const char *name = shell->at + 1;
	size_t length = parameter_length(name, true);
	struct buffer shown = { 0 };

	buffer_add(&shown, "${");
	buffer_add_bytes(&shown, name, length);
	buffer_add(&shown, name[length] == '}' ? "}" : "...}");
	add_named_gap(word, shown.bytes, quoted);
	free(shown.bytes);
	shell_skip_brackets(shell);
}

static void read_dollar(struct shell *shell, struct buffer *word, bool quoted)
{
	size_t length = parameter_length(shell->at, false);

	if (length) {
		gap_add(word, shell->at - 1, length + 1, quoted);
		shell->at += length;
	} else if (*shell->at == '{') {
		read_braces(shell, word, quoted);
	} else if (strncmp(shell->at, "((", 2) == 0) {
		shell_skip_brackets(shell);
		add_named_gap(word, "$((...))", quoted);
	} else if (shell_skip(shell, "(")) {
		shell_commands(shell, true);
		add_named_gap(word, "$(...)", quoted);
	} else if (!quoted && shell_skip(shell, "'")) {
		char *text = read_until(shell, '\'', true);

		shell_output_unescape(word, text);
		free(text);
	} else {
		buffer_add_char(word, '$');
	}
}

/*
 * Reads one character or expansion. A backslash escapes the characters of
 * `escapable`, or any if that is NULL, as it does outside quotes.
 */
static void read_part(struct shell *shell, struct buffer *word,
		      const char *escapable)
{
	bool quoted = escapable != NULL;
	char c;

	if (*shell->at == GAP_QUOTED || *shell->at == GAP_UNQUOTED) {
		shell->at = gap_copy(word, shell->at, quoted);
		return;
	}
	c = advance(shell);
	if (c == '$')
		read_dollar(shell, word, quoted);
	else if (c == '`')
		read_backquotes(shell, word, quoted);
	else if (c == '\\' && *shell->at == '\n')
		advance(shell);
	else if (c == '\\' && (unsigned char)*shell->at > GAP_END &&
		 (!quoted || strchr(escapable, *shell->at)))
		buffer_add_char(word, advance(shell));
	else
		buffer_add_char(word, c);
}

static void read_double_quotes(struct shell *shell, struct buffer *word)
{
	size_t line = shell->line;

	while (*shell->at && *shell->at != '"')
		read_part(shell, word, "$`\\\"");
	if (!shell_skip(shell, "\""))
		shell_fail(shell, line,
			   "a quote that opens here is never closed");
}

char *shell_word(struct shell *shell)
{
	struct buffer word = { 0 };

	while (!strchr(SHELL_WORD_ENDS, *shell->at)) {
		if (shell_skip(shell, "'")) {
			char *text = read_until(shell, '\'', false);

			buffer_add(&word, text);
			free(text);
		} else if (shell_skip(shell, "\"")) {
			read_double_quotes(shell, &word);
		} else {
			read_part(shell, &word, NULL);
		}
	}
	if (*shell->at == '(' && word.length && shell->at[-1] == '=') {
		shell_skip_brackets(shell); /* an array */
		add_named_gap(&word, "(...)", false);
	}
	return buffer_take(&word);
}

char *shell_document(struct shell *shell)
{
	struct buffer text = { 0 };
	size_t line = shell->line;

	while (*shell->at) {
		bool ends_line = *shell->at == '\n';

		read_part(shell, &text, "$`\\");
		/* An empty line for each one joined keeps the numbers right. */
		while (ends_line && ++line < shell->line)
			buffer_add_char(&text, '\n');
	}
	return buffer_take(&text);
}
