/* The sub-commands of netutilsctl, and what they share. */
#ifndef DAEMON_CLIENT_CTL_CTL_H
#define DAEMON_CLIENT_CTL_CTL_H

#include <stdbool.h>

#include "daemon/client/lib/netutils.h"

enum ctl_status {
	CTL_OK,
	CTL_FAILED, /* a reply of 4xx or 5xx */
	CTL_USAGE,
	CTL_NO_DAEMON /* no connection, or no reply */
};

const char *ctl_socket_path(void);

/* Connects to the daemon that --socket names. Says why it returns NULL. */
struct netutils *ctl_open(enum netutils_socket which);

/*
 * Sends a request on a connection of its own, and gives `row` its 1xx and 2xx lines.
 * Says why on standard error unless it returns CTL_OK.
 */
enum ctl_status ctl_query(enum netutils_socket which, const char *const *words,
			  size_t count, netutils_reply_fn *row, void *context);

/*
 * Sends the words to the control socket, and prints the replies as ndc does. It
 * explains a failure on standard error.
 */
int ctl_command(int argc, char **argv);

/* Prints the usage on standard error, and returns CTL_USAGE. */
enum ctl_status ctl_usage(void);

/* For `usage --plans`. */
enum ctl_status ctl_show_plans(bool json);

/* A sub-command gets its own name as argv[0], and returns the exit status. */
int ctl_status(int argc, char **argv);
int ctl_lease(int argc, char **argv);
int ctl_run(int argc, char **argv);
int ctl_traffic(int argc, char **argv);
int ctl_history(int argc, char **argv); /* `usage` */

#endif
