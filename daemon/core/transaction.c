/*
 * A command or a new configuration changes the facts, then the kernel, then the state's
 * file. The kernel comes first, as only it can judge a route. A crash before the file has
 * the change leaves the old facts, and the next start takes the kernel back to them.
 */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "daemon/core/daemon.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/server/helper_protocol.h"
#include "daemon/server/log.h"

#define MAX_FACTS 65536
/* So that vendor code cannot take the platform's room. */
#define MAX_FACTS_UNPRIVILEGED 16384
/* A reply that a disk holds up may not say that the command has failed. */
#define NO_LIMIT_MS INT32_MAX

static void take_back(struct model *model, const struct array *changes)
{
	for (size_t i = changes->count; i-- > 0;) {
		const struct change *change = array_at(changes, i);

		fact_set(model, &change->fact, !change->added);
	}
}

/* For changes that no one has heard of yet. */
static void drop_changes(struct model *model)
{
	struct array changes = ARRAY_OF(struct change);

	array_swap(&changes, &model->changes);
	take_back(model, &changes);
	array_free(&changes);
	array_free(&model->changes);
	model->is_out_of_memory = false;
}

static void use_config(struct daemon *daemon, struct config *config)
{
	daemon->model.config = daemon->config = config;
	daemon->reconciler.is_all_stale = daemon->has_news = true;
}

/* The next pass takes the kernel back. */
static void undo(struct daemon *daemon, int error)
{
	struct transaction *transaction = &daemon->transaction;

	daemon_take_changes(daemon);
	take_back(&daemon->model, &transaction->changes);
	daemon_take_changes(daemon);
	transaction->result.error = error;
	if (transaction->is_config)
		memcpy(daemon->config_problem, daemon->reconciler.problem,
		       PROBLEM_BYTES);
	if (transaction->old_config) {
		config_free(daemon->config);
		use_config(daemon, transaction->old_config);
		transaction->old_config = NULL;
	}
}

static bool cuts_any(const struct array *changes)
{
	for_each_item(const struct change, change, changes)
		if (sweep_is_for(change->fact.kind))
			return true;
	return false;
}

/* Opens the transaction with the model's changes, and applies them. */
static int begin(struct daemon *daemon, enum pass_kind kind)
{
	struct transaction *transaction = &daemon->transaction;
	int error;

	transaction->forwarding_version =
		daemon->reconciler.versions[PART_FORWARDING];
	transaction->is_config = kind != PASS_COMMAND;
	array_append(&transaction->changes, &daemon->model.changes);
	error = transaction->changes.failed
			? -ENOMEM
			: host_refresh(&daemon->model, daemon_hear_of_link,
				       daemon);
	if (error) {
		snprintf(daemon->reconciler.problem, PROBLEM_BYTES,
			 "cannot read the host: %s", strerror(-error));
		drop_changes(&daemon->model);
		array_free(&transaction->changes);
	}
	daemon_take_changes(daemon);
	transaction->cuts_connections =
		sweep_is_due(&daemon->reconciler) &&
		(transaction->is_config || cuts_any(&transaction->changes));
	transaction->stage = TRANSACTION_OPEN;
	return error ? error
		     : reconcile(&daemon->reconciler, kind,
				 !journal_is_busy(&daemon->journal));
}

static void reply(struct call *call, const struct result *result)
{
	if (result->syntax)
		call_reply(call, REPLY_SYNTAX, "%s", result->syntax);
	else if (result->error == -EWOULDBLOCK && call->words)
		call_postpone(call);
	else if (!result->error && result->names_success)
		call_reply(call, REPLY_OK, "%s succeeded", result->what);
	else
		call_finish(call, result->what, result->error);
}

static void end_reload(struct daemon *daemon)
{
	if (daemon->reloads++ && *daemon->config_problem)
		log_line("the configuration stays as it was: %s",
			 daemon->config_problem);
	else if (daemon->reloads > 1)
		log_line(
			"the configuration is reloaded%s",
			daemon->reconciler.failed
				? "; what the kernel has refused is tried again"
				: "");
}

static void end(struct daemon *daemon)
{
	struct transaction *transaction = &daemon->transaction;

	if (transaction->is_config)
		end_reload(daemon);
	else
		reply(&transaction->later.call, &transaction->result);
	array_free(&transaction->changes);
	config_free(transaction->old_config);
	*transaction =
		(struct transaction){ .changes = ARRAY_OF(struct change) };
	calls_resume();
}

