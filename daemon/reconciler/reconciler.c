/* The sections of the plan, the order of the steps, and the retries. */
#include "daemon/reconciler/reconciler.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "base/net_id.h"
#include "daemon/model/networks.h"
#include "daemon/reconciler/steps.h"
#include "daemon/server/log.h"

#define LOCK_RETRY_MS 200
#define FIRST_RETRY_MS 500
#define LONGEST_RETRY_MS 5000

#define ONLY(part) PART_BIT(PART_##part)
/* Every section may have items of these. */
#define SECTION_PARTS (ONLY(ROUTES) | ONLY(RULES) | ONLY(SETTINGS))

struct section {
	uint32_t net_id;
	struct plan plan;
};

static int repair_accounts(struct pass *pass, enum part part)
{
	(void)part;
	return pass->model->host.maps ? accounts_repair() : 0;
}

/*
 * What closes comes first, and what opens comes last. A step is left out while a part
 * that it needs has failed, so a failure opens nothing.
 */
static const struct step {
	step_fn *run;
	unsigned int parts, needs;
} steps[] = {
	{ listeners_open, ONLY(LISTENERS), 0 },
	{ forwarding_stop, ONLY(FORWARDING), 0 },
	{ translators_withdraw, ONLY(TRANSLATORS), 0 },
	{ routes_close, ONLY(ROUTES), 0 },
	{ filters_close, FILTER_PARTS, 0 },
	{ routes_change, ONLY(ROUTES), 0 },
	{ rules_change, ONLY(RULES), 0 },
	{ routes_try_again, ONLY(ROUTES), 0 },
	/* A packet or a socket gets a mark only once the rules for it are there. */
	{ marks_change, ONLY(MARKS), ONLY(RULES) },
	{ user_marks_change, ONLY(USER_MARKS), ONLY(RULES) },
	{ default_mark_change, ONLY(DEFAULT_MARK),
	  ONLY(RULES) | ONLY(USER_MARKS) },
	{ filters_open, FILTER_PARTS, ONLY(RULES) },
	{ routes_open, ONLY(ROUTES), ONLY(RULES) | PART_BIT(FILTER_GUARD) },
	{ listeners_close, ONLY(LISTENERS), 0 },
	{ repair_accounts, ONLY(ACCOUNTS), 0 },
	/* These wait until the state has what a later daemon needs to undo them. */
	{ settings_change, ONLY(SETTINGS), 0 },
	{ translators_start, ONLY(TRANSLATORS), PART_BIT(FILTER_CLAT) },
	{ forwarding_start, ONLY(FORWARDING),
	  ONLY(RULES) | PART_BIT(FILTER_REACH) | PART_BIT(FILTER_SHARE) |
		  PART_BIT(FILTER_CLAT) },
};

static const char *const part_names[PARTS] = {
	[PART_MARKS] =
		"the incoming marks (they take nf_tables, or else iptable_mangle, ip6table_mangle and xt_mark)",
	[PART_ROUTES] = "the routes (they take CAP_NET_ADMIN)",
	[PART_RULES] =
		"the routing rules (they take CAP_NET_ADMIN and Linux 4.17)",
	[PART_SETTINGS] = "the settings in /proc/sys/net",
	[PART_FORWARDING] = "forwarding in /proc/sys/net",
	[PART_LISTENERS] = "the resolver's sockets",
	[PART_TRANSLATORS] = "the translators up (they take /dev/net/tun)",
	[PART_USER_MARKS] = "the maps that mark sockets",
	[PART_DEFAULT_MARK] = "the programs that mark sockets",
	[PART_ACCOUNTS] = "the rules that count traffic",
};

void reconciler_init(struct reconciler *reconciler, struct model *model,
		     plan_fn *plan, struct timer *wake)
{
	*reconciler =
		(struct reconciler){ .model = model,
				     .plan = plan,
				     .wake = wake,
				     .sections = ARRAY_OF(struct section),
				     .stale = ARRAY_OF(uint32_t),
				     .is_all_stale = true,
				     .doubted = ALL_PARTS & ~ONLY(ACCOUNTS),
				     .listeners =
					     ARRAY_OF(struct open_listener) };
	translators_adopt(reconciler);
}

static void free_sections(struct array *sections)
{
	for_each_item(struct section, section, sections)
		plan_free(&section->plan);
	array_free(sections);
}

void reconciler_free(struct reconciler *reconciler)
{
	sweep_free(reconciler->next_sweep);
	translators_free(reconciler);
	listeners_free(reconciler);
	free_sections(&reconciler->sections);
	array_free(&reconciler->stale);
	array_free(&reconciler->settings);
}

void reconciler_touch(struct reconciler *reconciler, uint32_t net_id)
{
	array_find_or_insert(&reconciler->stale, &net_id, compare_leading_u32);
	array_find_or_insert(&reconciler->stale, &(uint32_t){ NET_ID_UNSET },
			     compare_leading_u32);
	reconciler->is_all_stale |= reconciler->stale.failed;
}

