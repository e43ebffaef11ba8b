#include "companion/lint/accepted.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/context.h"
#include "companion/lines.h"
#include "companion/memory.h"

#define MARK "# lint: accept "

struct acceptance {
	const char *path;
	size_t first, last; /* lines */
	char *kinds;
};

/* It reaches over any further comments, to the end of the next statement. */
static bool goes_on(const char *text)
{
	const char *end = strchr(text, '\0');

	while (end > text && strchr(" \t", end[-1]))
		end--;
	return *text == '#' || (end > text && end[-1] == '\\');
}

void accepted_read(struct accepted *accepted, const char *path)
{
	struct stat status;
	struct lines *lines = NULL;
	size_t open = accepted->count;

	/* A pipe has been read already. */
	if (stat(path, &status) == 0 && S_ISREG(status.st_mode))
		lines = lines_open(path);
	while (lines && lines_next(lines)) {
		const char *text = lines->text + strspn(lines->text, " \t");

		if (!strncmp(text, MARK, strlen(MARK)))
			*APPEND(accepted->items, accepted->count) =
				(struct acceptance){
					path, lines->number, 0,
					memory_copy(text + strlen(MARK))
				};
		for (; !goes_on(text) && open < accepted->count; open++)
			accepted->items[open].last = lines->number;
	}
	if (lines)
		lines_close(lines);
}

bool accepted_has(const struct accepted *accepted, const char *path,
		  size_t line, const char *kind)
{
	for (size_t i = 0; i < accepted->count; i++) {
		const struct acceptance *each = &accepted->items[i];

		if (each->first <= line && line <= each->last &&
		    !strcmp(each->path, path) &&
		    context_type_listed(kind, each->kinds))
			return true;
	}
	return false;
}

void accepted_free(struct accepted *accepted)
{
	for (size_t i = 0; i < accepted->count; i++)
		free(accepted->items[i].kinds);
	free(accepted->items);
}
