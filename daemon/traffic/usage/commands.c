/* `usage ...` and `plan ...` */
#include <stdio.h>
#include <string.h>

#include "base/interface_name.h"
#include "daemon/model/values.h"
#include "daemon/server/loop.h"
#include "daemon/traffic/commands.h"
#include "daemon/traffic/interfaces.h"
#include "daemon/traffic/usage/errands.h"
#include "daemon/traffic/usage/plans.h"
#include "daemon/traffic/usage/size.h"

#define LIMIT_MS 20000
#define MAX_OF_A_UID 8
#define MAX_OF_ALL_APPS 64
#define LAST_DAY 31
#define DEFAULT_WARNING "80%"
/* Far below where a sum with the kernel's totals could overflow. */
#define LARGEST_CAP (UINT64_C(1) << 60)

/* The uids of the unprivileged peers whose queries are under way. */
static struct array askers = ARRAY_OF(uid_t);

static void on_abandoned(struct later_reply *later)
{
	later->call.client = NULL;
}

static void send_off(struct call *call, struct errand *errand,
		     void (*finished)(struct errand *errand))
{
	errand->finished = finished;
	errand->later.abandoned = on_abandoned;
	call_reply_later(call, &errand->later, LIMIT_MS);
	errand_send(errand);
}

/* Returns whether it has replied. The reply ends in the errno's text, as all others do. */
static bool reply_if_failed(struct errand *errand, const char *what)
{
	const struct task *task = &errand->task;

	if (task->error && task->error != -ENOENT && task->error != -E2BIG &&
	    *task->problem)
		call_reply(&errand->later.call, REPLY_FAILED,
			   "%s failed: %s (%s)", what, task->problem,
			   strerror(-task->error));
	else if (task->error)
		call_finish(&errand->later.call, what, task->error);
	return task->error != 0;
}

static int admit(uid_t uid)
{
	const uid_t *uids = askers.items;
	size_t own = 0;

	for (size_t i = 0; i < askers.count; i++)
		own += uids[i] == uid;
	if (own == MAX_OF_A_UID || askers.count == MAX_OF_ALL_APPS)
		return -EBUSY;
	return array_add(&askers, &uid) ? 0 : -ENOMEM;
}

static void dismiss(uid_t uid)
{
	const uid_t *uids = askers.items;

	for (size_t i = 0; i < askers.count; i++) {
		if (uids[i] == uid) {
			array_remove(&askers, i);
			return;
		}
	}
}

static void send_rows(struct errand *errand)
{
	const struct task *task = &errand->task;
	const struct range *range = &task->query.range;
	struct call *call = &errand->later.call;

	dismiss(errand->asker);
	if (reply_if_failed(errand, "Reading the usage"))
		return;
	for (size_t i = 0; i < task->rows.count; i++) {
		const struct history_row *row = array_at(&task->rows, i);

		send_entry(call, &row->entry, row->period.name);
	}
	if (strcmp(range->first.name, range->last.name) != 0)
		call_reply(call, REPLY_OK, "%s..%s", range->first.name,
			   range->last.name);
	else
		call_reply(call, REPLY_OK, "%s",
			   *range->first.name ? range->first.name : "all");
}

/* Replies, if it returns false. */
static bool read_query(struct call *call, struct history_query *query)
{
	if (!range_parse(call->words[2], 0, &query->range))
		return reject_word(
			call, call->words[2],
			"a period: all, month, today, hour, 2026-12, 2026-12-25, 2026-12-25T03 or FIRST..LAST");
	return span_parse(call->words[3], &query->by) ||
	       reject_word(call, call->words[3],
			   "a span: all, month, day or hour");
}

static void ask(struct call *call, struct history_query query)
{
	uid_t asker = call->peer->privileged ? UID_ANY : call->peer->uid;
	struct errand *errand;
	int error = call->peer->privileged ? 0 : admit(asker);

	if (error) {
		call_finish(call, "Reading the usage", error);
		return;
	}
	error = errand_make(TASK_QUERY, query.uid, &errand);
	if (error) {
		dismiss(asker);
		call_finish(call, "Reading the usage", error);
		return;
	}
	errand->asker = asker;
	errand->task.query = query;
	snprintf(errand->task.range_word, sizeof(errand->task.range_word), "%s",
		 call->words[2]);
	send_off(call, errand, send_rows);
}