void reconciler_follow(struct reconciler *reconciler,
		       const struct change *change)
{
	const struct fact *fact = &change->fact;

	if (fact->kind < FACT_DEFAULT_IS_CHOSEN)
		reconciler_touch(reconciler, fact->kind == FACT_SHARE
						     ? NET_ID_LOCAL
						     : fact->net_id);
	/* Each network's rules depend on this one. */
	reconciler->is_all_stale |= fact->kind == FACT_REFUSED_FAMILY;
	if (fact->kind == FACT_SETTING_WAS &&
	    !strcmp(fact->name, IPV4_FORWARDING))
		reconciler_touch(reconciler, NET_ID_UNSET);
	if (!fact_is_note(fact))
		sweep_follow(reconciler, change);
}

void reconciler_retry(struct reconciler *reconciler, unsigned int parts,
		      unsigned int milliseconds)
{
	uint64_t at = clock_now() + milliseconds;

	reconciler->retry_at =
		reconciler->failed ? MIN(reconciler->retry_at, at) : at;
	reconciler->failed |= parts;
}

bool reconciler_has_work(struct reconciler *reconciler, bool is_stored,
			 uint64_t *due)
{
	if (reconciler->failed && time_has_come(reconciler->retry_at, due))
		reconciler->doubted |= reconciler->failed;
	return reconciler->stale.count || reconciler->is_all_stale ||
	       reconciler->model->host.has_changed || reconciler->doubted ||
	       (reconciler->waiting && is_stored);
}

bool reconciler_uses_table(const struct reconciler *reconciler, uint32_t number)
{
	for_each_item(const struct section, section, &reconciler->sections)
		for_each_item(const struct fib_rule, rule,
			      &section->plan.parts[PART_RULES])
			if (rule->table == number)
				return true;
	return false;
}

static void list_stale(struct reconciler *reconciler, unsigned int checks)
{
	if (reconciler->is_all_stale || reconciler->model->host.has_changed ||
	    checks & SECTION_PARTS) {
		reconciler_touch(reconciler, NET_ID_LOCAL);
		for_each_item(const struct section, section,
			      &reconciler->sections)
			reconciler_touch(reconciler, section->net_id);
		for_each_fact(network, reconciler->model, FACT_NETWORK)
			reconciler_touch(reconciler, network->net_id);
	}
	reconciler->is_all_stale = reconciler->model->host.has_changed = false;
}

/* Fills the pass's two plans, and `made` with the new sections. False for want of memory. */
static bool make_plans(struct pass *pass, struct array *made)
{
	struct reconciler *reconciler = pass->reconciler;
	const struct section *shared = array_next(&reconciler->sections, NULL);
	bool is_whole;

	list_stale(reconciler, pass->checks);
	is_whole = !reconciler->stale.failed;
	if (!reconciler->stale.count && shared) {
		plan_append(&pass->old, &shared->plan);
		plan_append(&pass->new, &shared->plan);
	}
	for_each_item(const uint32_t, net_id, &reconciler->stale) {
		const struct section *old = array_find(
			&reconciler->sections, net_id, compare_leading_u32);
		struct section new = { .net_id = *net_id };

		plan_init(&new.plan);
		reconciler->plan(pass->model, *net_id, &new.plan);
		plan_append(&pass->new, &new.plan);
		if (old)
			plan_append(&pass->old, &old->plan);
		if (!array_add(made, &new))
			plan_free(&new.plan);
	}
	array_free(&reconciler->stale);
	return plan_finish(&pass->old) && plan_finish(&pass->new) && is_whole &&
	       !made->failed;
}

/* It takes the sections over, and leaves the old ones in `made`. */
static void keep_sections(struct reconciler *reconciler, struct array *made)
{
	for_each_item(struct section, new, made) {
		struct section empty = { .net_id = new->net_id }, *place;

		plan_init(&empty.plan);
		place = array_find_or_insert(&reconciler->sections, &empty,
					     compare_leading_u32);
		if (!place) {
			reconciler_retry(reconciler, ALL_PARTS,
					 LONGEST_RETRY_MS);
			continue;
		}
		empty = *place;
		*place = *new;
		*new = empty;
		if (place->net_id != NET_ID_UNSET &&
		    !network_find(reconciler->model, place->net_id))
			array_delete(&reconciler->sections, new,
				     compare_leading_u32);
	}
}

static void describe_failure(struct reconciler *reconciler, enum part part,
			     int error)
{
	const char *why = kernel_error_text(error);

	if (!*reconciler->problem)
		snprintf(reconciler->problem, sizeof(reconciler->problem),
			 "cannot set %s%s: %s",
			 part < PART_MARKS ? "the filter " : "",
			 part < PART_MARKS ? filter_tables[part].name
					   : part_names[part],
			 why ? why : strerror(-error));
}

static void put_off(struct reconciler *reconciler, enum part part, int error)
{
	if (!reconciler->retry_ms)
		reconciler->retry_ms = FIRST_RETRY_MS;
	reconciler->errors[part] = error;
	reconciler_retry(reconciler, PART_BIT(part),
			 error == -EWOULDBLOCK ? LOCK_RETRY_MS
					       : reconciler->retry_ms);
	if (error && error != -EWOULDBLOCK)
		log_limited("%s", reconciler->problem);
}

