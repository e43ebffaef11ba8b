/*
 * How facts change. A feature calls model_begin(), changes the state and calls
 * model_commit(). Every subscriber then takes part, whoever made the change.
 */
#ifndef DAEMON_MODEL_COMMIT_H
#define DAEMON_MODEL_COMMIT_H

#include "daemon/model/state.h"
#include "daemon/server/call.h"

/*
 * Any function may be NULL. They may add and remove notes. They may not begin
 * or commit a change, so they start a timer for that.
 */
struct fact_subscriber {
	/* A change is about to be made. Work that was put off is due now. */
	void (*catch_up)(void);
	/*
	 * The state has the changes, and the kernel is to follow. An error
	 * refuses them. -EWOULDBLOCK says that the xtables lock is held.
	 */
	int (*apply)(struct changes changes);
	/* The changes have been taken back, after this one's apply() was called. */
	void (*undone)(void);
	/* The changes are in force, and stored. */
	void (*stored)(struct changes changes);
	struct fact_subscriber *next; /* set by model_subscribe() */
};

/* Subscribers are called in this order, for as long as the daemon runs. */
void model_subscribe(struct fact_subscriber *subscriber);

/* Catches up with the kernel's events, before facts are read or changed. */
void model_begin(void);

/*
 * Applies the open changes and stores them. If `error` is set, or one occurs, it
 * undoes them all and returns that. `call` is the request that made them, and
 * gets the kernel's words for an error. It is NULL for the daemon's own changes.
 */
int model_commit(struct call *call, int error);

/*
 * Stores open changes that are all notes, and tells no one. On a full disk they
 * are stored later. If a note stays in the file, a restart does its work again.
 */
void model_store_notes(void);

#endif
