/* The plans in force, and their limits in the kernel. They do not wait for the disk. */
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/server/log.h"
#include "daemon/usage/usage.h"

#define SAVES_IN_A_CAP 20

_Static_assert(sizeof(struct meter) <= sizeof(((struct meter_note *)0)->bytes),
	       "a meter fits its note");

static const char *const state_names[] = {
	[PLAN_OPEN] = "open",
	[PLAN_WARNING] = "warning",
	[PLAN_SPENT] = "spent",
};

static enum plan_state state_at(const struct data_plan *plan, uint64_t used)
{
	if (used >= plan->cap)
		return PLAN_SPENT;
	return used >= plan->warning ? PLAN_WARNING : PLAN_OPEN;
}

static uint64_t next_alert(const struct data_plan *plan, uint64_t used)
{
	uint64_t step = plan->cap / SAVES_IN_A_CAP + 1;

	return MIN(used + step,
		   used < plan->warning ? plan->warning : plan->cap);
}

/* A total that is past the next alert raises it at once. */
static int set_limits(struct usage *usage, const struct in_force *each,
		      uint64_t used)
{
	struct maps *maps = usage->daemon->model.host.maps;
	const struct meter *meter = &each->kept.meter;
	uint64_t total = meter->total - meter->unnamed;
	struct plan_limits limits = { .close_at = 0, .alert_at = NO_ALERT };
	int error;

	if (used < meter->plan.cap)
		limits = (struct plan_limits){
			.close_at = total + meter->plan.cap - used,
			.alert_at =
				total + next_alert(&meter->plan, used) - used
		};
	error = map_update(maps, MAP_PLANS, &each->slot, &limits);
	if (error)
		return error;
	SHARED_STORE(maps->shared->interfaces[each->slot].has_plan, true);
	if (interface_bytes(maps, each->slot) >= limits.alert_at)
		timer_start(&usage->due, 0);
	return 0;
}

static int leave_note(struct maps *maps, const struct in_force *each)
{
	struct meter_note note = { .version = METER_VERSION };

	memcpy(note.bytes, &each->kept.meter, sizeof(each->kept.meter));
	return map_update(maps, MAP_METERS, &each->slot, &note);
}

static void tell(const struct data_plan *plan, enum plan_state state,
		 uint64_t used)
{
	const char *name = plan->interface;

	log_limited("plan %s %s: %" PRIu64 " of %" PRIu64 " bytes", name,
		    state_names[state], used, plan->cap);
	broadcast(BROADCAST_PLAN,
		  "Plan %s %s: %" PRIu64 " of %" PRIu64 " bytes", name,
		  state_names[state], used, plan->cap);
	if (state == PLAN_SPENT)
		broadcast(BROADCAST_QUOTA, "limit alert %s %s", name, name);
}

static void log_failure(const char *interface, int error)
{
	if (error)
		log_limited("cannot set the plan of %s: %s", interface,
			    strerror(-error));
}

/* A fast link may pass both marks between two readings, and the warning still comes first. */
static void enforce(struct usage *usage, struct in_force *each, bool is_new)
{
	const struct data_plan *plan = &each->kept.meter.plan;
	uint64_t used = meter_used(&each->kept.meter);
	enum plan_state state = state_at(plan, used);

	log_failure(plan->interface,
		    leave_note(usage->daemon->model.host.maps, each));
	log_failure(plan->interface, set_limits(usage, each, used));
	if (!is_new && each->state == PLAN_OPEN && state == PLAN_SPENT)
		tell(plan, PLAN_WARNING, used);
	if (state != each->state)
		tell(plan, state, used);
	each->state = state;
}

void plans_restore(struct usage *usage)
{
	struct maps *maps = usage->daemon->model.host.maps;

	for (uint32_t slot = 1; slot <= maps->shared->last_slot; slot++) {
		struct in_force each = { .slot = slot };
		struct meter_note note;

		if (!maps->shared->interfaces[slot].has_plan ||
		    map_lookup(maps, MAP_METERS, &slot, &note) ||
		    note.version != METER_VERSION)
			continue;
		memcpy(&each.kept.meter, note.bytes, sizeof(each.kept.meter));
		if (array_add(&usage->plans, &each))
			enforce(usage,
				array_at(&usage->plans, usage->plans.count - 1),
				true);
	}
}

