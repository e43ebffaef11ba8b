/* The daemon's start, its turns and its end. */
#include "daemon/core/daemon.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "base/net_id.h"
#include "daemon/model/host/host.h"
#include "daemon/model/names.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"

/* A host that keeps changing must not keep the loop. */
#define ROUNDS_A_TURN 8
#define RETRY_MS 1000
#define LONGEST_WAIT_MS 86400000
#define LAST_WAIT_MS 10000

/* The helper of a daemon that was killed holds port 53 until it has noticed. */
#define BIND_TRIES 100
#define BIND_PAUSE_MS 10

void daemon_plan(const struct model *model, uint32_t net_id, struct plan *plan)
{
	const struct fact *network = network_find(model, net_id);

	for (const struct feature *const *each = features; *each; each++) {
		if (net_id == NET_ID_UNSET && (*each)->plan)
			(*each)->plan(model, plan);
		if (network && (*each)->plan_network)
			(*each)->plan_network(model, network, plan);
	}
}

void daemon_take_changes(struct daemon *daemon)
{
	struct model *model = &daemon->model;

	for_each_item(const struct change, change, &model->changes) {
		journal_follow(&daemon->journal, &change->fact);
		reconciler_follow(&daemon->reconciler, change);
		names_follow(model, &change->fact);
		daemon->has_news |= !fact_is_note(&change->fact);
		/* What the daemon decides meanwhile may rest on the transaction. */
		if (daemon->transaction.stage == TRANSACTION_OPEN &&
		    change->fact.kind <= FACT_DEFAULT_IS_CHOSEN)
			array_add(&daemon->transaction.changes, change);
	}
	array_free(&model->changes);
	model->is_out_of_memory = false;
}

/* Features decide nothing while the host cannot be read. */
static bool observe(struct daemon *daemon)
{
	int error = host_refresh(&daemon->model, daemon_hear_of_link, daemon);

	if (error)
		log_limited(
			"cannot read the host's links, addresses and routes: %s",
			strerror(-error));
	daemon->due = MIN(daemon->due, error ? clock_now() + RETRY_MS
					     : daemon->model.host.due);
	return !error;
}

static bool review(struct daemon *daemon)
{
	if (!observe(daemon))
		return false;
	for (const struct feature *const *each = features; *each; each++)
		if ((*each)->review)
			(*each)->review(daemon);
	daemon->has_news = false;
	return !daemon->model.changes.count || observe(daemon);
}

/* Returns whether it has done anything that calls for another. */
static bool run_round(struct daemon *daemon)
{
	bool is_observed, is_stored;

	events_catch_up();
	timer_stop(&daemon->wake);
	daemon->due = NEVER;
	if (transaction_check(daemon))
		return true;
	is_observed = review(daemon);
	daemon_take_changes(daemon);
	is_stored = !journal_is_busy(&daemon->journal);
	if (is_observed &&
	    reconciler_has_work(&daemon->reconciler, is_stored, &daemon->due)) {
		reconcile(&daemon->reconciler, PASS_REPAIR, is_stored);
		daemon_take_changes(daemon);
		return true;
	}
	return is_observed && transaction_advance(daemon);
}

void daemon_turn(struct daemon *daemon)
{
	uint64_t now;

	if (!daemon->is_running)
		return;
	for (int round = 1; run_round(daemon); round++) {
		if (round == ROUNDS_A_TURN) {
			daemon->due = 0;
			break;
		}
	}
	journal_flush(&daemon->journal, &daemon->model, &daemon->due);
	if (daemon->transaction.stage != TRANSACTION_OPEN && daemon->due)
		sweep_start(&daemon->reconciler);
	now = clock_now();
	if (daemon->due != NEVER)
		timer_start_within(
			&daemon->wake,
			daemon->due > now ? (unsigned int)MIN(daemon->due - now,
							      LONGEST_WAIT_MS)
					  : 0);
}

static void on_wake(struct timer *timer)
{
	daemon_turn(CONTAINER_OF(timer, struct daemon, wake));
}

void daemon_wake(struct daemon *daemon)
{
	timer_start_within(&daemon->wake, 0);
}

void daemon_catch_up(struct daemon *daemon)
{
	events_catch_up();
	daemon->reconciler.doubted |=
		daemon->disturbed | daemon->reconciler.failed;
	daemon_turn(daemon);
}

/* The daemon hears of every change to its tables of nf_tables, so those need no check. */
void daemon_reload(struct daemon *daemon)
{
	daemon->reconciler.doubted |=
		ALL_PARTS & ~(daemon->model.host.filter
				      ? FILTER_PARTS | PART_BIT(PART_MARKS)
				      : 0);
	daemon->model.host.knows_rules = false;
	translators_doubt_programs(&daemon->reconciler);
	daemon->wants_reload = true;
	daemon_wake(daemon);
}

bool daemon_save_accounts(struct daemon *daemon, struct save_request *request)
{
	for (const struct feature *const *each = features; *each; each++)
		if ((*each)->save && (*each)->save(daemon, request))
			return true;
	return false;
}

/* Reads the state and the host, and changes nothing. */
static bool open_daemon(struct daemon *daemon, struct config *config,
			plan_fn *plan)
{
	struct host *host = &daemon->model.host;
	bool is_loaded;

	*daemon =
		(struct daemon){ .config = config,
				 .transaction.changes = ARRAY_OF(struct change),
				 .wake.expired = on_wake,
				 .quiet.expired = daemon_on_quiet };
	model_init(&daemon->model, config);
	is_loaded =
		journal_open(&daemon->journal, &daemon->model, &daemon->wake);
	reconciler_init(&daemon->reconciler, &daemon->model, plan,
			&daemon->wake);
	if (!is_loaded ||
	    !log_step("watch the kernel's changes",
		      events_open(config->socket, &config->helpers, daemon_hear,
				  daemon)))
		return false;
	host->filter = filter_support();
	host->lacks_links = true;
	leases_list(&host->leases);
	return observe(daemon) &&
	       (config->exclusive || log_step("list the host's tables",
					      tables_survey(&daemon->model)));
}

