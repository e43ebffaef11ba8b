/* Runs the implementation under test where it can reach no network and no netd. */
#ifndef COMPANION_CONFORM_SANDBOX_H
#define COMPANION_CONFORM_SANDBOX_H

#include <stdbool.h>

/* The one interface in the sandbox. It is a vendor's in every release. */
#define CONFORM_INTERFACE "rmnet_data0"

struct conform_run {
	int error; /* the errno of a program that did not start, or 0 */
	int status; /* the exit status, or -1 */
	char ending[48]; /* "exited with status 1", "died of signal 11"... */
	char out[1024], err[1024]; /* how its output starts */
};

/*
 * Moves this process into the sandbox for good. Returns NULL, or the step that
 * failed with errno set; then nothing may be run. Paths under /run may be
 * hidden afterwards.
 */
const char *conform_sandbox_enter(void);

/*
 * Runs a command, whose words are split at spaces and whose first word is a
 * file in `folder`. It is killed after ten seconds.
 */
void conform_sandbox_run(struct conform_run *run, int folder,
			 const char *command);

#endif
