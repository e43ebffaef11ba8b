/*
 * What a feature gives the daemon. It makes its part of the plan, and never writes to the
 * kernel what the plan holds. It knows the core, and no other feature.
 */
#ifndef DAEMON_CORE_FEATURE_H
#define DAEMON_CORE_FEATURE_H

#include "daemon/model/plan.h"
#include "daemon/server/call.h"

struct daemon;

#define FEATURE_MAX_HANDLER_LISTS 4

/* How a command has changed the facts. With an error or a `syntax`, all of that is undone. */
struct result {
	const char
		*what; /* the reply is "WHAT failed (REASON)", or "success" */
	int error;
	bool names_success; /* that is "WHAT succeeded" instead */
	const char *syntax; /* the reply, if the words are wrong */
};

/*
 * What serves a row of daemon/client/protocol/commands.c, or a whole group of them. The
 * peer's permission and the number of words have been checked against that row.
 */
struct handler {
	const char *words;
	/* It has one of these. The first replies by itself, and changes no facts. */
	void (*run)(struct daemon *daemon, struct call *call);
	struct result (*change)(struct model *model, const struct call *call);
};

/* Asks for the accounts to be stored. Its owner keeps it in place until done() is called. */
struct save_request {
	bool is_for_saver; /* the data saver has changed */
	bool forgets; /* ledger_forget() runs once the counters are read, and gives the error */
	uint32_t uid;
	bool only_tags;
	void (*done)(struct save_request *request, int error);
};

/* Any member may be NULL. A list of handlers ends at an entry of zeros. */
struct feature {
	const struct handler *handlers[FEATURE_MAX_HANDLER_LISTS];
	/* Why it serves none of its commands now, or NULL if it does. */
	const char *(*why_off)(const struct daemon *daemon);

	/* These two are pure. The second is for each network, and the first for all else. */
	void (*plan)(const struct model *model, struct plan *plan);
	void (*plan_network)(const struct model *model,
			     const struct fact *network, struct plan *plan);

	/* Runs before the first plan is applied. Logs why it returns false. */
	bool (*start)(struct daemon *daemon);
	/* Hears of an event, once the model has taken it in. */
	void (*notice)(struct daemon *daemon, const struct event *event);
	/* Runs in each turn. It may change its facts, and lower `daemon->due`. */
	void (*review)(struct daemon *daemon);
	/* See daemon_save_accounts(). */
	bool (*save)(struct daemon *daemon, struct save_request *request);
	/* Sends its rows of `status`. */
	void (*describe)(const struct daemon *daemon, struct call *call);
	/* Runs at the end, if it has started. The kernel keeps what it has. */
	void (*stop)(struct daemon *daemon);
};

/* Up to a NULL. They start, review and send their rows of `status` in this order. */
extern const struct feature *const features[];

#endif
