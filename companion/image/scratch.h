/* A private temporary folder. It goes when the program ends, however that happens. */
#ifndef COMPANION_IMAGE_SCRATCH_H
#define COMPANION_IMAGE_SCRATCH_H

#include <stdbool.h>
#include <sys/types.h>

/* All zeros is one that has not been made. */
struct scratch {
	char *path; /* absolute, and through no link */
	pid_t cleaner;
	int pipe; /* the cleaner starts once every process has closed this */
};

/* The folder in which it is made: $TMPDIR, or /var/tmp. */
const char *scratch_parent(void);

/* False, with errno. */
bool scratch_make(struct scratch *scratch);

/* Returns when the folder is gone. */
void scratch_remove(struct scratch *scratch);

#endif
