/* The plans in force, and their limits in the kernel. */
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "daemon/server/log.h"
#include "daemon/usage/usage.h"

#define SAVES_IN_A_CAP 20

enum plan_state {
	PLAN_OPEN,
	PLAN_WARNING,
	PLAN_SPENT
};

static const char *const state_names[] = {
	[PLAN_OPEN] = "open",
	[PLAN_WARNING] = "warning",
	[PLAN_SPENT] = "spent",
};

struct in_force {
	struct data_plan plan;
	struct range cycle;
	uint32_t slot;
	/* The interface's total in the kernel, plus this, is what the cycle has used. */
	int64_t offset;
	enum plan_state state;
};

static const struct in_force *find(const struct array *some, uint32_t slot)
{
	for_each_item(const struct in_force, each, some)
		if (each->slot == slot)
			return each;
	return NULL;
}

static uint64_t shifted(uint64_t bytes, int64_t offset)
{
	return (int64_t)bytes + offset > 0 ? (uint64_t)((int64_t)bytes + offset)
					   : 0;
}

static uint64_t used_of(const struct maps *maps, const struct in_force *each)
{
	return shifted(interface_bytes(maps, each->slot), each->offset);
}

static enum plan_state state_at(const struct data_plan *plan, uint64_t used)
{
	if (used >= plan->cap)
		return PLAN_SPENT;
	return used >= plan->warning ? PLAN_WARNING : PLAN_OPEN;
}

static int64_t total_in(const struct reading *reading, uint32_t slot)
{
	for (size_t i = 0; i < reading->entries.count; i++) {
		const struct entry *entry = array_at(&reading->entries, i);

		if (entry->is_total && entry->slot == slot)
			return (int64_t)(entry->counters.way[RX].bytes +
					 entry->counters.way[TX].bytes);
	}
	return 0;
}

/* Without the history, the count goes on from what this daemon or the last one knew. */
static int64_t find_offset(const struct usage *usage,
			   const struct plan_use *use, uint32_t slot,
			   const struct reading *reading)
{
	const struct maps *maps = usage->daemon->model.host.maps;
	const struct in_force *old = find(&usage->plans, slot);
	struct plan_limits limits;

	if (use->is_known)
		return (int64_t)use->used - total_in(reading, slot);
	if (old && strcmp(use->cycle.first.name, old->cycle.last.name) > 0)
		return -total_in(reading, slot);
	if (old)
		return old->offset;
	if (maps->shared->interfaces[slot].has_plan &&
	    !map_lookup(maps, MAP_PLANS, &slot, &limits))
		return (int64_t)use->plan.cap - (int64_t)limits.close_at;
	return 0;
}

static uint64_t next_alert(const struct data_plan *plan, uint64_t used)
{
	uint64_t step = plan->cap / SAVES_IN_A_CAP + 1;
	uint64_t next = used < plan->warning ? plan->warning : plan->cap;

	return used + step < next ? used + step : next;
}

/* `saved` is what the history knows of. A total that is past the next alert raises it at once. */
static int set_limits(struct usage *usage, const struct in_force *each,
		      uint64_t saved)
{
	struct maps *maps = usage->daemon->model.host.maps;
	struct plan_limits limits = { .close_at = shifted(each->plan.cap,
							  -each->offset),
				      .alert_at = NO_ALERT };
	int error;

	if (saved < each->plan.cap)
		limits.alert_at =
			shifted(next_alert(&each->plan, saved), -each->offset);
	error = map_update(maps, MAP_PLANS, &each->slot, &limits);
	if (error)
		return error;
	SHARED_STORE(maps->shared->interfaces[each->slot].has_plan, true);
	if (interface_bytes(maps, each->slot) >= limits.alert_at)
		timer_start(&usage->due, 0);
	return 0;
}

static void tell(const struct in_force *each, enum plan_state state,
		 uint64_t used)
{
	const char *name = each->plan.interface;

	log_limited("plan %s %s: %" PRIu64 " of %" PRIu64 " bytes", name,
		    state_names[state], used, each->plan.cap);
	broadcast(BROADCAST_PLAN,
		  "Plan %s %s: %" PRIu64 " of %" PRIu64 " bytes", name,
		  state_names[state], used, each->plan.cap);
	if (state == PLAN_SPENT)
		broadcast(BROADCAST_QUOTA, "limit alert %s %s", name, name);
}

/* A fast link may pass both marks between two readings, and the warning still comes first. */
static void announce(const struct in_force *each, const struct in_force *old,
		     uint64_t used)
{
	enum plan_state before = old ? old->state : PLAN_OPEN;

	if (old && before == PLAN_OPEN && each->state == PLAN_SPENT)
		tell(each, PLAN_WARNING, used);
	if (each->state != before)
		tell(each, each->state, used);
}

static int follow_one(struct usage *usage, const struct plan_use *use,
		      const struct reading *reading, struct array *new)
{
	struct in_force each = { .plan = use->plan, .cycle = use->cycle };
	int error = interface_claim(&usage->daemon->model, use->plan.interface,
				    &each.slot);
	uint64_t used;

	if (error)
		return error;
	each.offset = find_offset(usage, use, each.slot, reading);
	used = shifted((uint64_t)total_in(reading, each.slot), each.offset);
	each.state = state_at(&each.plan, used);
	error = set_limits(usage, &each, used);
	if (error)
		return error;
	return array_add(new, &each) ? 0 : -ENOMEM;
}

void plans_lift_all_but(struct maps *maps, const struct array *kept)
{
	for (uint32_t slot = 1; slot <= maps->shared->last_slot; slot++) {
		struct interface *interface = &maps->shared->interfaces[slot];

		if (!interface->has_plan || find(kept, slot))
			continue;
		SHARED_STORE(interface->has_plan, false);
		log_limited("%s has no plan any more", interface->name);
	}
}

void plans_follow(struct usage *usage, const struct task *task)
{
	struct maps *maps = usage->daemon->model.host.maps;
	struct array new = ARRAY_OF(struct in_force);

	for_each_item(const struct plan_use, use, &task->plans) {
		int error = follow_one(usage, use, &task->reading, &new);

		if (error)
			log_limited("cannot set the plan of %s: %s",
				    use->plan.interface, strerror(-error));
	}
	if (task->knows_all_plans && new.count == task->plans.count)
		plans_lift_all_but(maps, &new);
	for_each_item(const struct in_force, each, &new)
		announce(each, find(&usage->plans, each->slot),
			 used_of(maps, each));
	array_swap(&usage->plans, &new);
	array_free(&new);
}

void plans_show(const struct usage *usage, struct call *call)
{
	const struct maps *maps = usage->daemon->model.host.maps;

	for_each_item(const struct in_force, each, &usage->plans) {
		const struct data_plan *plan = &each->plan;
		uint64_t used = used_of(maps, each);

		call_reply(call, REPLY_ROW,
			   "%s %" PRIu64 " %" PRIu64 " %" PRIu64 " %u %s %s %s",
			   plan->interface, used, plan->cap, plan->warning,
			   plan->start_day, each->cycle.first.name,
			   each->cycle.last.name,
			   state_names[state_at(plan, used)]);
	}
}
