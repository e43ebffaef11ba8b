#include "companion/json.h"

#include <json-c/json.h>
#include <stdlib.h>

#include "companion/memory.h"
#include "companion/terminal.h"

static bool list_is_empty;

struct json_object *json_record(void)
{
	return memory_check(json_object_new_object());
}

struct json_object *json_list(void)
{
	return memory_check(json_object_new_array());
}

struct json_object *json_number(uint64_t number)
{
	return memory_check(json_object_new_uint64(number));
}

struct json_object *json_flag(bool flag)
{
	return memory_check(json_object_new_boolean(flag));
}

struct json_object *json_text(const char *text)
{
	struct json_object *value;
	char *printable;

	if (!text)
		return NULL;
	printable = terminal_escape(text);
	value = memory_check(json_object_new_string(printable));
	free(printable);
	return value;
}

struct json_object *json_texts(const struct strings *texts)
{
	struct json_object *list = json_list();

	for (size_t i = 0; i < texts->count; i++)
		json_push(list, json_text(texts->items[i]));
	return list;
}

void json_set(struct json_object *record, const char *name,
	      struct json_object *value)
{
	if (json_object_object_add(record, name, value) != 0)
		memory_check(NULL);
}

void json_push(struct json_object *list, struct json_object *value)
{
	if (json_object_array_add(list, value) != 0)
		memory_check(NULL);
}

static void print_value(struct json_object *value)
{
	const char *text = json_object_to_json_string_ext(
		value, JSON_C_TO_STRING_NOSLASHESCAPE);

	if (text)
		fputs(text, stdout);
	else
		memory_check(NULL);
	json_object_put(value);
}

void json_begin(void)
{
	printf("{\"format\":%d", JSON_FORMAT);
}

void json_member(const char *name, struct json_object *value)
{
	printf(",\n\"%s\":", name);
	print_value(value);
}

void json_members(struct json_object *record)
{
	struct json_object_iterator at = json_object_iter_begin(record);
	struct json_object_iterator end = json_object_iter_end(record);

	for (; !json_object_iter_equal(&at, &end); json_object_iter_next(&at))
		json_member(json_object_iter_peek_name(&at),
			    json_object_get(json_object_iter_peek_value(&at)));
	json_object_put(record);
}

void json_begin_list(const char *name)
{
	printf(",\n\"%s\":[", name);
	list_is_empty = true;
}

void json_item(struct json_object *value)
{
	fputs(list_is_empty ? "\n" : ",\n", stdout);
	list_is_empty = false;
	print_value(value);
}

void json_end_list(void)
{
	putchar(']');
}

void json_end(void)
{
	puts("}");
}
