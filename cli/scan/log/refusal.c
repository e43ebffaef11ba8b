#include "cli/scan/log/refusal.h"

#include <json-c/json.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "cli/memory.h"
#include "policy/refusal.h"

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

/* The options whose value is a text, and so often has spaces. */
static bool takes_text(const char *word)
{
	static const char *const options[] = { "--comment",	 "--log-prefix",
					       "--nflog-prefix", "--string",
					       "--hex-string",	 "--u32",
					       "--bytecode",	 NULL };

	for (size_t i = 0; options[i]; i++)
		if (strcmp(word, options[i]) == 0)
			return true;
	return false;
}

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
		is_text = !is_text && takes_text(word);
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

/*
 * syslog's "message repeated" puts brackets around the line, and a caller that
 * logs the wrapper's output may quote it. `before` is what precedes `message`.
 */
static void drop_closing_mark(char *message, const char *before, size_t size)
{
	size_t length = strlen(message);
	char closing = '\0';

	for (size_t i = 0; i < size; i++)
		if (closing && before[i] == closing)
			closing = '\0';
		else if (!closing && strchr("[\"", before[i]))
			closing = before[i] == '[' ? ']' : '"';
	while (length && strchr(BLANKS, message[length - 1]))
		length--;
	if (length && message[length - 1] == closing)
		message[length - 1] = '\0';
}

/*
 * The message that starts at `start`, to free(). Android Studio and
 * `journalctl -o json` save it in a JSON string.
 */
static char *cut_message(const char *line, const char *start)
{
	const char *first = line + strspn(line, BLANKS);
	struct json_object *string = NULL;
	struct buffer quoted = { 0 };
	char *message;

	if (*first == '{' || *first == '"') {
		buffer_add_char(&quoted, '"');
		buffer_add(&quoted, start);
		string = json_tokener_parse(quoted.bytes);
		free(quoted.bytes);
	}
	message = memory_copy(string ? json_object_get_string(string) : start);
	if (!string)
		drop_closing_mark(message, line, (size_t)(start - line));
	json_object_put(string);
	return message;
}

/* False if the message names none of the tools. */
static bool read_message(struct logged *logged, char *message)
{
	const char *program = strsep(&message, BLANKS);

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

bool log_line_read(struct lines *lines, call_fn *found, void *context)
{
	const char *start;
	struct logged logged = { .call.line = lines->number };
	char *message;
	bool is_refusal;

	/* Few lines get past this, so the rest may take its time. */
	if (!strstr(lines->text, "Unexpected"))
		return false;
	lines_make_plain(lines);
	start = strstr(lines->text, REFUSAL_START);
	if (!start)
		return false;
	start += strlen(REFUSAL_START);
	message = cut_message(lines->text, start + strspn(start, BLANKS));
	is_refusal = read_message(&logged, message);
	if (lines->partial)
		logged.call.doubt = CUT_SHORT;
	if (is_refusal)
		found(context, &logged.call);
	strings_free(&logged.words);
	free(logged.caller);
	free(message);
	return is_refusal;
}
