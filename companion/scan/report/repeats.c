#include "companion/scan/report/repeats.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "companion/memory.h"

#define MAX_BYTES (1 << 20)
/* Roughly what an entry takes beside its text. */
#define ENTRY_BYTES 128

static int by_text(const void *a, const void *b)
{
	return strcmp(((const struct repeat *)a)->text,
		      ((const struct repeat *)b)->text);
}

static struct repeat *find_or_make(struct repeats *repeats, const char *text)
{
	struct repeat key = { .text = memory_copy(text) }, *repeat;
	struct repeat **found = tfind(&key, &repeats->tree, by_text);
	size_t bytes = repeats->bytes + ENTRY_BYTES + strlen(text);

	if (found || bytes > MAX_BYTES) {
		free(key.text);
		return found ? *found : NULL;
	}
	repeat = memory_check(malloc(sizeof(*repeat)));
	*repeat = key;
	memory_check(tsearch(repeat, &repeats->tree, by_text));
	repeats->items = memory_grow(repeats->items, repeats->count,
				     sizeof(struct repeat *));
	repeats->items[repeats->count++] = repeat;
	repeats->bytes = bytes;
	return repeat;
}

struct repeat *repeats_add(struct repeats *repeats, const char *text,
			   size_t file)
{
	struct repeat *repeat = find_or_make(repeats, text);

	if (!repeat)
		return NULL;
	if (!repeat->count++ || repeat->last_file != file)
		repeat->files++;
	repeat->last_file = file;
	return repeat;
}

static void free_repeat(void *repeat)
{
	free(((struct repeat *)repeat)->text);
	free(repeat);
}

void repeats_free(struct repeats *repeats)
{
	tdestroy(repeats->tree, free_repeat);
	free(repeats->items);
}
