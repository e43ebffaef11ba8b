#include "companion/scan/log/refusal.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "companion/memory.h"
#include "companion/scan/calls/program.h"
#include "companion/scan/log/message.h"
#include "policy/refusal/refusal.h"

#define BLANKS " \t"
#define CALLER_START " (caller "
#define CUT_SHORT "the log line is cut short"
/* Rules do not see keys, so any will do. It is hidden again when shown. */
#define ANY_KEY "0x00"

struct logged {
	struct call call;
	struct strings words;
	char *caller;
};

/* Android joins the words with spaces, and their bounds are lost. */
static void read_android(struct logged *logged, const char *text)
{
	bool is_text = false;

	while (*(text += strspn(text, BLANKS))) {
		const char *end = text + strcspn(text, BLANKS);
		char *word;

		while (is_text && !strchr("-!", end[strspn(end, BLANKS)])) {
			end += strspn(end, BLANKS);
			end += strcspn(end, BLANKS);
			logged->call.note =
				"Android's log does not show where a text ends; taken up to the next option";
		}
		word = memory_check(strndup(text, (size_t)(end - text)));
		strings_add(&logged->words, word);
		is_text = !is_text && program_option_takes_text(word);
		text = end;
	}
}

/* Returns what follows the closing quote, or NULL if there is none. */
static const char *read_quoted(struct buffer *word, const char *text)
{
	for (; *text != '"'; text++) {
		uint64_t byte;

		if (text[0] == '\\' && text[1] == 'x' &&
		    strnlen(text, 4) == 4 &&
		    number_parse(text + 2, 2, 16, 0xff, &byte) && byte) {
			buffer_add_char(word, (char)byte);
			text += 3;
			continue;
		}
		text += *text == '\\';
		if (!*text)
			return NULL;
		buffer_add_char(word, *text);
	}
	return text + 1;
}

static void read_caller(struct logged *logged, const char *reason)
{
	const char *type = NULL;
	size_t length;

	while ((reason = strstr(reason, CALLER_START)))
		type = reason += strlen(CALLER_START);
	if (!type)
		return;
	length = strcspn(type, BLANKS ")");
	if (type[length] == ')' &&
	    !type[length + 1 + strspn(type + length + 1, BLANKS)])
		logged->caller = memory_check(strndup(type, length));
}

static void read_ours(struct logged *logged, const char *text)
{
	while (*(text += strspn(text, BLANKS)) && *text != '#') {
		struct buffer word = { 0 };
		size_t length = strcspn(text, BLANKS "[");

		if (*text == '"') {
			text = read_quoted(&word, text + 1);
		} else {
			if (strncmp(text, REFUSAL_HIDDEN,
				    strlen(REFUSAL_HIDDEN)) == 0)
				buffer_add(&word, ANY_KEY);
			else
				buffer_add_bytes(&word, text, length);
			text += length;
		}
		if (!text || *text == '[') {
			buffer_add(&word, "...");
			strings_add(&logged->words, buffer_take(&word));
			logged->call.doubt = CUT_SHORT;
			return;
		}
		strings_add(&logged->words, buffer_take(&word));
	}
	if (!*text)
		logged->call.note =
			"the line has no reason after the command, so it may be cut short";
	read_caller(logged, text);
}

/* Whether each backslash starts one of our escapes, and each quote is closed. */
static bool is_well_quoted(const char *text)
{
	bool quoted = false;

	for (; *text; text++) {
		if (*text == '"')
			quoted = !quoted;
		else if (*text == '\\' &&
			 (!quoted || !*++text || !strchr("\"\\x", *text)))
			return false;
	}
	return !quoted;
}

/*
 * `logcat -v printable`, which bug reports use, doubles each backslash. Nothing in
 * the line says so, but halving them must then leave what our wrapper writes.
 */
static void undo_printable(char *message)
{
	char *halved = memory_copy(message), *to = halved;
	bool all_doubled = true;

	for (const char *from = message; *from && all_doubled; from++) {
		if (*from == '\\')
			all_doubled = *++from == '\\';
		*to++ = *from;
	}
	*to = '\0';
	if (all_doubled && is_well_quoted(halved))
		memcpy(message, halved, (size_t)(to - halved) + 1);
	free(halved);
}

/* False if the message names none of the tools. */
static bool read_message(struct logged *logged, char *message)
{
	const char *program;

	undo_printable(message);
	program = strsep(&message, BLANKS);
	if (!tool_find(program, "", &logged->call.command.tool))
		return false;
	/* Only Android's gives the tool's path. */
	if (*program == '/')
		read_android(logged, message ? message : "");
	else
		read_ours(logged, message ? message : "");
	logged->call.command.words = (const char *const *)logged->words.items;
	logged->call.command.count = logged->words.count;
	logged->call.caller = logged->caller;
	return true;
}

bool log_read_refusal(const struct lines *lines, const struct sink *sink,
		      enum tool *tool, bool *was_refused)
{
	const char *start = strstr(lines->text, REFUSAL_START);
	struct logged logged = { .call.line = lines->number };
	const char *traced = strstr(lines->text, REFUSAL_TRACE_START);
	char *message;
	bool is_call;

	/* A command's own words may hold either. */
	*was_refused = start && (!traced || start < traced);
	if (!start && !traced)
		return false;
	start = *was_refused ? start + strlen(REFUSAL_START)
			     : traced + strlen(REFUSAL_TRACE_START);
	message = log_message(lines->text, start + strspn(start, BLANKS));
	is_call = read_message(&logged, message);
	if (lines->partial)
		logged.call.doubt = CUT_SHORT;
	if (is_call)
		sink->call(sink->context, &logged.call);
	*tool = logged.call.command.tool;
	strings_free(&logged.words);
	free(logged.caller);
	free(message);
	return is_call;
}
