/* What Android 9's ndc does, for a daemon that speaks netd's socket protocol. */
#ifndef WRAPPER_NETD_CLIENT_H
#define WRAPPER_NETD_CLIENT_H

#include "policy/command.h"

/*
 * Sends a command that ndc_read() accepted, and prints each message up to its
 * final reply. Returns ndc's exit status: 0 for any final reply, 4 if there is
 * no daemon, ECONNRESET if it hangs up, else the errno of what failed. Unlike
 * ndc it gives up after five seconds, with ETIMEDOUT.
 */
int netd_forward(const char *path, const struct command *command);

#endif
