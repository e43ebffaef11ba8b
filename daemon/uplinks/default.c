/* Makes the best uplink the default, and says why. */
#include <stdio.h>

#include "base/net_id.h"
#include "daemon/model/host/host.h"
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

static struct candidate candidate_of(const struct tracked *network,
				     uint32_t rank, uint64_t *due)
{
	struct candidate candidate = {
		.net_id = network->net_id,
		.rank = rank,
		.is_held = !time_has_come(
			network->damping.since + network->damping.hold_ms, due)
	};

	for (size_t i = 0; i < FAMILIES; i++) {
		candidate.health[i] = network->families[i].health;
		candidate.is_doubted[i] =
			network->families[i].is_doubted ||
			network->families[IPV4].probing.is_awaited ||
			network->families[IPV6].probing.is_awaited;
		candidate.is_held |=
			network->families[i].health == HEALTH_VALID &&
			network->families[i].probing.loss.is_unsettled;
	}
	return candidate;
}

static struct array list_candidates(const struct daemon *daemon, uint64_t *due)
{
	struct array candidates = ARRAY_OF(struct candidate);

	for_each_tracked(each, daemon) {
		const struct fact *uplink =
			fact_first(&daemon->model, FACT_UPLINK, each->net_id);
		struct candidate candidate;

		if (!uplink)
			continue;
		candidate = candidate_of(each, uplink->value, due);
		array_add(&candidates, &candidate);
	}
	array_sort(&candidates, compare_candidates);
	return candidates;
}

static const char *fault_of(const struct tracked *network)
{
	static const char *const faults[HEALTHS] = {
		[HEALTH_ABSENT] = " does not exist",
		[HEALTH_NO_LINK] = " has no link",
		[HEALTH_NO_ROUTE] = " has no route",
		[HEALTH_SPENT] = " has spent its plan or quota",
		[HEALTH_CHECKING] = " is being checked",
		[HEALTH_NO_INTERNET] = " has no internet",
		[HEALTH_PORTAL] = " is behind a portal",
		[HEALTH_LOSSY] = " loses packets",
		[HEALTH_VALID] =
			" has failed lately, and has to stay valid for a while",
	};
	enum health ipv4 = network->families[IPV4].health;

	if (network->health != HEALTH_VALID)
		return faults[network->health];
	if (ipv4 >= HEALTH_PORTAL || ipv4 == HEALTH_CHECKING)
		return faults[ipv4];
	return " has no working IPv4";
}

static void explain_choice(const struct tracked *chosen, struct text *reason)
{
	struct array candidates =
		list_candidates(chosen->daemon, &(uint64_t){ NEVER });

	if (chosen->health == HEALTH_CHECKING)
		text_add(reason, "it is being checked");
	else if (chosen->health != HEALTH_VALID)
		text_add(reason, "no uplink is valid");
	for_each_item(const struct candidate, each, &candidates) {
		const struct tracked *better =
			tracked_find(chosen->daemon, each->net_id);

		if (better == chosen)
			break;
		text_add(reason, reason->length ? "; " : "");
		text_add(reason, tracked_name(better));
		text_add(reason, fault_of(better));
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

/* Nothing keeps a connection without a mark on an uplink whose address the new default has too. */
static void note_what_moves(struct model *model, uint32_t old)
{
	for_each_item(const struct address, address, &model->host.addresses)
		if (network_has_address(model, old, address) &&
		    network_has_address(model, network_default(model), address))
			fact_add(model,
				 &(struct fact){ .kind = FACT_CLOSING_UPLINK,
						 .net_id = old,
						 .value = LOST_DEFAULT });
}

void default_review(struct daemon *daemon)
{
	struct model *model = &daemon->model;
	struct uplinks *uplinks = daemon->uplinks;

	if (!is_set_by_hand(model))
		choose(daemon);
	if (uplinks->last_default != network_default(model))
		note_what_moves(model, uplinks->last_default);
	if (facts_count(model, FACT_UPLINK) &&
	    (uplinks->last_default != network_default(model) ||
	     uplinks->was_by_hand != is_set_by_hand(model)))
		announce(daemon, network_default(model));
	uplinks->last_default = network_default(model);
	uplinks->was_by_hand = is_set_by_hand(model);
}
