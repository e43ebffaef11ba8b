#include "companion/scan/log/message.h"

#include <fnmatch.h>
#include <json-c/json.h>
#include <stdlib.h>
#include <string.h>

#include "companion/memory.h"

#define BLANKS " \t"

/*
 * `logcat -v process` puts the tag after the message: "I(  720) TEXT  (TAG)". With
 * -v uid, the uid and a colon come before the pid.
 */
static void drop_tag(char *message, const char *line)
{
	char *tag = NULL;

	if (fnmatch("[VDIWEF](*[0-9]) *)", line, 0) != 0)
		return;
	for (char *at = message; (at = strstr(at, "  (")); at++)
		tag = at;
	if (tag)
		*tag = '\0';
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

/* Android Studio and `journalctl -o json` save it in a JSON string. */
char *log_message(const char *line, const char *start)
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
	if (!string) {
		drop_tag(message, first);
		drop_closing_mark(message, line, (size_t)(start - line));
	}
	json_object_put(string);
	return message;
}
