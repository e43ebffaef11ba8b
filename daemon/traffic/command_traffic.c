/* `traffic ...` */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "daemon/traffic/traffic.h"

#define READ_LIMIT_MS 20000

/* A request for rows. It waits for its turn, since reading the maps takes milliseconds. */
struct reader {
	struct waiter waiter; /* first, so that a waiter is its reader */
	struct later_reply later;
	struct daemon *daemon;
	int64_t uid;
};

static void send_ledger(struct waiter *waiter)
{
	struct reader *reader = (struct reader *)waiter;
	const struct maps *maps = reader->daemon->model.host.maps;
	struct array ledger = ARRAY_OF(struct entry);
	int error =
		maps ? ledger_read(maps, reader->uid, &ledger) : -EOPNOTSUPP;

	/* What a link carried before the daemon had seen it joins its name's row. */
	ledger_sort(&ledger, entry_compare);
	for (size_t i = 0; !error && i < ledger.count; i++)
		send_entry(&reader->later.call, array_at(&ledger, i), "", "");
	array_free(&ledger);
	call_finish(&reader->later.call, "Reading the counters", error);
	fair_queue_end_turn(&reader->daemon->traffic_readers);
	free(reader);
}

static void on_reader_gone(struct later_reply *later)
{
	struct reader *reader = CONTAINER_OF(later, struct reader, later);

	fair_queue_leave(&reader->daemon->traffic_readers, &reader->waiter);
	free(reader);
}

static void read_in_turn(struct daemon *daemon, struct call *call, int64_t uid)
{
	struct reader *reader = malloc(sizeof(*reader));

	if (!reader) {
		call_finish(call, "Reading the counters", -ENOMEM);
		return;
	}
	*reader =
		(struct reader){ .waiter = waiter_for(call->peer, send_ledger),
				 .later.abandoned = on_reader_gone,
				 .daemon = daemon,
				 .uid = uid };
	call_reply_later(call, &reader->later, READ_LIMIT_MS);
	fair_queue_join(&daemon->traffic_readers, &reader->waiter);
}

static void list_rows(struct daemon *daemon, struct call *call)
{
	uint32_t uid = call->peer->privileged ? UID_ANY : call->peer->uid;

	if (read_permitted_uid(call, 2, &uid))
		read_in_turn(daemon, call, uid);
}

static void list_totals(struct daemon *daemon, struct call *call)
{
	read_in_turn(daemon, call, UID_OF_TOTALS);
}

static void tag(struct daemon *daemon, struct call *call)
{
	const char *word = call->words[2];
	uint32_t uid = call->peer->uid;
	uint64_t number;

	if (!number_parse(word, strlen(word), 10, UINT32_MAX, &number))
		reject_word(call, word, "a tag from 0 to 4294967295");
	else if (read_permitted_uid(call, 3, &uid))
		call_finish(call, "Tagging",
			    accounts_tag(daemon->model.host.maps, call->fd,
					 &(struct socket_note){
						 .uid = uid,
						 .tag = (uint32_t)number }));
}

static void untag(struct daemon *daemon, struct call *call)
{
	call_finish(call, "Untagging",
		    accounts_tag(daemon->model.host.maps, call->fd, NULL));
}

static void choose_set(struct daemon *daemon, struct call *call)
{
	const char *word = call->words[3];
	enum counter_set set =
		strcmp(word, "foreground") ? SET_BACKGROUND : SET_FOREGROUND;
	uint32_t uid;

	if (set == SET_BACKGROUND && strcmp(word, "background") != 0)
		reject_word(call, word, "a set: foreground or background");
	else if (read_uid(call, call->words[2], &uid))
		call_finish(call, "Choosing the set",
			    app_choose_set(daemon->model.host.maps, uid, set));
}

static void finish_saving(struct saving *saving, const char *what, int error)
{
	call_finish(&saving->later.call, what, error);
	free(saving);
}

