#include "daemon/uplinks/default.h"

#include <errno.h>

#include "daemon/model/commit.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"
#include "daemon/uplinks/tracked.h"

static const struct fact chosen_note = { .kind = FACT_DEFAULT_IS_CHOSEN };

static bool is_set_by_hand(void)
{
	return network_default() != NET_ID_UNSET && !state_has(&chosen_note);
}

static uint64_t place_of(const struct candidate *candidate)
{
	struct facts uplink = state_of_network(FACT_UPLINK, candidate->net_id);

	return (uint64_t)uplink.begin->value << 32 | candidate->net_id;
}

static int compare_candidates(const void *a, const void *b)
{
	return (place_of(a) > place_of(b)) - (place_of(a) < place_of(b));
}

static void list_candidates(struct array *candidates)
{
	for (const struct tracked *each = tracked_first(); each;
	     each = each->next) {
		struct candidate candidate = {
			.net_id = each->net_id,
			.health = each->health,
			.is_doubted = each->probing.failures > 0,
			.is_held = loop_now() <
				   each->damping.since + each->damping.hold_ms,
		};

		if (network_has(each->net_id, FACT_UPLINK))
			array_add(candidates, &candidate);
	}
	array_sort(candidates, compare_candidates);
}

static void explain_passed_over(const struct candidate *better,
				struct text *reason)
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

	if (reason->length)
		text_add(reason, "; ");
	text_add(reason, tracked_name(tracked_find(better->net_id)));
	text_add(reason, faults[better->health]);
}

static void explain_choice(const struct tracked *chosen, struct text *reason)
{
	struct array candidates = ARRAY_OF(struct candidate);

	if (chosen->health == HEALTH_CHECKING)
		text_add(reason, "it is being checked");
	else if (chosen->health != HEALTH_VALID)
		text_add(reason, "no uplink is valid");
	list_candidates(&candidates);
	for (size_t i = 0; i < candidates.count; i++) {
		const struct candidate *better = array_at(&candidates, i);

		if (better->net_id == chosen->net_id)
			break;
		explain_passed_over(better, reason);
	}
	array_free(&candidates);
	if (!reason->length)
		text_add(reason, "it is the best uplink, and valid");
}

void default_explain(struct text *reason)
{
	const struct tracked *chosen = tracked_find(network_default());

	if (is_set_by_hand())
		text_add(
			reason,
			"it was set by hand; `network default clear` lets the uplinks decide");
	else if (chosen)
		explain_choice(chosen, reason);
	else
		text_add(reason, "no uplink has a link");
}

static int choose(void)
{
	struct array candidates = ARRAY_OF(struct candidate);
	uint32_t net_id;
	int error;

	list_candidates(&candidates);
	net_id = choose_default(candidates.items, candidates.count,
				network_default());
	error = candidates.failed ? -ENOMEM : 0;
	array_free(&candidates);
	if (error || net_id == network_default())
		return error;
	error = network_set_default(net_id);
	state_set(&chosen_note, net_id != NET_ID_UNSET);
	return model_commit(NULL, error);
}

static void announce(void)
{
	char bytes[16];
	struct text line = text_in(bytes, sizeof(bytes));
	char reason_bytes[REASON_SIZE];
	struct text reason = text_in(reason_bytes, sizeof(reason_bytes));

	if (network_default() == NET_ID_UNSET)
		text_add(&line, "none");
	else
		text_add_number(&line, network_default());
	default_explain(&reason);
	broadcast(BROADCAST_DEFAULT, "Default %s: %s", bytes, reason_bytes);
	log_limited("default %s: %s", bytes, reason_bytes);
}

int default_review(void)
{
	static uint32_t last_default;
	static bool was_by_hand;
	int error = is_set_by_hand() ? 0 : choose();

	if (facts_count(state_of_kind(FACT_UPLINK)) &&
	    (last_default != network_default() ||
	     was_by_hand != is_set_by_hand()))
		announce();
	last_default = network_default();
	was_by_hand = is_set_by_hand();
	return error;
}