void plans_follow(struct usage *usage, const struct reading *reading)
{
	usage->last = reading->moment;
	usage->last_at = clock_now();
	for_each_item(struct in_force, each, &usage->plans) {
		meter_follow(&each->kept.meter, reading);
		enforce(usage, each, false);
	}
}

static void add_plan(struct usage *usage, const struct kept_meter *kept)
{
	struct in_force each = { .kept = *kept };
	const char *name = kept->meter.plan.interface;
	int error = interface_claim(&usage->daemon->model, name, &each.slot);

	if (!error && !array_add(&usage->plans, &each))
		error = -ENOMEM;
	if (!error)
		enforce(usage, array_at(&usage->plans, usage->plans.count - 1),
			true);
	log_failure(name, error);
}

void plans_assume_given(struct usage *usage)
{
	for_each_item(const struct data_plan, plan, &usage->given)
		if (!config_find(&usage->plans, plan->interface))
			add_plan(usage,
				 &(struct kept_meter){ .meter.plan = *plan });
}

static void lift(struct maps *maps, uint32_t slot)
{
	SHARED_STORE(maps->shared->interfaces[slot].has_plan, false);
	map_delete(maps, MAP_METERS, &slot);
	log_limited("%s has no plan any more",
		    maps->shared->interfaces[slot].name);
}

void plans_lift_all_but(struct maps *maps, const struct array *kept)
{
	for (uint32_t slot = 1; slot <= maps->shared->last_slot; slot++)
		if (maps->shared->interfaces[slot].has_plan &&
		    !config_find(kept, maps->shared->interfaces[slot].name))
			lift(maps, slot);
}

/* The meter in force may have had later readings than the task's. */
static void update_plan(struct usage *usage, struct in_force *each,
			const struct kept_meter *kept)
{
	if (kept->is_replaced || !*each->kept.meter.dating.maps_id)
		each->kept.meter = kept->meter;
	each->kept.meter.plan = kept->meter.plan;
	each->kept.is_checked = kept->is_checked;
	enforce(usage, each, false);
}

void plans_adopt(struct usage *usage, const struct task *task)
{
	struct maps *maps = usage->daemon->model.host.maps;

	for (size_t i = usage->plans.count; i--;) {
		const struct in_force *old = array_at(&usage->plans, i);

		if (config_find(&task->meters, old->kept.meter.plan.interface))
			continue;
		lift(maps, old->slot);
		array_remove(&usage->plans, i);
	}
	for_each_item(const struct kept_meter, kept, &task->meters) {
		struct in_force *each =
			config_find(&usage->plans, kept->meter.plan.interface);

		if (each)
			update_plan(usage, each, kept);
		else if (!kept->is_unstored)
			add_plan(usage, kept);
	}
	usage->knows_all_plans = task->knows_all_plans;
	if (task->knows_all_plans)
		plans_lift_all_but(maps, &task->meters);
}

static void show(struct call *call, const struct meter *meter)
{
	const struct data_plan *plan = &meter->plan;
	struct range cycle = meter_cycle(meter);
	uint64_t used = meter_used(meter);

	call_reply(call, REPLY_ROW,
		   "%s %" PRIu64 " %" PRIu64 " %" PRIu64 " %u %s %s %s",
		   plan->interface, used, plan->cap, plan->warning,
		   plan->start_day, cycle.first.name, cycle.last.name,
		   state_names[state_at(plan, used)]);
}

/* It reads into copies, since a meter that moves on without a save would put the next one off. */
int plans_show(struct usage *usage, struct call *call)
{
	struct reading reading;
	int error = reading_take(usage->daemon->model.host.maps, UID_OF_TOTALS,
				 &reading);

	for_each_item(const struct in_force, each, &usage->plans) {
		struct meter meter = each->kept.meter;

		if (error)
			break;
		meter_follow(&meter, &reading);
		show(call, &meter);
		if (dating_has_news(&each->kept.meter.dating, &meter.dating))
			timer_start(&usage->due, 0);
	}
	array_free(&reading.entries);
	return error;
}
