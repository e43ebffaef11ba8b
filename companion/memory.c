#include "companion/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/grow.h"
#include "companion/subcommand.h"

void *memory_check(void *pointer)
{
	if (!pointer) {
		fputs(PROGRAM ": out of memory\n", stderr);
		exit(STATUS_ERROR);
	}
	return pointer;
}

char *memory_copy(const char *string)
{
	return memory_check(strdup(string));
}

char *memory_join(const char *first, const char *second, const char *third)
{
	struct buffer text = { 0 };

	buffer_add(&text, first);
	buffer_add(&text, second);
	buffer_add(&text, third);
	return buffer_take(&text);
}

char *memory_format(const char *format, ...)
{
	va_list arguments;
	char *text;

	va_start(arguments, format);
	if (vasprintf(&text, format, arguments) < 0)
		text = NULL;
	va_end(arguments);
	return memory_check(text);
}

void *memory_grow(void *array, size_t count, size_t element_size)
{
	array = memory_check(grow_by_one(array, count, element_size));
	memset((char *)array + count * element_size, 0, element_size);
	return array;
}

void buffer_add_bytes(struct buffer *buffer, const char *bytes, size_t length)
{
	buffer->bytes = memory_check(grow_to(buffer->bytes, &buffer->size,
					     buffer->length + length + 1, 1));
	memcpy(buffer->bytes + buffer->length, bytes, length);
	buffer->length += length;
	buffer->bytes[buffer->length] = '\0';
}

void buffer_add(struct buffer *buffer, const char *string)
{
	buffer_add_bytes(buffer, string, strlen(string));
}

void buffer_add_char(struct buffer *buffer, char c)
{
	buffer_add_bytes(buffer, &c, 1);
}

char *buffer_take(struct buffer *buffer)
{
	char *bytes = buffer->bytes ? buffer->bytes : memory_copy("");

	*buffer = (struct buffer){ 0 };
	return bytes;
}

void strings_add(struct strings *strings, char *string)
{
	*APPEND(strings->items, strings->count) = string;
}

void strings_add_once(struct strings *strings, char *string)
{
	if (strings_have(strings, string))
		free(string);
	else
		strings_add(strings, string);
}

bool strings_have(const struct strings *strings, const char *string)
{
	for (size_t i = 0; i < strings->count; i++)
		if (strcmp(strings->items[i], string) == 0)
			return true;
	return false;
}

void strings_merge(struct strings *strings, const struct strings *others)
{
	for (size_t i = 0; i < others->count; i++)
		strings_add_once(strings, memory_copy(others->items[i]));
}

static int by_text(const void *a, const void *b)
{
	return strcmp(*(char *const *)a, *(char *const *)b);
}

void strings_sort(struct strings *strings)
{
	if (strings->count)
		qsort(strings->items, strings->count, sizeof(*strings->items),
		      by_text);
}

void strings_free(struct strings *strings)
{
	for (size_t i = 0; i < strings->count; i++)
		free(strings->items[i]);
	free(strings->items);
	*strings = (struct strings){ 0 };
}
