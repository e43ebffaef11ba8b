/* Makes the best uplink the default, and says why. */
#include <stdio.h>

#include "base/net_id.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"
#include "daemon/uplinks/uplinks.h"

static const struct fact chosen_note = { .kind = FACT_DEFAULT_IS_CHOSEN };

static bool is_set_by_hand(const struct model *model)
{
	return network_default(model) != NET_ID_UNSET &&
	       !fact_holds(model, &chosen_note);
}

static int compare_candidates(const void *a, const void *b)
{
	const struct candidate *left = a, *right = b;
	int order = compare_leading_u32(&left->rank, &right->rank);

	return order ? order
		     : compare_leading_u32(&left->net_id, &right->net_id);
}

static struct array list_candidates(const struct daemon *daemon, uint64_t *due)
{
	struct array candidates = ARRAY_OF(struct candidate);

	for_each_tracked(each, daemon) {
		const struct fact *uplink =
			fact_first(&daemon->model, FACT_UPLINK, each->net_id);

		if (uplink)
			array_add(&candidates,
				  &(struct candidate){
					  .net_id = each->net_id,
					  .health = each->health,
					  .is_doubted =
						  each->probing.failures > 0,
					  .is_held = !time_has_come(
						  each->damping.since +
							  each->damping.hold_ms,
						  due),
					  .rank = uplink->value });
	}
	array_sort(&candidates, compare_candidates);
	return candidates;
}

static void explain_choice(const struct tracked *chosen, struct text *reason)
{
	static const char *const faults[HEALTHS] = {
		[HEALTH_ABSENT] = " does not exist",
		[HEALTH_NO_LINK] = " has no link",
		[HEALTH_NO_ROUTE] = " has no route",
		[HEALTH_CHECKING] = " is being checked",
		[HEALTH_NO_INTERNET] = " has no internet",
		[HEALTH_PORTAL] = " is behind a portal",
		[HEALTH_VALID] =
			" has failed lately, and has to stay valid for a while",
	};
	struct array candidates =
		list_candidates(chosen->daemon, &(uint64_t){ NEVER });

	if (chosen->health == HEALTH_CHECKING)
		text_add(reason, "it is being checked");
	else if (chosen->health != HEALTH_VALID)
		text_add(reason, "no uplink is valid");
	for_each_item(const struct candidate, better, &candidates) {
		if (better->net_id == chosen->net_id)
			break;
		text_add(reason, reason->length ? "; " : "");
		text_add(reason, tracked_name(tracked_find(chosen->daemon,
							   better->net_id)));
		text_add(reason, faults[better->health]);
	}
	array_free(&candidates);
	if (!reason->length)
		text_add(reason, "it is the best uplink, and valid");
}

void default_explain(const struct daemon *daemon, struct text *reason)
{
	const struct tracked *chosen =
		tracked_find(daemon, network_default(&daemon->model));

	if (is_set_by_hand(&daemon->model))
		text_add(
			reason,
			"it was set by hand; `network default clear` lets the uplinks decide");
	else if (chosen)
		explain_choice(chosen, reason);
	else
		text_add(reason, "no uplink has a link");
}

static void choose(struct daemon *daemon)
{
	struct model *model = &daemon->model;
	struct array candidates = list_candidates(daemon, &daemon->due);
	uint32_t net_id = choose_default(candidates.items, candidates.count,
					 network_default(model));

	if (!candidates.failed && net_id != network_default(model) &&
	    !network_set_default(model, net_id))
		fact_set(model, &chosen_note, net_id != NET_ID_UNSET);
	array_free(&candidates);
}

static void announce(const struct daemon *daemon, uint32_t net_id)
{
	char name[16] = "none", bytes[REASON_SIZE];
	struct text reason = text_in(bytes, sizeof(bytes));

	if (net_id != NET_ID_UNSET)
		snprintf(name, sizeof(name), "%u", net_id);
	default_explain(daemon, &reason);
	broadcast(BROADCAST_DEFAULT, "Default %s: %s", name, bytes);
	log_limited("default %s: %s", name, bytes);
}

void default_review(struct daemon *daemon)
{
	const struct model *model = &daemon->model;
	struct uplinks *uplinks = daemon->uplinks;

	if (!is_set_by_hand(model))
		choose(daemon);
	if (facts_count(model, FACT_UPLINK) &&
	    (uplinks->last_default != network_default(model) ||
	     uplinks->was_by_hand != is_set_by_hand(model)))
		announce(daemon, network_default(model));
	uplinks->last_default = network_default(model);
	uplinks->was_by_hand = is_set_by_hand(model);
}
