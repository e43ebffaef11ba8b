/* Android's init language, which splits words in its own way. */
#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/calls/program.h"
#include "companion/scan/script/script.h"
#include "companion/scan/script/shell_word.h"

struct rc {
	struct script *script;
	const char *at;
	size_t line;
	size_t service; /* one more than the index of its step, or 0 */
};

/* ${name} is a property, and $$ is a dollar sign. */
static void read_dollar(struct rc *rc, struct buffer *word)
{
	size_t length = 0;

	if (rc->at[1] == '{')
		length = 2 + strspn(rc->at + 2, SHELL_NAME_CHARACTERS ".:-@/");
	if (length && rc->at[length] == '}') {
		gap_add(word, rc->at, length + 1, true);
		rc->at += length + 1;
		return;
	}
	buffer_add_char(word, '$');
	rc->at += rc->at[1] == '$' ? 2 : 1;
}

static void read_escape(struct rc *rc, struct buffer *word)
{
	static const char letters[] = "nrt", controls[] = "\n\r\t";
	const char *letter;

	if (!*++rc->at)
		return;
	letter = strchr(letters, *rc->at);
	if (*rc->at == '\n') {
		rc->line++;
		rc->at += strspn(rc->at + 1, " \t");
	} else {
		buffer_add_bytes(
			word, letter ? &controls[letter - letters] : rc->at, 1);
	}
	rc->at++;
}

static char *read_word(struct rc *rc)
{
	struct buffer word = { 0 };
	size_t quote_line = 0;

	while (*rc->at && (quote_line || !strchr(" \t\n", *rc->at))) {
		if (*rc->at == '"') {
			quote_line = quote_line ? 0 : rc->line;
			rc->at++;
		} else if (*rc->at == '$') {
			read_dollar(rc, &word);
		} else if (*rc->at == '\\' && !quote_line) {
			read_escape(rc, &word);
		} else {
			rc->line += *rc->at == '\n';
			buffer_add_char(&word, *rc->at++);
		}
	}
	if (quote_line) {
		rc->script->error = "a quote that opens here is never closed";
		rc->script->error_line = quote_line;
	}
	return buffer_take(&word);
}

static void read_statement(struct rc *rc, struct strings *words)
{
	while (*rc->at && *rc->at != '\n') {
		if (*rc->at == ' ' || *rc->at == '\t')
			rc->at++;
		else if (strncmp(rc->at, "\\\n", 2) == 0)
			read_escape(rc, NULL);
		else if (*rc->at == '#')
			rc->at = strchrnul(rc->at, '\n');
		else
			strings_add(words, read_word(rc));
	}
	rc->at += *rc->at == '\n';
	rc->line++;
}

/* The index of the word that names a program to run, or the count. */
static size_t find_program(const struct strings *words)
{
	size_t at = words->count && strcmp(words->items[0], "onrestart") == 0;

	if (at >= words->count)
		return words->count;
	if (strcmp(words->items[at], "service") == 0)
		return at + 2;
	if (strcmp(words->items[at], "exec") != 0 &&
	    strcmp(words->items[at], "exec_background") != 0)
		return words->count;
	/* A label, user and groups may come first, and end at "--". */
	for (size_t i = at + 1; i < words->count; i++)
		if (strcmp(words->items[i], "--") == 0)
			return i + 1;
	return at + 1;
}

/* Such as `symlink` or `setprop`, which can hand a wrapper on to others. */
static void skip_statement(struct script *script, const struct strings *words,
			   size_t line)
{
	if (!words->count || program_role(words->items[0]) == ROLE_INSPECTS)
		return;
	for (size_t i = 0; i < words->count; i++)
		script_skip(script, words->items[i], strlen(words->items[i]),
			    line);
}

/* Follows a statement. Its step, if it has one, is the last. */
static void follow_labels(struct rc *rc, const struct strings *words,
			  bool has_step)
{
	struct script *script = rc->script;
	size_t step = 0, at = 1;

	if (words->count < 2)
		return;
	if (program_name_is_among(" service on ", words->items[0])) {
		rc->service = has_step ? script->step_count : 0;
	} else if (!strcmp(words->items[0], "seclabel")) {
		step = rc->service;
	} else if (has_step) {
		at += !strcmp(words->items[0], "onrestart");
		step = script->step_count;
	}
	if (step && !strncmp(words->items[at], "u:r:", strlen("u:r:"))) {
		free(script->steps[step - 1].label);
		script->steps[step - 1].label = memory_copy(words->items[at]);
	}
}

void script_read_rc(struct script *script, const char *text)
{
	struct rc rc = { .script = script, .at = text, .line = 1 };

	*script = (struct script){ 0 };
	while (*rc.at) {
		struct strings words = { 0 };
		struct step step = { .line = rc.line };

		read_statement(&rc, &words);
		for (size_t i = find_program(&words);
		     i < words.count && !script->error; i++)
			strings_add(&step.words, memory_copy(words.items[i]));
		if (step.words.count)
			*APPEND(script->steps, script->step_count) = step;
		else
			skip_statement(script, &words, step.line);
		follow_labels(&rc, &words, step.words.count);
		strings_free(&words);
	}
}
