/*
 * How every block of items grows. It is all in this header so that libnetutils
 * adds no symbol to the programs that link it.
 */
#ifndef BASE_GROW_H
#define BASE_GROW_H

#include <stdint.h>
#include <stdlib.h>

/* The smallest power of two that is at least `count`, or 0 if there is none. */
static inline size_t grow_capacity(size_t count)
{
	size_t capacity = 1;

	while (capacity && capacity < count)
		capacity <<= 1;
	return capacity;
}

/*
 * Makes room for `needed` items in a block that has room for `*capacity`.
 * Returns the block, which may have moved. If memory runs out it returns NULL,
 * and the block is as it was.
 */
static inline void *grow_to(void *items, size_t *capacity, size_t needed,
			    size_t item_size)
{
	size_t larger;

	if (items && needed <= *capacity)
		return items;
	larger = grow_capacity(needed);
	if (!larger || larger > SIZE_MAX / item_size)
		return NULL;
	items = realloc(items, larger * item_size);
	if (items)
		*capacity = larger;
	return items;
}

/*
 * Makes room for one more item after `count`, as grow_to() does. Only this
 * function may have sized the block, so that its count implies its capacity.
 */
static inline void *grow_by_one(void *items, size_t count, size_t item_size)
{
	size_t capacity = grow_capacity(count);

	return grow_to(items, &capacity, count + 1, item_size);
}

#endif
