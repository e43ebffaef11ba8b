/* The steps of a pass. reconciler.c has their order. */
#ifndef DAEMON_RECONCILER_STEPS_H
#define DAEMON_RECONCILER_STEPS_H

#include "daemon/reconciler/reconciler.h"

struct pass {
	struct reconciler *reconciler;
	struct model *model;
	enum pass_kind kind;
	bool is_stored;
	/* The sections that are made again, as they were and as they are to be. */
	struct plan old, new;
	unsigned int
		checks; /* `old` does not count for these parts, and `new` is whole */
	struct array refused_routes;
};

/* -EINPROGRESS says that it waits for the state to be stored. */
typedef int step_fn(struct pass *pass, enum part part);

step_fn listeners_open, listeners_close;
step_fn forwarding_stop, forwarding_start;
step_fn translators_withdraw, translators_start;
step_fn routes_close, routes_change, routes_try_again, routes_open;
step_fn filters_close, filters_open;
step_fn rules_change, marks_change, user_marks_change, default_mark_change;
step_fn settings_change;

static inline bool is_checked(const struct pass *pass, enum part part)
{
	return pass->checks & PART_BIT(part);
}

/* The note of the value that the host had set, or NULL. */
const struct fact *borrowed(const struct model *model, const char *name,
			    const char *interface);

/* Adds that note, or replaces it. It has to be stored before the setting is changed. */
void borrow_note(struct model *model, const char *name, const char *interface,
		 int value);

void listeners_free(struct reconciler *reconciler);
void translators_adopt(struct reconciler *reconciler);
void translators_free(struct reconciler *reconciler);

/* What a sweep's thread works from. */
struct sweep {
	struct job job;
	struct reconciler *reconciler;
	struct model
		model; /* a copy of the facts, and of what reach_of() asks the host */
	struct array lost; /* the addresses that networks have lost */
	struct array
		withdrawn; /* the facts of sharing and NAT that have gone */
	bool moves_flows;
	bool starts_nat; /* so there may be flows that lack it */
	struct array addresses; /* of every link */
	int connections_error, flows_error;
};

void sweep_follow(struct reconciler *reconciler, const struct change *change);
void sweep_note_new_ways(struct reconciler *reconciler);
void sweep_free(struct sweep *sweep);
int close_stranded(const struct sweep *sweep);
int move_flows(const struct sweep *sweep);

#endif
