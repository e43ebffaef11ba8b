/* Starts the daemon's helper programs, without privilege. */
#ifndef DAEMON_KERNEL_SPAWN_H
#define DAEMON_KERNEL_SPAWN_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#define SPAWN_MAX_FDS 40

/* Who they run as, in place of `nobody`. Logs why it returns false. */
bool spawn_set_user(const char *name);

/* Whether the program is there to be started. Logs why it returns false. */
bool spawn_check(const char *program);

/*
 * The program gets `argument`, no environment, the daemon's standard error, and
 * `fds` as its descriptors from 3 on. It logs a failure after the fork, and ends.
 */
int spawn(const char *program, const char *argument, const int *fds,
	  size_t count, pid_t *pid);

/* The names of the helpers' user and group. False if either has none. */
bool spawn_names(const char **user, const char **group);

/*
 * Starts another package's program, which has to open a device that may be root's
 * alone. It stays root with no capability but those to change its user, and `words`
 * have to make it do that. It gets `input` as its descriptor 3.
 *
 * `*output` is a socket with its standard output. When that is closed, as by the
 * daemon's end, the program gets SIGIO, which ends it.
 */
int spawn_tool(const char *const *words, int input, int *output, pid_t *pid);

/* Kills it, and waits until it has gone. It refuses an id that is not above 0. */
void spawn_end(pid_t pid);

#endif
