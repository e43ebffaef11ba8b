/*
 * One running daemon, as a value, so that a test can run two in one process.
 * docs/internals/daemon-design.md shows how its parts fit.
 */
#ifndef DAEMON_CORE_DAEMON_H
#define DAEMON_CORE_DAEMON_H

#include "daemon/client/protocol/commands.h"
#include "daemon/core/feature.h"
#include "daemon/core/journal.h"
#include "daemon/model/accounts/accounts.h"
#include "daemon/reconciler/reconciler.h"
#include "daemon/server/fair_queue.h"

/* A command or a new configuration. There is one at a time, and it holds whole or not at all. */
struct transaction {
	enum {
		TRANSACTION_NONE,
		TRANSACTION_OPEN, /* it is not stored and applied yet, and may be undone */
		TRANSACTION_SWEEPING /* its reply waits for the connections that it has cut off */
	} stage;
	struct array changes; /* to undo */
	bool must_be_stored, cuts_connections;
	uint64_t forwarding_version; /* of the plan before it */
	bool is_config;
	struct config *old_config; /* NULL at a start */
	struct result result;
	struct later_reply later;
};

struct daemon {
	struct config *config;
	struct model model;
	struct journal journal;
	struct reconciler reconciler;
	struct transaction transaction;

	struct timer wake;
	uint64_t due; /* when the next turn is, if nothing happens before */
	bool has_news; /* facts or the configuration have changed since the last review */
	struct timer quiet;
	unsigned int quiet_ms;
	uint64_t mended_at;
	unsigned int disturbed; /* the parts that other programs are changing */

	int argc; /* the arguments, to read them again */
	char **argv;
	bool wants_reload;
	uint64_t
		reloads; /* that have ended, well or not; the start is the first */
	char config_problem
		[PROBLEM_BYTES]; /* why the last one was refused, or empty */

	size_t started; /* of the features */
	bool is_running;
	/* Each of these is its feature's own. */
	struct resolver *resolver;
	struct candidate_link *candidate_links;
	struct uplinks *uplinks;
	struct fair_queue traffic_readers;
	struct usage *usage;
};

/*
 * It takes the configuration over. If it fails, it logs why and returns NULL. The start is
 * complete when its transaction has ended, and has failed if there is a `config_problem` then.
 */
struct daemon *daemon_start(struct config *config, int argc, char **argv);

/* Leaves the kernel as it is. */
void daemon_stop(struct daemon *daemon);

/* Removes all that the daemon has put into the kernel, but for the counts of traffic. */
bool daemon_reset(struct config *config);

/* Checks all of the kernel, and reads the configuration again. */
void daemon_reload(struct daemon *daemon);

/* One section of the plan, from each feature's part. See plan_fn. */
void daemon_plan(const struct model *model, uint32_t net_id, struct plan *plan);

/* A turn observes the host, has each feature review, and reconciles until all agrees. */
void daemon_turn(struct daemon *daemon);
void daemon_wake(struct daemon *daemon);

/* A turn now, with all repairs that were put off. */
void daemon_catch_up(struct daemon *daemon);

/* Has the handler change the facts, and replies once that is applied and stored. */
void daemon_change(struct daemon *daemon, struct call *call,
		   const struct handler *handler);

/* False if no feature keeps the accounts. Otherwise done() is called within a few seconds. */
bool daemon_save_accounts(struct daemon *daemon, struct save_request *request);

/* Answers a request by its row in the table of commands. */
void dispatch(struct daemon *daemon, struct call *call);

/* The feature that serves a row, and its handler unless the row is a group. NULL if none. */
const struct feature *dispatch_find(const struct daemon_command *row,
				    const struct handler **handler);

/*
 * For a command that is open to all, where a part of it is not: whether the peer
 * is privileged or the rules allow its words. Replies, if it returns false.
 */
bool dispatch_check_rules(struct call *call, const char *what_it_does);

/* Replies that the word is not what was `wanted`, and returns false. */
bool reject_word(struct call *call, const char *word, const char *wanted);

/* These reply, if they return false. Only the privileged may name another's uid in word `at`. */
bool read_uid(struct call *call, const char *word, uint32_t *uid);
bool read_permitted_uid(struct call *call, size_t at, uint32_t *uid);

/* Sends a row of the accounts. A client's last address, and the period, may be empty. */
void send_entry(struct call *call, const struct entry *entry,
		const char *address, const char *period);

/* The rest is for this folder. */

/* It serves `status` and `detail`. */
extern const struct feature core_feature;

/* Both are event_fn, with the daemon as their context. The second is for host_refresh(). */
void daemon_hear(void *context, const struct event *event);
void daemon_hear_of_link(void *context, const struct event *event);
void daemon_on_quiet(struct timer *timer);

/* Hands the model's changes to the journal and the reconciler. */
void daemon_take_changes(struct daemon *daemon);

/* Changes the facts to those of `daemon->config`, or says why not and changes nothing. */
bool transaction_prepare(struct daemon *daemon, const struct config *old,
			 struct text *problem);

/* Applies them, or else says why not in `config_problem`. It takes `old` over. */
void transaction_configure(struct daemon *daemon, struct config *old);

/* Both return whether the turn has more to do. The first undoes what could not be stored. */
bool transaction_check(struct daemon *daemon);
bool transaction_advance(struct daemon *daemon);

#endif
