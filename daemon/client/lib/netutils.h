/* SPDX-License-Identifier: MIT */
/*
 * libnetutils: the client of netutilsd. See libnetutils(3).
 *
 * A call that fails returns -1 (or NULL) and sets errno. A connection belongs
 * to one thread at a time.
 */
#ifndef NETUTILS_H
#define NETUTILS_H

#include <stddef.h>
#include <stdint.h>
#include <sys/socket.h>
#include <sys/types.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

struct netutils;

enum netutils_socket {
	NETUTILS_CONTROL, /* for root and the daemon's group */
	NETUTILS_APPS /* for everyone: a program's own sockets and traffic */
};

/*
 * `path` is always the control socket's. NULL stands for $NETUTILS_SOCKET or,
 * without that, the path that the library was built with.
 */
struct netutils *netutils_open(const char *path, enum netutils_socket which);
void netutils_close(struct netutils *daemon);

/* One line from the daemon, without its code and sequence number. */
typedef void netutils_reply_fn(void *context, int code, const char *text);

/*
 * Sends a command, with the socket `fd` unless that is -1. `each`, if not NULL,
 * gets every line up to and with the last: rows (1xx), broadcasts (6xx) and the
 * final reply, whose code (200 to 599) is returned. If that is 400 or more,
 * errno has the reason.
 *
 * Here and below, a NULL `daemon` stands for a connection to the default
 * NETUTILS_APPS socket that lasts for the call.
 */
int netutils_request(struct netutils *daemon, const char *const *words,
		     size_t count, int fd, netutils_reply_fn *each,
		     void *context);

/* Waits for one broadcast on a NETUTILS_CONTROL connection. Returns its code. */
int netutils_listen(struct netutils *daemon, netutils_reply_fn *each,
		    void *context);

/* Keeps the socket's traffic on one network; 0 undoes that. */
int netutils_select_network(struct netutils *daemon, int fd,
			    unsigned int net_id);

/*
 * The same for each socket that the process which opened the connection, or any
 * descendant, makes from now on. EOPNOTSUPP: the daemon cannot have the kernel
 * mark sockets, or cannot see the process's cgroup.
 */
int netutils_select_process_network(struct netutils *daemon,
				    unsigned int net_id);

/* Keeps the socket's traffic out of every VPN. */
int netutils_protect(struct netutils *daemon, int fd);

/*
 * Call it before connect(): the socket then stays on the network that is its
 * default now, when the default changes. A selected network is left as it is.
 */
int netutils_pin(struct netutils *daemon, int fd);

/*
 * Looks a host up by the name servers of one network, and over that network. A
 * `net_id` of 0 is the uid's VPN or else the default, and `family` may be AF_UNSPEC.
 * Fills in at most `room` addresses, with port 0, and returns how many. ENODATA: the
 * host has none. EAGAIN: no server has answered.
 */
int netutils_look_up(struct netutils *daemon, unsigned int net_id,
		     const char *host, int family,
		     struct sockaddr_storage *addresses, size_t room);

#define NETUTILS_OWN_UID ((uid_t)-1)

/*
 * Bills the socket's traffic to `uid`, and counts it under `tag` as well unless
 * that is 0. Only root and the platform's uids may name another than their own.
 */
int netutils_tag(struct netutils *daemon, int fd, uint32_t tag, uid_t uid);
int netutils_untag(struct netutils *daemon, int fd);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
