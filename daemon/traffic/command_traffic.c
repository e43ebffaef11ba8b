/* `traffic ...` */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "daemon/traffic/apps.h"
#include "daemon/traffic/commands.h"
#include "daemon/traffic/ledger.h"
#include "daemon/traffic/tags.h"
#include "daemon/traffic/usage/usage.h"

static void send_ledger(struct call *call, struct array *ledger, int error)
{
	for (size_t i = 0; !error && i < ledger->count; i++)
		send_entry(call, array_at(ledger, i), "");
	array_free(ledger);
	call_finish(call, "Reading the counters", error);
}

static void list_rows(struct call *call)
{
	uint32_t uid = call->peer->privileged ? UID_ANY : call->peer->uid;
	struct array ledger;

	if (read_permitted_uid(call, 2, &uid))
		send_ledger(call, &ledger,
			    ledger_read_apps(traffic_maps(), uid, &ledger));
}

static void list_totals(struct call *call)
{
	struct array ledger;

	send_ledger(call, &ledger, ledger_read_totals(traffic_maps(), &ledger));
}

static void tag(struct call *call)
{
	const char *word = call->words[2];
	uint32_t uid = call->peer->uid;
	uint64_t number;

	if (!number_parse(word, strlen(word), 10, UINT32_MAX, &number))
		reject_word(call, word, "a tag from 0 to 4294967295");
	else if (read_permitted_uid(call, 3, &uid))
		call_finish(call, "Tagging",
			    tag_set(traffic_maps(), call->fd, uid,
				    (uint32_t)number));
}

static void untag(struct call *call)
{
	call_finish(call, "Untagging", tag_clear(traffic_maps(), call->fd));
}

static void choose_set(struct call *call)
{
	const char *word = call->words[3];
	enum counter_set set = SET_BACKGROUND;
	uint32_t uid;

	if (!strcmp(word, set_names[SET_FOREGROUND]))
		set = SET_FOREGROUND;
	if (strcmp(word, set_names[set]) != 0)
		reject_word(call, word, "a set: foreground or background");
	else if (read_uid(call, call->words[2], &uid))
		call_finish(call, "Choosing the set",
			    app_choose_set(traffic_maps(), uid, set));
}

static void forget(struct call *call)
{
	bool only_tags = call->count > 3;
	uint32_t uid;

	if (only_tags && strcmp(call->words[3], "tags") != 0)
		reject_word(call, call->words[3], "the word tags");
	else if (read_uid(call, call->words[2], &uid))
		call_finish(call, "Forgetting", usage_forget(uid, only_tags));
}

static void show_room(struct call *call)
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
	};
	int error = 0;

	for (size_t i = 0; i < sizeof(tables) / sizeof(*tables); i++) {
		struct snapshot all;

		error = snapshot_take(traffic_maps()->fd[tables[i].map], &all);
		if (error)
			break;
		call_reply(call, REPLY_ROW, "%s %zu %d", tables[i].name,
			   all.count, tables[i].size);
		snapshot_free(&all);
	}
	call_reply(call, REPLY_ROW, "apps %zu %d", apps_count(traffic_maps()),
		   APP_PLACES);
	call_reply(call, REPLY_ROW, "interfaces %d %d",
		   traffic_maps()->shared->last_slot, MAX_INTERFACES - 1);
	call_reply(call, REPLY_ROW, "lost_tags %llu",
		   SHARED_LOAD(traffic_maps()->shared->lost_tags));
	call_finish(call, "Reading the maps", error);
}

const struct handler traffic_handlers[] = {
	{ "traffic rows", list_rows },
	{ "traffic totals", list_totals },
	{ "traffic tag", tag },
	{ "traffic untag", untag },
	{ "traffic set", choose_set },
	{ "traffic forget", forget },
	{ "traffic room", show_room },
	{ "traffic detach", traffic_detach },
	{ 0 },
};