/* This is called twice. The counts go only once they are saved, and a second save says so. */
static void on_saved_to_forget(struct save_request *request, int error)
{
	struct saving *saving = (struct saving *)request;
	struct maps *maps = saving->daemon->model.host.maps;

	if (!error && !request->forgets) {
		request->forgets = true;
		if (daemon_save_accounts(saving->daemon, request))
			return;
		error = maps ? ledger_forget(maps, request->uid,
					     request->only_tags)
			     : -EOPNOTSUPP;
	}
	finish_saving(saving, "Forgetting", error);
}

static void forget(struct daemon *daemon, struct call *call)
{
	struct save_request request = { .only_tags = call->count > 3,
					.done = on_saved_to_forget };

	if (request.only_tags && strcmp(call->words[3], "tags") != 0)
		reject_word(call, call->words[3], "the word tags");
	else if (read_uid(call, call->words[2], &request.uid))
		save_and_reply(daemon, call, request);
}

static void try_to_detach(struct timer *timer)
{
	struct saving *saving = CONTAINER_OF(timer, struct saving, retry);
	struct daemon *daemon = saving->daemon;
	int error = daemon->model.host.maps ? accounts_detach(0) : 0;

	if (error == -EWOULDBLOCK && daemon->is_running &&
	    clock_now() < saving->give_up_at) {
		timer_start(timer, POSTPONE_STEP_MS);
		return;
	}
	if (error) {
		daemon->reconciler.doubted |= PART_BIT(PART_ACCOUNTS);
	} else if (daemon->model.host.maps) {
		accounts_close();
		daemon->model.host.maps = NULL;
	}
	daemon_turn(daemon);
	if (error == -EWOULDBLOCK)
		finish_saving(saving, WAITING_FOR_LOCK, -EBUSY);
	else
		finish_saving(saving, "Detaching", error);
}

static void on_saved_to_detach(struct save_request *request, int error)
{
	struct saving *saving = (struct saving *)request;

	(void)error;
	saving->give_up_at = clock_now() + POSTPONE_LIMIT_MS;
	saving->retry.expired = try_to_detach;
	try_to_detach(&saving->retry);
}

static void detach(struct daemon *daemon, struct call *call)
{
	save_and_reply(daemon, call,
		       (struct save_request){ .done = on_saved_to_detach });
}

static void show_room(struct daemon *daemon, struct call *call)
{
	static const struct {
		const char *name;
		enum map map;
		int size;
	} tables[] = {
		{ "near_rows", MAP_NEAR_CLAIMS, NEAR_ROWS },
		{ "uid_rows", MAP_UID_ROWS, MAX_UID_ROWS },
		{ "spill_rows", MAP_SPILL_ROWS, MAX_SPILL_ROWS },
		{ "tag_rows", MAP_TAG_ROWS, MAX_TAG_ROWS },
		{ "client_rows", MAP_CLIENT_ROWS, MAX_CLIENT_ROWS },
	};
	int error = 0;

	for (size_t i = 0; i < sizeof(tables) / sizeof(*tables); i++) {
		struct snapshot all;

		error = map_snapshot(daemon->model.host.maps, tables[i].map,
				     &all);
		if (error)
			break;
		call_reply(call, REPLY_ROW, "%s %zu %d", tables[i].name,
			   all.count, tables[i].size);
		snapshot_free(&all);
	}
	call_reply(call, REPLY_ROW, "apps %zu %d",
		   apps_count(daemon->model.host.maps), APP_PLACES);
	call_reply(call, REPLY_ROW, "interfaces %d %d",
		   daemon->model.host.maps->shared->last_slot,
		   MAX_INTERFACES - 1);
	call_reply(call, REPLY_ROW, "lost_tags %llu",
		   SHARED_LOAD(daemon->model.host.maps->shared->lost_tags));
	call_finish(call, "Reading the maps", error);
}

const struct handler traffic_handlers[] = {
	{ "traffic rows", .run = list_rows },
	{ "traffic totals", .run = list_totals },
	{ "traffic tag", .run = tag },
	{ "traffic untag", .run = untag },
	{ "traffic set", .run = choose_set },
	{ "traffic forget", .run = forget },
	{ "traffic room", .run = show_room },
	{ "traffic detach", .run = detach },
	{ 0 },
};
