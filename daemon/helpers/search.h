/* Finds a host's addresses on a network, with its search domains, as libc would. */
#ifndef DAEMON_HELPERS_SEARCH_H
#define DAEMON_HELPERS_SEARCH_H

#include "daemon/server/helper_protocol.h"

/*
 * Takes a MESSAGE_LOOK_UP, and calls `done` once with its MESSAGE_ADDRESSES, perhaps
 * before it returns. IPv6 addresses come first. Without any, the error is ENODATA,
 * EINVAL for a bad name, EDESTADDRREQ without a server, or EAGAIN.
 */
void search_start(const struct helper_message *request,
		  void (*done)(const struct helper_message *result));

#endif