static void list_rows(struct call *call)
{
	struct history_query query = { .uid = call->peer->privileged
						      ? UID_ANY
						      : call->peer->uid };

	if (read_query(call, &query) && read_permitted_uid(call, 4, &query.uid))
		ask(call, query);
}

static void list_totals(struct call *call)
{
	struct history_query query = { .of_totals = true, .uid = UID_ANY };

	if (read_query(call, &query))
		ask(call, query);
}

static void on_saved(struct errand *errand)
{
	if (!reply_if_failed(errand, "Saving the usage"))
		call_reply(&errand->later.call, REPLY_OK, "success");
}

static void on_plan_changed(struct errand *errand)
{
	if (!reply_if_failed(errand, "Changing the plan"))
		call_reply(&errand->later.call, REPLY_OK, "success");
}

static void on_plans_read(struct errand *errand)
{
	if (reply_if_failed(errand, "Reading the plans"))
		return;
	if (traffic_maps()->shared)
		plans_show(traffic_maps(), &errand->later.call);
	call_reply(&errand->later.call, REPLY_OK, "success");
}

static void start_task(struct call *call, enum task_kind kind,
		       const struct plan *plan,
		       void (*finished)(struct errand *errand))
{
	struct errand *errand;
	int error = errand_make(kind, UID_ANY, &errand);

	if (error) {
		call_finish(call, "Reading the counters", error);
		return;
	}
	if (plan)
		errand->task.plan = *plan;
	send_off(call, errand, finished);
}

static void save(struct call *call)
{
	start_task(call, TASK_SAVE, NULL, on_saved);
}

static void show_plans(struct call *call)
{
	start_task(call, TASK_SHOW_PLANS, NULL, on_plans_read);
}

/* These two reply, if they return false. */

static bool read_interface(struct call *call, struct plan *plan)
{
	if (!is_interface_name(call->words[2]))
		return reject_word(call, call->words[2], "an interface's name");
	snprintf(plan->interface, sizeof(plan->interface), "%s",
		 call->words[2]);
	return true;
}

static bool read_terms(struct call *call, struct plan *plan)
{
	const char *warning =
		call->count > 5 ? call->words[5] : DEFAULT_WARNING;
	uint32_t day = 1;

	if (!size_parse(call->words[3], LARGEST_CAP, &plan->cap) || !plan->cap)
		return reject_word(call, call->words[3],
				   "a size, such as 500MB or 1.5GB");
	if (call->count > 4 &&
	    (!parse_value(call->words[4], &day) || !day || day > LAST_DAY))
		return reject_word(call, call->words[4],
				   "a day of the month, from 1 to 31");
	plan->start_day = day;
	if (!size_parse_part(warning, plan->cap, &plan->warning) ||
	    !plan->warning)
		return reject_word(call, warning,
				   "a part of the cap, such as 400MB or 80%");
	return true;
}

static void set_plan(struct call *call)
{
	struct plan plan = { 0 };
	uint32_t slot;
	int error;

	if (!read_interface(call, &plan) || !read_terms(call, &plan))
		return;
	error = interface_claim(traffic_maps(), plan.interface, &slot);
	if (!error && traffic_maps()->shared->interfaces[slot].carrier_slot)
		error = -EINVAL;
	if (error)
		call_finish(call, "Changing the plan", error);
	else
		start_task(call, TASK_CHANGE_PLAN, &plan, on_plan_changed);
}

static void remove_plan(struct call *call)
{
	struct plan plan = { 0 };

	if (read_interface(call, &plan))
		start_task(call, TASK_CHANGE_PLAN, &plan, on_plan_changed);
}

const struct handler usage_handlers[] = {
	{ "usage rows", list_rows },
	{ "usage totals", list_totals },
	{ "usage save", save },
	{ "plan set", set_plan },
	{ "plan remove", remove_plan },
	{ "plan show", show_plans },
	{ 0 },
};
