#include "base/array.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/grow.h"

void *array_at(const struct array *array, size_t index)
{
	return (char *)array->items + index * array->item_size;
}

bool array_insert(struct array *array, size_t index, const void *item)
{
	void *items = grow_to(array->items, &array->capacity, array->count + 1,
			      array->item_size);

	if (!items) {
		array->failed = true;
		return false;
	}
	array->items = items;
	memmove(array_at(array, index + 1), array_at(array, index),
		(array->count++ - index) * array->item_size);
	memcpy(array_at(array, index), item, array->item_size);
	return true;
}

bool array_add(struct array *array, const void *item)
{
	return array_insert(array, array->count, item);
}

void array_append(struct array *array, const struct array *more)
{
	void *items;

	array->failed |= more->failed;
	if (!more->count)
		return;
	items = grow_to(array->items, &array->capacity,
			array->count + more->count, array->item_size);
	if (!items) {
		array->failed = true;
		return;
	}
	array->items = items;
	memcpy(array_at(array, array->count), more->items,
	       more->count * more->item_size);
	array->count += more->count;
}

bool array_equals(const struct array *a, const struct array *b)
{
	return a->count == b->count &&
	       (!a->count ||
		!memcmp(a->items, b->items, a->count * a->item_size));
}

void array_remove(struct array *array, size_t index)
{
	memmove(array_at(array, index), array_at(array, index + 1),
		(--array->count - index) * array->item_size);
}

void array_free(struct array *array)
{
	free(array->items);
	*array = (struct array){ .item_size = array->item_size };
}

void array_swap(struct array *a, struct array *b)
{
	struct array was_a = *a;

	*a = *b;
	*b = was_a;
}

void array_sort(struct array *array, array_compare_fn *compare)
{
	if (array->count)
		qsort(array->items, array->count, array->item_size, compare);
}

size_t array_search(const struct array *array, const void *key,
		    array_compare_fn *compare)
{
	size_t low = 0, high = array->count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (compare(key, array_at(array, middle)) > 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

void *array_find(const struct array *array, const void *key,
		 array_compare_fn *compare)
{
	size_t index = array_search(array, key, compare);

	if (index == array->count || compare(key, array_at(array, index)))
		return NULL;
	return array_at(array, index);
}

void *array_find_or_insert(struct array *array, const void *item,
			   array_compare_fn *compare)
{
	if (!array_find(array, item, compare))
		array_insert(array, array_search(array, item, compare), item);
	return array_find(array, item, compare);
}

bool array_delete(struct array *array, const void *key,
		  array_compare_fn *compare)
{
	if (!array_find(array, key, compare))
		return false;
	array_remove(array, array_search(array, key, compare));
	return true;
}

void array_sort_unique(struct array *array, array_compare_fn *compare)
{
	size_t kept = 0;

	array_sort(array, compare);
	for_each_item(const char, item, array)
		if (!kept || compare(array_at(array, kept - 1), item))
			memmove(array_at(array, kept++), item,
				array->item_size);
	array->count = kept;
}

int compare_leading_u32(const void *key, const void *item)
{
	uint32_t left = *(const uint32_t *)key, right = *(const uint32_t *)item;

	return (left > right) - (left < right);
}

const void *array_next_missing(struct array_difference *walk)
{
	while (walk->next < walk->some->count) {
		const void *item = array_at(walk->some, walk->next++);
		int order = -1;

		for (; walk->next_other < walk->others->count;
		     walk->next_other++) {
			order = walk->compare(
				item, array_at(walk->others, walk->next_other));
			if (order <= 0)
				break;
		}
		if (order)
			return item;
	}
	return NULL;
}
