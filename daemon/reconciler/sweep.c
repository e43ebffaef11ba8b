/* Gathers what a sweep has to do, and hands it to a thread with a copy of the facts. */
#include <stdlib.h>
#include <string.h>

#include "daemon/reconciler/steps.h"
#include "daemon/server/log.h"

#define for_each_closing_kind(kind)                      \
	for (enum fact_kind kind = FACT_CLOSING_NETWORK; \
	     (kind) <= FACT_CLOSING_UPLINK; (kind)++)

/* NULL for want of memory. The clients' flows then stay until the next change. */
static struct sweep *next_sweep(struct reconciler *reconciler)
{
	if (!reconciler->next_sweep &&
	    (reconciler->next_sweep = malloc(sizeof(struct sweep)))) {
		*reconciler->next_sweep =
			(struct sweep){ .reconciler = reconciler,
					.lost = ARRAY_OF(struct address),
					.withdrawn = ARRAY_OF(struct fact),
					.addresses = ARRAY_OF(struct address) };
		model_init(&reconciler->next_sweep->model, NULL);
	}
	return reconciler->next_sweep;
}

void sweep_free(struct sweep *sweep)
{
	if (!sweep)
		return;
	model_free(&sweep->model);
	array_free(&sweep->lost);
	array_free(&sweep->withdrawn);
	array_free(&sweep->addresses);
	free(sweep);
}

void sweep_note_address(struct reconciler *reconciler,
			const struct address *lost)
{
	if (next_sweep(reconciler))
		array_add(&reconciler->next_sweep->lost, lost);
}

void sweep_follow(struct reconciler *reconciler, const struct change *change)
{
	enum fact_kind kind = change->fact.kind;
	bool is_of_nat = kind == FACT_SHARE || kind == FACT_NAT;

	if (kind == FACT_INTERFACE)
		sweep_note_new_ways(reconciler);
	if (!sweep_is_for(kind) ||
	    (!is_of_nat && !facts_count(reconciler->model, FACT_SHARE)) ||
	    !next_sweep(reconciler))
		return;
	reconciler->next_sweep->moves_flows = true;
	reconciler->next_sweep->starts_nat |=
		(is_of_nat || kind == FACT_FORWARD) && change->added;
	if (is_of_nat && !change->added)
		array_add(&reconciler->next_sweep->withdrawn, &change->fact);
}

/*
 * A client's flow has no NAT if it began while rules were missing, or by a link that was still
 * the host's. One that has NAT by a link which the host has got back may no longer be allowed.
 */
void sweep_note_new_ways(struct reconciler *reconciler)
{
	if ((!facts_count(reconciler->model, FACT_SHARE) &&
	     !facts_count(reconciler->model, FACT_NAT)) ||
	    !next_sweep(reconciler))
		return;
	reconciler->next_sweep->moves_flows = true;
	reconciler->next_sweep->starts_nat = true;
}

bool sweep_is_for(enum fact_kind kind)
{
	return kind == FACT_SHARE || kind == FACT_NAT || kind == FACT_DEFAULT ||
	       kind == FACT_FORWARD ||
	       (kind >= FACT_CLOSING_NETWORK && kind <= FACT_CLOSING_UPLINK);
}

static bool has_closings(const struct model *model)
{
	for_each_closing_kind(kind)
		if (facts_count(model, kind))
			return true;
	return false;
}

bool sweep_is_due(const struct reconciler *reconciler)
{
	return reconciler->next_sweep || has_closings(reconciler->model);
}

static void run(struct job *job)
{
	struct sweep *sweep = CONTAINER_OF(job, struct sweep, job);
	int error = addresses_list(&sweep->addresses);

	if (sweep->moves_flows)
		sweep->flows_error = error ? error : move_flows(sweep);
	if (sweep->lost.count || has_closings(&sweep->model))
		sweep->connections_error =
			error ? error : close_stranded(sweep);
}

static void finish(struct job *job)
{
	struct sweep *sweep = CONTAINER_OF(job, struct sweep, job);
	struct reconciler *reconciler = sweep->reconciler;

	if (sweep->flows_error)
		log_limited(
			"cannot move the clients' flows, which takes CONFIG_NF_CT_NETLINK: %s",
			strerror(-sweep->flows_error));
	if (sweep->connections_error)
		log_limited(
			"cannot close stranded sockets, which takes CONFIG_INET_DIAG_DESTROY: %s",
			strerror(-sweep->connections_error));
	for_each_closing_kind(kind)
		for_each_fact(note, &sweep->model, kind)
			fact_remove(reconciler->model, note);
	sweep_free(sweep);
	reconciler->sweep = NULL;
	timer_start(reconciler->wake, 0);
}

void sweep_start(struct reconciler *reconciler)
{
	struct sweep *sweep = !reconciler->sweep && sweep_is_due(reconciler)
				      ? next_sweep(reconciler)
				      : NULL;
	bool is_whole;

	if (!sweep)
		return;
	array_append(&sweep->model.host.links, &reconciler->model->host.links);
	array_append(&sweep->model.host.tunnels,
		     &reconciler->model->host.tunnels);
	memcpy(sweep->model.host.forwards, reconciler->model->host.forwards,
	       sizeof(sweep->model.host.forwards));
	is_whole = !sweep->model.host.links.failed &&
		   !sweep->model.host.tunnels.failed;
	for (enum fact_kind kind = 0; kind < FACT_SETTING_WAS; kind++) {
		if (kind != FACT_ROUTE)
			array_append(&sweep->model.facts[kind],
				     &reconciler->model->facts[kind]);
		is_whole &= !sweep->model.facts[kind].failed;
	}
	reconciler->next_sweep = NULL;
	reconciler->sweep = sweep;
	sweep->job = (struct job){ .run = run, .done = finish };
	if (is_whole)
		worker_add(LANE_CONNECTIONS, &sweep->job);
	else
		finish(&sweep->job);
}
