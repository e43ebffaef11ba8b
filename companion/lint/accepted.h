/* The warnings that a rule file accepts, by `# lint: accept KIND...` above a line. */
#ifndef COMPANION_LINT_ACCEPTED_H
#define COMPANION_LINT_ACCEPTED_H

#include <stdbool.h>
#include <stddef.h>

/* All zeros is an empty list. */
struct accepted {
	struct acceptance *items;
	size_t count;
};

/* Adds those of a file that has no error. `path` must outlast the list. */
void accepted_read(struct accepted *accepted, const char *path);

bool accepted_has(const struct accepted *accepted, const char *path,
		  size_t line, const char *kind);

void accepted_free(struct accepted *accepted);

#endif
