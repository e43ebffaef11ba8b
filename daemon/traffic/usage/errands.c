#include "daemon/traffic/usage/errands.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <bpf/bpf.h>

#include "daemon/server/log.h"
#include "daemon/server/loop.h"
#include "daemon/traffic/apps.h"
#include "daemon/traffic/commands.h"
#include "daemon/traffic/interfaces.h"
#include "daemon/traffic/usage/plans.h"

#define BOOT_ID_LENGTH 36

const char *usage_folder;

static char maps_id[MAPS_ID_SIZE];
static char problem[PROBLEM_SIZE], damage[2 * PROBLEM_SIZE];

/* The kernel gives each map of one boot a number of its own. */
static int identify_maps(void)
{
	int fd = open("/proc/sys/kernel/random/boot_id", O_RDONLY | O_CLOEXEC),
	    error;
	char boot_id[BOOT_ID_LENGTH + 1] = "";
	struct bpf_map_info info = { 0 };
	__u32 size = sizeof(info);

	if (fd < 0)
		return -errno;
	error = read(fd, boot_id, BOOT_ID_LENGTH) < 0 ? -errno : 0;
	close(fd);
	if (!error)
		error = bpf_obj_get_info_by_fd(traffic_maps()->fd[MAP_STATE],
					       &info, &size);
	snprintf(maps_id, sizeof(maps_id), "%s %u", boot_id, info.id);
	return error;
}

int errands_start(void)
{
	int error = identify_maps();

	return error ? error : worker_start();
}

void errand_free(struct errand *errand)
{
	array_free(&errand->task.reading.entries);
	array_free(&errand->task.saver.uids);
	array_free(&errand->task.plans);
	array_free(&errand->task.rows);
	free(errand);
}

int errand_make(enum task_kind kind, uint32_t uid, struct errand **errand)
{
	struct task *task;
	int error;

	*errand = calloc(1, sizeof(**errand));
	if (!*errand)
		return -ENOMEM;
	task = &(*errand)->task;
	*task = (struct task){ .kind = kind,
			       .folder = usage_folder,
			       .reading = { .clock = time(NULL),
					    .forgotten_uid = UID_ANY },
			       .saver.uids = ARRAY_OF(uint32_t),
			       .plans = ARRAY_OF(struct plan_use),
			       .rows = ARRAY_OF(struct history_row) };
	memcpy(task->reading.maps_id, maps_id, sizeof(maps_id));
	error = ledger_read_by_slot(traffic_maps(), uid,
				    &task->reading.entries);
	if (error) {
		errand_free(*errand);
		*errand = NULL;
	}
	return error;
}

void errand_keep_saver(void)
{
	struct errand *errand;

	log_step("read the counters",
		 errand_make(TASK_KEEP_SAVER, UID_ANY, &errand));
	if (!errand)
		return;
	errand->task.saver =
		(struct saver){ chain_is_enabled(traffic_maps(),
						 CHAIN_DATASAVER),
				chain_list(traffic_maps(), CHAIN_DATASAVER) };
	if (log_step("keep the data saver",
		     errand->task.saver.uids.failed ? -ENOMEM : 0))
		errand_send(errand);
	else
		errand_free(errand);
}

/* After a reboot the kernel has none. Otherwise the kernel's is the newer. */
static void restore_saver(struct maps *maps, const struct saver *stored)
{
	struct array uids = chain_list(maps, CHAIN_DATASAVER);
	bool is_set = uids.count || uids.failed ||
		      chain_is_enabled(maps, CHAIN_DATASAVER);
	bool is_same =
		stored->is_on == chain_is_enabled(maps, CHAIN_DATASAVER) &&
		uids.count == stored->uids.count &&
		(!uids.count || !memcmp(uids.items, stored->uids.items,
					uids.count * uids.item_size));

	array_free(&uids);
	if (is_same)
		return;
	if (is_set) {
		errand_keep_saver();
		return;
	}
	log_step("restore the data saver's list",
		 chain_change(maps, CHAIN_DATASAVER, LIST_REPLACE,
			      stored->uids.items, stored->uids.count));
	interfaces_note_costs(maps);
	chain_enable(maps, CHAIN_DATASAVER, stored->is_on);
}

/* Only a save tries everything, so only a save can end a problem. */
static void report(const struct task *task)
{
	if (*task->damage) {
		log_limited("%s", task->damage);
		memcpy(damage, task->damage, sizeof(damage));
	}
	if (!strcmp(problem, task->problem) ||
	    (task->kind != TASK_SAVE && (*problem || !*task->problem)))
		return;
	memcpy(problem, task->problem, sizeof(problem));
	log_limited("%s",
		    *problem
			    ? problem
			    : "usage is saved and dated as it should be again");
}

static void run(struct job *job)
{
	store_run(&CONTAINER_OF(job, struct errand, job)->task);
}

/* Accounting may have been detached meanwhile. */
static void done(struct job *job)
{
	struct errand *errand = CONTAINER_OF(job, struct errand, job);
	const struct task *task = &errand->task;
	struct maps *maps = traffic_maps();

	report(task);
	if (maps->shared && task->has_read_settings &&
	    task->kind != TASK_KEEP_SAVER)
		restore_saver(maps, &task->saver);
	if (maps->shared && task->knows_plans)
		plans_follow(maps, task);
	if (errand->finished)
		errand->finished(errand);
	errand_free(errand);
}

void errand_send(struct errand *errand)
{
	errand->job = (struct job){ .run = run, .done = done };
	worker_add(&errand->job);
}

const char *errands_problem(void)
{
	return *problem ? problem : damage;
}
