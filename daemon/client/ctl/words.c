#include "daemon/client/ctl/words.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"

struct word {
	const char *text;
	uint32_t number;
	char bytes[];
};

static void *tree;
static struct array texts = ARRAY_OF(const char *);

static int by_text(const void *left, const void *right)
{
	return strcmp(((const struct word *)left)->text,
		      ((const struct word *)right)->text);
}

bool word_keep(const char *text, uint32_t *number)
{
	struct word *const *found =
		tfind(&(struct word){ .text = text }, &tree, by_text);
	size_t size = strlen(text) + 1;
	struct word *word;

	if (found) {
		*number = (*found)->number;
		return true;
	}
	word = malloc(sizeof(*word) + size);
	if (!word)
		return false;
	word->text = memcpy(word->bytes, text, size);
	word->number = (uint32_t)texts.count + 1;
	if (!array_add(&texts, &word->text) || !tsearch(word, &tree, by_text)) {
		free(word);
		return false;
	}
	*number = word->number;
	return true;
}

const char *word_at(uint32_t number)
{
	return number ? *(const char **)array_at(&texts, number - 1) : "";
}

int word_compare(uint32_t one, uint32_t other)
{
	return one == other ? 0 : strcmp(word_at(one), word_at(other));
}
