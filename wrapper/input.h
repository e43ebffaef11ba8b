/* A batch's input, put where the caller can no longer change it. */
#ifndef WRAPPER_INPUT_H
#define WRAPPER_INPUT_H

#include <stdbool.h>
#include <stddef.h>

struct input {
	char *bytes; /* read-only */
	size_t size;
	bool withheld; /* SELinux has taken standard input away */
};

/*
 * Copies standard input to a sealed file in memory, which becomes standard
 * input, and maps that file: what is checked is what the tool will read. Stops
 * reading once it has more than `limit` bytes. A last line gets its newline
 * (see batch.h). Returns 0 or an errno.
 */
int input_seal(struct input *input, size_t limit);

/* Unmaps the copy. It stays standard input. */
void input_release(struct input *input);

#endif