/* A change that removes anything is always allowed. */
static int check_room(const struct model *model, const struct peer *peer)
{
	if (model->is_out_of_memory)
		return -ENOMEM;
	for_each_item(const struct change, change, &model->changes)
		if (!change->added)
			return 0;
	return model->changes.count &&
			       facts_total(model) >
				       (peer->privileged
						? MAX_FACTS
						: MAX_FACTS_UNPRIVILEGED)
		       ? -ENOSPC
		       : 0;
}

/* A device has to stay online, so a full disk stops no change of the default. */
static bool needs_disk(const struct array *changes)
{
	for_each_item(const struct change, change, changes)
		if (change->fact.kind != FACT_DEFAULT &&
		    !fact_is_note(&change->fact))
			return true;
	return false;
}

void daemon_change(struct daemon *daemon, struct call *call,
		   const struct handler *handler)
{
	struct transaction *transaction = &daemon->transaction;
	struct result result;

	if (!transaction->stage)
		daemon_catch_up(daemon);
	if (transaction->stage) {
		call_wait(call);
		return;
	}
	result = handler->change(&daemon->model, call);
	if (!result.error && !result.syntax)
		result.error = check_room(&daemon->model, call->peer);
	if (result.error || result.syntax) {
		drop_changes(&daemon->model);
		reply(call, &result);
		return;
	}
	transaction->must_be_stored = needs_disk(&daemon->model.changes);
	result.error = begin(daemon, PASS_COMMAND);
	transaction->result = result;
	if (result.error) {
		if (kernel_error_text(result.error))
			call_set_detail(call, kernel_error_text(result.error));
		undo(daemon, result.error);
		end(daemon);
		reply(call, &result);
	} else {
		call_reply_later(call, &transaction->later, NO_LIMIT_MS);
	}
	daemon_turn(daemon);
}

static bool has_helper(const char *program, struct text *problem)
{
	if (spawn_check(program))
		return true;
	text_add(problem, program);
	text_add(problem, " is not installed");
	return false;
}

bool transaction_prepare(struct daemon *daemon, const struct config *old,
			 struct text *problem)
{
	const struct config *config = daemon->config;

	if ((!config->probe_urls[0] || has_helper(PROBE_PROGRAM, problem)) &&
	    (!config->dns.count || has_helper(RESOLVER_PROGRAM, problem)) &&
	    configure(&daemon->model, old, problem) &&
	    !daemon->model.is_out_of_memory)
		return true;
	if (!problem->length)
		text_add(problem, "out of memory");
	drop_changes(&daemon->model);
	return false;
}

/* The next start makes the same facts of it, so it goes ahead on a full disk. */
void transaction_configure(struct daemon *daemon, struct config *old)
{
	int error = begin(daemon, old ? PASS_RELOAD : PASS_CONFIG);

	daemon->transaction.old_config = old;
	if (error)
		undo(daemon, error);
}

static void reload(struct daemon *daemon)
{
	struct text problem = text_in(daemon->config_problem, PROBLEM_BYTES);
	struct config *old = daemon->config,
		      *new = config_load(daemon->argc, daemon->argv, old,
					 &problem);

	daemon->wants_reload = false;
	if (new)
		use_config(daemon, new);
	if (new &&transaction_prepare(daemon, old, &problem)) {
		transaction_configure(daemon, old);
		return;
	}
	use_config(daemon, old);
	config_free(new);
	end_reload(daemon);
}

bool transaction_check(struct daemon *daemon)
{
	const struct transaction *transaction = &daemon->transaction;
	const struct reconciler *reconciler = &daemon->reconciler;
	int error = 0;

	if (transaction->stage != TRANSACTION_OPEN ||
	    transaction->result.error || transaction->old_config)
		return false;
	if (reconciler->failed & PART_BIT(PART_FORWARDING) &&
	    reconciler->versions[PART_FORWARDING] !=
		    transaction->forwarding_version)
		error = reconciler->errors[PART_FORWARDING];
	if (transaction->must_be_stored && !journal_is_busy(&daemon->journal) &&
	    daemon->journal.error)
		error = daemon->journal.error;
	if (error)
		undo(daemon, error);
	return error != 0;
}

bool transaction_advance(struct daemon *daemon)
{
	struct transaction *transaction = &daemon->transaction;
	const struct reconciler *reconciler = &daemon->reconciler;
	bool was_config;

	if (!transaction->stage) {
		if (!daemon->wants_reload)
			return false;
		reload(daemon);
		return true;
	}
	if (journal_is_busy(&daemon->journal) || reconciler->waiting)
		return false;
	transaction->stage = TRANSACTION_SWEEPING;
	if (transaction->cuts_connections &&
	    (reconciler->sweep || sweep_is_due(reconciler)))
		return false;
	was_config = transaction->is_config;
	end(daemon);
	return was_config || daemon->wants_reload;
}