/* A daemon that never ran leaves the state's file as it is. */
static int close_daemon(struct daemon *daemon)
{
	bool was_running = daemon->is_running;
	int error = 0;

	daemon->is_running = false;
	while (daemon->started--)
		if (features[daemon->started]->stop)
			features[daemon->started]->stop(daemon);
	if (was_running && daemon->transaction.stage != TRANSACTION_OPEN &&
	    worker_wait(LANE_CONNECTIONS, LAST_WAIT_MS))
		sweep_start(&daemon->reconciler);
	worker_wait(LANE_CONNECTIONS, LAST_WAIT_MS);
	daemon_take_changes(daemon);
	if (was_running)
		error = journal_close(&daemon->journal, &daemon->model);
	timer_stop(&daemon->wake);
	timer_stop(&daemon->quiet);
	reconciler_free(&daemon->reconciler);
	array_free(&daemon->journal.unstored);
	array_free(&daemon->transaction.changes);
	config_free(daemon->transaction.old_config);
	model_free(&daemon->model);
	config_free(daemon->config);
	return error;
}

/* A write that still hangs has a part of it. */
void daemon_stop(struct daemon *daemon)
{
	if (close_daemon(daemon) != -ETIMEDOUT)
		free(daemon);
}

static bool open_ports(struct daemon *daemon)
{
	int error = observe(daemon)
			    ? reconcile(&daemon->reconciler, PASS_LISTEN, false)
			    : 0;

	for (int i = 0; error == -EADDRINUSE && i < BIND_TRIES; i++) {
		clock_sleep(BIND_PAUSE_MS);
		error = reconcile(&daemon->reconciler, PASS_LISTEN, false);
	}
	if (error)
		log_line("%s", daemon->reconciler.problem);
	return !error;
}

/* Whatever can be refused without a change to the kernel is tried first. */
static bool prepare(struct daemon *daemon)
{
	struct text problem = text_in(daemon->config_problem, PROBLEM_BYTES);

	if (!transaction_prepare(daemon, NULL, &problem)) {
		log_line("%s", daemon->config_problem);
		return false;
	}
	if (!open_ports(daemon))
		return false;
	while (features[daemon->started] &&
	       (!features[daemon->started]->start ||
		features[daemon->started]->start(daemon)))
		daemon->started++;
	return !features[daemon->started];
}

struct daemon *daemon_start(struct config *config, int argc, char **argv)
{
	struct daemon *daemon = malloc(sizeof(*daemon));

	if (!daemon) {
		log_line("out of memory");
		config_free(config);
		return NULL;
	}
	if (!open_daemon(daemon, config, daemon_plan) || !prepare(daemon)) {
		daemon_stop(daemon);
		return NULL;
	}
	daemon->argc = argc;
	daemon->argv = argv;
	daemon->is_running = true;
	transaction_configure(daemon, NULL);
	/* The last daemon may have ended before it moved the clients' flows, or freed their port. */
	for_each_fact(share, &daemon->model, FACT_SHARE) {
		reconciler_follow(&daemon->reconciler,
				  &(struct change){ true, *share });
		reconciler_retry(&daemon->reconciler, PART_BIT(PART_LISTENERS),
				 RETRY_MS);
	}
	daemon_turn(daemon);
	return daemon;
}

static void plan_nothing(const struct model *model, uint32_t net_id,
			 struct plan *plan)
{
	(void)model;
	(void)net_id;
	(void)plan;
}

/* Only the notes of the host's settings stay, for the pass to give those back. */
static bool remove_all(struct daemon *daemon)
{
	struct model *model = &daemon->model;

	for (size_t set = 0; set < FACT_SETS; set++)
		while (model->facts[set].count &&
		       set != FACT_FORWARDING_WAS_OFF &&
		       set != FACT_FORWARDING_IS_MARKED &&
		       set != FACT_SETTING_WAS && !model->is_out_of_memory)
			fact_remove(model,
				    array_at(&model->facts[set],
					     model->facts[set].count - 1));
	/* The clients' flows lose their NAT in the last sweep. */
	for_each_item(const struct change, change, &model->changes)
		reconciler_follow(&daemon->reconciler, change);
	array_free(&model->changes);
	daemon->reconciler.doubted &=
		~(model->host.filter ? 0 : PART_BIT(PART_MARKS));
	if (!log_step("reset", fallback_remove(LAST_WAIT_MS)) ||
	    !log_step("lift the firewall's lists and the quotas",
		      accounts_lift(model->config->bpffs)))
		return false;
	daemon->is_running =
		!reconcile(&daemon->reconciler, PASS_CONFIG, true) &&
		!daemon->reconciler.failed;
	if (!daemon->is_running)
		log_line("cannot reset: %s", daemon->reconciler.problem);
	/* Only a whole new file will do, since the journal has heard of no change. */
	daemon->journal.size = 0;
	return daemon->is_running;
}

bool daemon_reset(struct config *config)
{
	struct daemon daemon;
	bool is_done = open_daemon(&daemon, config, plan_nothing) &&
		       remove_all(&daemon);

	return !close_daemon(&daemon) && is_done;
}
