#include "tests/support/case_line.h"

#include <string.h>

/* Unquotes the word at `in` in place. Returns what follows it, or NULL. */
static char *unquote(char *in)
{
	char *out = in, quote = 0;

	for (; *in && (quote || (*in != ' ' && *in != '\t')); in++) {
		if (*in == quote)
			quote = 0;
		else if (!quote && (*in == '\'' || *in == '"'))
			quote = *in;
		else if (*in == '\\' && in[1] &&
			 (!quote || (quote == '"' && strchr("\"\\$`", in[1]))))
			*out++ = *++in;
		else
			*out++ = *in;
	}
	in += *in != '\0';
	*out = '\0';
	return quote ? NULL : in;
}

bool case_line_split(struct case_line *line, char *text)
{
	text[strcspn(text, "\n")] = '\0';
	for (line->count = 0; text && line->count <= COMMAND_MAX_WORDS + 1;) {
		text += strspn(text, " \t");
		if (!*text || *text == '#') {
			line->words[line->count] = NULL;
			line->remark = text + strspn(text, "# ");
			return true;
		}
		line->words[line->count++] = text;
		text = unquote(text);
	}
	return false;
}

bool case_line_command(const struct case_line *line, struct command *command)
{
	command->count = line->count - 1;
	command->words = line->words + 1;
	return line->count > 0 && tool_find(line->words[0], "", &command->tool);
}
