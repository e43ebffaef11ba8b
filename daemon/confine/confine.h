/* Confines a process that parses what comes from the network. Neither step can be undone. */
#ifndef DAEMON_CONFINE_CONFINE_H
#define DAEMON_CONFINE_CONFINE_H

enum confined {
	CONFINED_ROUTERS,
	CONFINED_RESOLVER,
	CONFINED_PROBE,
	CONFINED_TAYGA
};

/*
 * Leaves it only the system calls that it needs. The daemon's own helpers then find no
 * file at all. Both return 0 or a negative errno.
 */
int confine_calls(enum confined process);

/* Leaves tayga, which has yet to be started, only its files. Without Landlock it does nothing. */
int confine_tayga_files(const char *program);

#endif
