/* Allocation for a short-lived program: when memory runs out, it exits 2. */
#ifndef COMPANION_MEMORY_H
#define COMPANION_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

/* Returns `pointer`, the result of an allocation, unless it is NULL. */
void *memory_check(void *pointer) __attribute__((returns_nonnull));

char *memory_copy(const char *string);
char *memory_join(const char *first, const char *second, const char *third);
char *memory_format(const char *format, ...)
	__attribute__((format(printf, 1, 2)));

/*
 * Makes room after the `count` elements of an array that only this function
 * has sized, and clears the new one. Returns the array, which may have moved.
 */
void *memory_grow(void *array, size_t count, size_t element_size);

/* Adds a cleared element to `array`, counts it, and gives its address. */
#define APPEND(array, count)                                    \
	((array) = memory_grow(array, count, sizeof(*(array))), \
	 &(array)[(count)++])

/* Bytes that grow, with a terminator after them. All zeros is an empty one. */
struct buffer {
	char *bytes;
	size_t length;
	size_t size;
};

void buffer_add_bytes(struct buffer *buffer, const char *bytes, size_t length);
void buffer_add(struct buffer *buffer, const char *string);
void buffer_add_char(struct buffer *buffer, char c);

/* Returns the bytes, to free(), and leaves the buffer empty. */
char *buffer_take(struct buffer *buffer);

/* A list that owns its strings. All zeros is an empty one. */
struct strings {
	char **items;
	size_t count;
};

/* Takes over `string`, which is from malloc(). */
void strings_add(struct strings *strings, char *string);
/* The same, but frees it if the list has it already. */
void strings_add_once(struct strings *strings, char *string);
/* Adds a copy of each that the list lacks. */
void strings_merge(struct strings *strings, const struct strings *others);
bool strings_have(const struct strings *strings, const char *string);
void strings_sort(struct strings *strings);
void strings_free(struct strings *strings);

#endif