/* Returns an error only if that ends the pass. `*due` loses a part that has failed. */
static int run_step(struct pass *pass, const struct step *step, enum part part,
		    unsigned int *due)
{
	struct reconciler *reconciler = pass->reconciler;
	bool is_held = step->needs & reconciler->failed;
	int error = 0;

	*reconciler->problem = '\0';
	if (!is_held)
		error = step->run(pass, part);
	if (error == -EINPROGRESS) {
		reconciler->waiting |= PART_BIT(part);
		return 0;
	}
	if (error)
		describe_failure(reconciler, part, error);
	if (error && pass->kind != PASS_REPAIR &&
	    (pass->kind == PASS_COMMAND || error != -EWOULDBLOCK))
		return error;
	if (error || is_held) {
		put_off(reconciler, part, error);
		*due &= ~PART_BIT(part);
	}
	return 0;
}

/* If it fails, the parts that it has begun are doubted. */
static int run_steps(struct pass *pass, unsigned int due)
{
	size_t count =
		pass->kind == PASS_LISTEN ? 1 : sizeof(steps) / sizeof(*steps);
	unsigned int begun = 0;
	int error = 0;

	for (size_t i = 0; !error && i < count; i++) {
		/* A reload that is refused must not have opened anything. */
		if (pass->kind == PASS_RELOAD && steps[i].run == rules_change)
			pass->kind = PASS_REPAIR;
		for (enum part part = 0; !error && part < PARTS; part++) {
			if (!(steps[i].parts & due & PART_BIT(part)))
				continue;
			begun |= PART_BIT(part);
			error = run_step(pass, &steps[i], part, &due);
		}
	}
	if (error)
		pass->reconciler->doubted |= begun;
	return error;
}

static unsigned int find_changes(const struct pass *pass)
{
	unsigned int changed = 0;

	for (enum part part = 0; part < PARTS; part++)
		if (!array_equals(&pass->old.parts[part],
				  &pass->new.parts[part]))
			changed |= PART_BIT(part);
	return changed;
}

/* A command takes the xtables lock first, so that nothing has changed if it is held. */
static int apply(struct pass *pass, unsigned int changed)
{
	struct reconciler *reconciler = pass->reconciler;
	bool locks = pass->kind == PASS_COMMAND &&
		     changed & (ONLY(MARKS) | PART_BIT(FILTER_GUARD)) &&
		     !pass->model->host.filter;
	unsigned int waiting = reconciler->waiting;
	int error = locks ? xtables_lock(0) : 0;

	if (error)
		return error;
	/* A new route may lead to the gateway of one that was refused. */
	if (reconciler->lacks_routes && changed & ~pass->checks & ONLY(ROUTES))
		reconciler->doubted |= ONLY(ROUTES);
	reconciler->waiting = 0;
	error = run_steps(pass, changed | pass->checks | waiting);
	if (error)
		reconciler->waiting |= waiting;
	if (locks)
		xtables_unlock();
	return error;
}

static void begin_checks(struct pass *pass)
{
	struct reconciler *reconciler = pass->reconciler;

	if (pass->kind == PASS_COMMAND || pass->kind == PASS_LISTEN)
		return;
	pass->checks = reconciler->doubted;
	if (reconciler->failed & pass->checks)
		reconciler->retry_ms =
			MIN(2 * reconciler->retry_ms, LONGEST_RETRY_MS);
	else if (!reconciler->failed)
		reconciler->retry_ms = 0;
	reconciler->failed &= ~pass->checks;
	reconciler->doubted = 0;
}

int reconcile(struct reconciler *reconciler, enum pass_kind kind,
	      bool is_stored)
{
	struct pass pass = { .reconciler = reconciler,
			     .model = reconciler->model,
			     .kind = kind,
			     .is_stored = is_stored,
			     .refused_routes = ARRAY_OF(struct fib_route) };
	struct array made = ARRAY_OF(struct section);
	unsigned int changed = 0;
	int error = -ENOMEM;

	plan_init(&pass.old);
	plan_init(&pass.new);
	begin_checks(&pass);
	snprintf(reconciler->problem, sizeof(reconciler->problem),
		 "out of memory");
	if (make_plans(&pass, &made)) {
		changed = find_changes(&pass);
		error = apply(&pass, changed);
	}
	if (!error && kind != PASS_LISTEN) {
		keep_sections(reconciler, &made);
		for (enum part part = 0; part < PARTS; part++)
			reconciler->versions[part] += changed >> part & 1;
	} else if (kind == PASS_REPAIR) {
		reconciler->waiting = 0;
		reconciler_retry(reconciler, ALL_PARTS, LONGEST_RETRY_MS);
	} else {
		reconciler->doubted |= pass.checks;
		reconciler->is_all_stale = true;
	}
	free_sections(&made);
	array_free(&pass.refused_routes);
	plan_free(&pass.old);
	plan_free(&pass.new);
	return error;
}
