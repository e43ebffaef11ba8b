/* The state that a process inherits, and passes on. */
#ifndef WRAPPER_PROCESS_H
#define WRAPPER_PROCESS_H

#include <stdbool.h>
#include <stddef.h>

/*
 * Leaves descriptors 0 to 2 open and no others, no signal ignored or blocked,
 * and a fixed environment. Logs why, if it cannot.
 */
bool process_tame(void);

/* Runs the program in that environment. Returns only with an errno. */
int process_exec(const char *path, const char **argv);

/* The start of a file in /proc, as a string. Returns 0 or an errno. */
int process_read(const char *path, char *text, size_t size);

/* Writes all of the bytes. Returns 0 or an errno. */
int process_write(int fd, const char *bytes, size_t size);

#endif
