/* An array that grows, and may be kept in order. */
#ifndef BASE_ARRAY_H
#define BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

struct array {
	void *items;
	size_t item_size;
	size_t count;
	size_t capacity; /* never shrinks: what was removed can be put back */
	bool failed; /* an item was left out for want of memory */
};

/* clang-format off */
#define ARRAY_OF(type) { .item_size = sizeof(type) }
/* clang-format on */

typedef int array_compare_fn(const void *key, const void *item);

void *array_at(const struct array *array, size_t index);

/* The item after `item`, or the first for NULL. It is NULL at the end. */
static inline void *array_next(const struct array *array, const void *item)
{
	size_t at = item ? (size_t)((const char *)item - (char *)array->items) +
				    array->item_size
			 : 0;

	return at < array->count * array->item_size ? (char *)array->items + at
						    : NULL;
}

/* NOLINTBEGIN(bugprone-macro-parentheses) */
#define for_each_item(type, each, array)                 \
	for (type *each = array_next(array, NULL); each; \
	     each = array_next(array, each))
/* NOLINTEND(bugprone-macro-parentheses) */

/* These copy the item, or set `failed` and return false. */
bool array_add(struct array *array, const void *item);
bool array_insert(struct array *array, size_t index, const void *item);

/* Adds each item of `more`. A failure of that array is passed on. */
void array_append(struct array *array, const struct array *more);

/* Whether both have the same bytes. */
bool array_equals(const struct array *a, const struct array *b);

void array_remove(struct array *array, size_t index);

/* Leaves it empty and ready for use. */
void array_free(struct array *array);

void array_swap(struct array *a, struct array *b);

void array_sort(struct array *array, array_compare_fn *compare);

/* In a sorted array: the index of the first item that is not below `key`. */
size_t array_search(const struct array *array, const void *key,
		    array_compare_fn *compare);
/* In a sorted array: the first item that equals `key`, or NULL. */
void *array_find(const struct array *array, const void *key,
		 array_compare_fn *compare);
/* The same, but a copy of `item` is inserted if none equals it. NULL if that fails. */
void *array_find_or_insert(struct array *array, const void *item,
			   array_compare_fn *compare);

/* In a sorted array: removes the item that equals `key`. False if there is none. */
bool array_delete(struct array *array, const void *key,
		  array_compare_fn *compare);

/* Sorts it, and keeps one of each run of equal items. */
void array_sort_unique(struct array *array, array_compare_fn *compare);

/* For items that are a uint32_t, or start with one. */
int compare_leading_u32(const void *key, const void *item);

/* A walk over the items of `some` that `others` lacks. Both are sorted. */
struct array_difference {
	const struct array *some, *others;
	array_compare_fn *compare;
	size_t next, next_other; /* both start at 0 */
};

/* The next such item, or NULL. */
const void *array_next_missing(struct array_difference *walk);

#endif
