#include "daemon/model/commit.h"

#include <errno.h>

#include "daemon/kernel/events.h"
#include "daemon/kernel/netlink.h"
#include "daemon/model/journal.h"

#define MAX_FACTS 65536
/* So that vendor code cannot take the platform's room. */
#define MAX_FACTS_UNPRIVILEGED 16384

static struct fact_subscriber *subscribers;

void model_subscribe(struct fact_subscriber *subscriber)
{
	struct fact_subscriber **end = &subscribers;

	while (*end)
		end = &(*end)->next;
	subscriber->next = NULL;
	*end = subscriber;
}

void model_begin(void)
{
	events_catch_up();
	for (struct fact_subscriber *each = subscribers; each;
	     each = each->next)
		if (each->catch_up)
			each->catch_up();
}

/* A change that removes anything is always allowed. */
static int check_room(const struct call *call)
{
	struct changes changes = state_changes();
	size_t limit = MAX_FACTS;

	if (call && !call->peer->privileged)
		limit = MAX_FACTS_UNPRIVILEGED;
	if (state_failed())
		return -ENOMEM;
	if (!changes.count || facts_count(state_all()) <= limit)
		return 0;
	for (size_t i = 0; i < changes.count; i++)
		if (!changes.items[i].added)
			return 0;
	return -ENOSPC;
}

/* Leaves `*next` at the first subscriber that has not been asked. */
static int apply_each(struct call *call, struct fact_subscriber **next)
{
	int error = 0;

	for (; *next && !error; *next = (*next)->next)
		if ((*next)->apply)
			error = (*next)->apply(state_changes());
	if (call && netlink_error_text(error))
		call_set_detail(call, netlink_error_text(error));
	return error;
}

static void undo_up_to(const struct fact_subscriber *end)
{
	state_undo();
	for (struct fact_subscriber *each = subscribers; each != end;
	     each = each->next)
		if (each->undone)
			each->undone();
}

/* The changes are taken out first, as a subscriber's notes are new changes. */
static void tell_stored(void)
{
	struct array taken = state_take_changes();
	struct changes changes = { taken.items, taken.count };

	for (struct fact_subscriber *each = subscribers; each && changes.count;
	     each = each->next)
		if (each->stored)
			each->stored(changes);
	array_free(&taken);
}

static bool only_changes_default(struct changes changes)
{
	for (size_t i = 0; i < changes.count; i++)
		if (changes.items[i].fact.kind != FACT_DEFAULT &&
		    !fact_is_note(&changes.items[i].fact))
			return false;
	return true;
}

/* A device has to stay online, so a full disk stops no new default and no translator. */
static int store(const struct call *call)
{
	bool is_translator =
		!call && changes_have(state_changes(), FACT_TRANSLATOR);
	int error = journal_append();

	if (error && !state_failed() &&
	    (is_translator || only_changes_default(state_changes())))
		return journal_put_off();
	return error;
}

/*
 * The kernel comes first, as only it can refuse. A crash before the journal has
 * the changes leaves the old state, which the next start puts back.
 */
int model_commit(struct call *call, int error)
{
	struct fact_subscriber *not_asked = subscribers;

	if (!error)
		error = check_room(call);
	if (!error)
		error = apply_each(call, &not_asked);
	if (!error)
		error = store(call);
	if (error)
		undo_up_to(not_asked);
	else
		tell_stored();
	return error;
}

void model_store_notes(void)
{
	if (state_changes().count)
		store(NULL);
	state_keep();
}
