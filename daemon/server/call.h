/* One request, as its handler sees it, and the ways to answer. */
#ifndef DAEMON_SERVER_CALL_H
#define DAEMON_SERVER_CALL_H

#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

#include "daemon/client/protocol/codes.h"

/* Callers of the wrapper may kill it after two seconds. */
#define POSTPONE_LIMIT_MS 1500
#define POSTPONE_STEP_MS 10

struct peer {
	uid_t uid;
	pid_t pid; /* of the process that connected; 0 in a foreign namespace */
	bool privileged; /* root or a platform uid, and not through the wrapper */
	bool wrapped; /* it runs in the wrapper's SELinux domain */
	bool control; /* it came by the control socket */
	char type[128]; /* its SELinux type, or empty */
};

struct call {
	const struct peer *peer;
	size_t count; /* at least 1 */
	const char *const *words; /* words[0] is the command */
	int fd; /* the socket passed with it, or -1; the server closes it */
	/* The server's own. */
	struct client *client;
	int sequence;
	bool postponed;
	const char *last_detail; /* of the request before this one, or NULL */
};

/*
 * A handler sends any number of REPLY_ROW lines, then one final reply. Each is
 * queued, whatever its length; control characters in it become `?`.
 */
void call_reply(struct call *call, enum reply_code code, const char *format,
		...) __attribute__((format(printf, 3, 4)));

/*
 * The final reply "400 WHAT failed (REASON)" for a negative errno, which the
 * library turns back into that errno, or "200 success" for 0.
 */
void call_finish(struct call *call, const char *what, int error);

/*
 * In place of any reply, when the xtables lock is held and nothing has been
 * changed: the handler is called again shortly, and others are served
 * meanwhile. After 1.5 seconds the server fails the request with EBUSY.
 */
void call_postpone(struct call *call);

/* The same without a limit, until calls_resume(). Calls that wait keep their order. */
void call_wait(struct call *call);
void calls_resume(void);

/* The owner keeps it in place until the final reply, or until it is abandoned. */
struct later_reply {
	/* To reply with. It has the peer, but neither the words nor the socket. */
	struct call call;
	/* The client has gone or the time is up, and no reply is wanted any more. It may be NULL. */
	void (*abandoned)(struct later_reply *later);
	/* The server's own. */
	void (*taken)(struct later_reply *later);
	unsigned int limit_ms;
};

/*
 * Lets the handler return without a final reply. Others are served meanwhile,
 * and this client's next request waits. After `limit_ms` the server fails the
 * request with ETIMEDOUT. libnetutils waits for at most 30 seconds.
 */
void call_reply_later(struct call *call, struct later_reply *later,
		      unsigned int limit_ms);

/*
 * For a long reply that is made in parts: calls `taken` once the socket has taken the rows
 * so far. The client may read as slowly as it likes, and then the limit starts again.
 */
void call_await_reader(struct later_reply *later,
		       void (*taken)(struct later_reply *later));

/*
 * Keeps the kernel's words for a failure, since netd's reply has no room for
 * them. The client gets them if its next request is `detail`.
 */
void call_set_detail(struct call *call, const char *text);

/* Tells every client of the control socket. */
void broadcast(enum reply_code code, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

#endif
