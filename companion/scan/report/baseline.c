#include "companion/scan/report/baseline.h"

#include <json-c/json.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "companion/lines.h"
#include "companion/memory.h"

#define MAX_BYTES (16 << 20)

static int compare(const void *a, const void *b)
{
	return strcmp(a, b);
}

static const char *text_of(struct json_object *record, const char *member)
{
	const char *text =
		json_object_get_string(json_object_object_get(record, member));

	return text ? text : "";
}

static char *key_of(struct json_object *record, bool with_caller)
{
	static const char *const members[] = { "kind",	"verdict", "tool",
					       "words", "direct",  "message" };
	struct buffer key = { 0 };
	bool is_in_program = *text_of(record, "verdict") &&
			     strcmp(text_of(record, "kind"), "log") != 0;

	for (size_t i = 0; i < sizeof(members) / sizeof(*members); i++) {
		buffer_add(&key, text_of(record, members[i]));
		buffer_add_char(&key, '\n');
	}
	/* Each log has another name. */
	buffer_add(&key,
		   is_in_program ? basename(text_of(record, "file")) : "");
	buffer_add_char(&key, '\n');
	buffer_add(&key, with_caller ? text_of(record, "caller") : "");
	return buffer_take(&key);
}

static bool has_key(const struct baseline *baseline, char *key)
{
	bool has = tfind(key, &baseline->keys, compare);

	free(key);
	return has;
}

/* A finding whose caller was not known was accepted for any. */
bool baseline_has(const struct baseline *baseline, struct json_object *record)
{
	return has_key(baseline, key_of(record, true)) ||
	       has_key(baseline, key_of(record, false));
}

static bool add_list(struct baseline *baseline, struct json_object *document,
		     const char *member)
{
	struct json_object *list = json_object_object_get(document, member);

	if (!json_object_is_type(list, json_type_array))
		return false;
	for (size_t i = 0; i < json_object_array_length(list); i++) {
		char *key = key_of(json_object_array_get_idx(list, i), true);
		char **found =
			memory_check(tsearch(key, &baseline->keys, compare));

		if (*found != key)
			free(key);
	}
	return true;
}

static void add_document(struct baseline *baseline, struct lines *lines,
			 const char *text)
{
	struct json_tokener *tokener = memory_check(json_tokener_new());
	struct json_object *document;

	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT);
	document = json_tokener_parse_ex(tokener, text, (int)strlen(text) + 1);
	if (!document) {
		char *message =
			memory_join("is not the output of scan --json: ",
				    json_tokener_error_desc(
					    json_tokener_get_error(tokener)),
				    "");

		lines_fail(lines, 0, message);
		free(message);
	} else if (json_object_get_int(json_object_object_get(
			   document, "format")) > JSON_FORMAT) {
		lines_fail(lines, 0, "is from a later version of scan");
	} else if (!add_list(baseline, document, "findings")) {
		lines_fail(
			lines, 0,
			"is not the output of scan --json: it has no findings");
	} else {
		add_list(baseline, document, "events");
	}
	json_object_put(document);
	json_tokener_free(tokener);
}

bool baseline_read(struct baseline *baseline, const char *path)
{
	struct lines *lines = lines_open(path);
	struct buffer text = { 0 };

	if (!lines)
		return false;
	while (lines_next(lines)) {
		buffer_add(&text, lines->text);
		buffer_add(&text, lines->partial ? "" : "\n");
		if (text.length > MAX_BYTES)
			lines_fail(lines, 0,
				   "is over 16 MiB, too long for a baseline");
	}
	if (!lines->failed && !text.length)
		lines_fail(
			lines, 0,
			"is empty; > empties a file before scan can read it");
	if (!lines->failed && text.length)
		add_document(baseline, lines, text.bytes);
	free(text.bytes);
	return lines_close(lines);
}

void baseline_free(struct baseline *baseline)
{
	tdestroy(baseline->keys, free);
}
