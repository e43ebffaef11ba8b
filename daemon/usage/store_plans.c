/* The store's work on the plans: which copy of them, and of what each has used, is right. */
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/config/config.h"
#include "daemon/usage/store.h"

/* Without their file, the plans are those of the copy and those that the kernel still has. */
static void recover(struct settings *settings, const struct store *store,
		    const struct task *task, struct database *history)
{
	if (!settings_read(history, settings))
		array_append(&settings->given, &store->settings.given);
	for_each_item(const struct kept_meter, kept, &task->meters)
		settings_change_plan(&settings->plans, &kept->meter.plan);
}

/* The file has the last word, but for a data saver that it could not take. */
static void find_settings(struct store *store, struct task *task,
			  struct database *file, struct database *history)
{
	struct settings found = settings_empty();
	bool is_first = !store->has_settings;

	if (task->keeps_saver)
		saver_copy(&store->settings.saver, &task->saver);
	store->saver_is_unsaved |= task->keeps_saver;
	if (!settings_read(file, &found)) {
		if (!is_first)
			return;
		recover(&found, store, task, history);
	}
	store->has_settings = !file->error || !history->error;
	/* The loop joins a data saver that it has not seen with the kernel's, and sends that. */
	store->saver_is_unsaved &= !is_first || !store->has_settings;
	if (store->saver_is_unsaved)
		saver_copy(&found.saver, &store->settings.saver);
	else
		task->has_found_saver =
			is_first ||
			!saver_equals(&found.saver, &store->settings.saver);
	if (task->has_found_saver)
		saver_copy(&task->saver, &found.saver);
	settings_free(&store->settings);
	store->settings = found;
}

/* A plan counts only once it is stored. */
static int change_plan(struct store *store, struct task *task,
		       struct database *file)
{
	struct kept_meter *running =
		config_find(&task->meters, task->plan.interface);
	struct settings changed = settings_copy(&store->settings);
	int error = file->error
			    ? file->error
			    : settings_follow_command(&changed, &task->plan);

	if (error == -ENOENT && running && !file->error)
		error = 0;
	if (!error &&
	    changed.plans.count > MAX(store->settings.plans.count, MAX_PLANS))
		error = -E2BIG;
	if (!error) {
		settings_write(file, &changed);
		error = file->error;
	}
	if (!error && running)
		running->is_unstored = false;
	settings_free(error ? &changed : &store->settings);
	if (!error)
		store->settings = changed;
	return error;
}

/* Returns the interface's bytes in all periods of that span. A day counts at its end. */
static uint64_t read_totals(const struct store *store, struct database *history,
			    enum span by, struct meter *meter)
{
	struct report report = report_for("all", by, UID_OF_TOTALS);
	uint64_t all = 0;

	while (!report.has_ended) {
		report_read_page(history, &store->readings, &report);
		for_each_item(const struct history_row, row, &report.rows) {
			uint64_t bytes = counters_bytes(&row->entry.counters);

			if (strcmp(row->entry.interface,
				   meter->plan.interface) != 0)
				continue;
			all += bytes;
			if (by == SPAN_DAY)
				meter_add(meter,
					  MIN(period_end(&row->period) - 1,
					      report.dating.time),
					  bytes);
		}
	}
	meter_start_at(meter, &report.dating,
		       array_at(&store->readings, store->readings.count - 1));
	report_free(&report);
	return all;
}

static bool measure_history(const struct store *store, struct database *history,
			    struct meter *meter)
{
	uint64_t in_days, in_months;

	if (history->error)
		return false;
	in_days = read_totals(store, history, SPAN_DAY, meter);
	in_months = read_totals(store, history, SPAN_ALL, meter);
	meter->lifetime = MAX(in_days, in_months);
	return !history->error;
}

static void catch_up(const struct store *store, struct meter *meter)
{
	for_each_item(const struct reading, reading, &store->readings)
		meter_follow(meter, reading);
}

/* A meter that has never had a reading is none. */
static void take_if_better(struct kept_meter *best, const struct meter *other)
{
	if (*best->meter.dating.maps_id &&
	    other->lifetime <= best->meter.lifetime)
		return;
	best->meter = *other;
	best->is_replaced = true;
}

static struct kept_meter choose_meter(const struct store *store,
				      const struct data_plan *plan,
				      const struct kept_meter *running,
				      const struct meter *stored,
				      struct database *history)
{
	struct kept_meter best = { 0 };
	struct meter other;

	if (running)
		best = *running;
	best.is_replaced = best.is_unstored = false;
	best.is_checked &= store->meters_are_checked;
	if (stored) {
		other = *stored;
		catch_up(store, &other);
		take_if_better(&best, &other);
	}
	other = (struct meter){ .plan = *plan };
	if (!best.is_checked && measure_history(store, history, &other)) {
		take_if_better(&best, &other);
		best.is_checked = true;
	}
	best.meter.plan = *plan;
	catch_up(store, &best.meter);
	return best;
}

/* Only a command or an option lifts a plan. These may be the files under a disk that is not mounted. */
static void keep_unstored(struct task *task, const struct kept_meter *kept,
			  struct array *chosen)
{
	char what[128];

	snprintf(what, sizeof(what),
		 "settings.db lacks the plan of %s, which holds until a reboot",
		 kept->meter.plan.interface);
	task_note_problem(
		task, what,
		"mount the right disk, or send `plan set` or `plan remove`");
	array_add(chosen, kept);
}

static void keep_meters(const struct store *store, struct task *task,
			struct database *file, struct database *history,
			const struct array *stored)
{
	struct array chosen = ARRAY_OF(struct kept_meter);

	for_each_item(const struct data_plan, plan, &store->settings.plans) {
		struct kept_meter best = choose_meter(
			store, plan,
			config_find(&task->meters, plan->interface),
			config_find(stored, plan->interface), history);

		array_add(&chosen, &best);
	}
	for_each_item(const struct kept_meter, kept, &task->meters)
		if (kept->is_unstored &&
		    !config_find(&chosen, kept->meter.plan.interface))
			keep_unstored(task, kept, &chosen);
	if (chosen.failed || store->settings.plans.failed)
		database_fail(file, -ENOMEM);
	else
		array_swap(&chosen, &task->meters);
	meters_write(file, stored, &task->meters);
	array_free(&chosen);
}

/* The data saver and a --plan are in force without the file, so each save tries to write them. */
void store_keep_plans(struct store *store, struct task *task,
		      struct database *file, struct database *history)
{
	struct array stored = ARRAY_OF(struct meter);

	meters_read(file, &stored);
	find_settings(store, task, file, history);
	task->knows_all_plans = !file->error;
	for_each_item(struct kept_meter, kept, &task->meters) {
		kept->is_replaced = false;
		kept->is_unstored = !config_find(&store->settings.plans,
						 kept->meter.plan.interface);
	}
	settings_follow_given(&store->settings, &task->given,
			      !store->has_written_settings);
	if (task->changes_plan)
		task->error = change_plan(store, task, file);
	settings_write(file, &store->settings);
	store->has_written_settings |= !file->error;
	store->saver_is_unsaved &= file->error != 0;
	keep_meters(store, task, file, history, &stored);
	store->meters_are_checked = true;
	array_free(&stored);
	if (file->error)
		task_note_problem(task,
				  "cannot save the plans and the data saver",
				  file->problem);
}
