#include "daemon/uplinks/choice.h"

/* A higher tier wins at once. Within a tier, rank and damping decide. */
enum tier {
	TIER_NONE,
	TIER_LINK,
	TIER_ROUTE,
	TIER_DOUBTED,
	TIER_VALID
};

static enum tier tier_of(enum health health)
{
	if (health == HEALTH_VALID)
		return TIER_VALID;
	if (health >= HEALTH_CHECKING)
		return TIER_ROUTE;
	return health == HEALTH_NO_ROUTE ? TIER_LINK : TIER_NONE;
}

void damping_note(struct damping *damping, enum health from, enum health to,
		  bool is_default, uint64_t now)
{
	if (tier_of(to) == tier_of(from))
		return;
	if (tier_of(to) < tier_of(from)) {
		if (!damping->hold_ms ||
		    now - damping->since >= FORGIVEN_AFTER_MS)
			damping->hold_ms = FIRST_HOLD_MS;
		else if (is_default)
			damping->hold_ms *= 2;
		if (damping->hold_ms > LONGEST_HOLD_MS)
			damping->hold_ms = LONGEST_HOLD_MS;
	}
	damping->since = now;
}

/*
 * The incumbent is trusted until a probe says otherwise, so that a start changes
 * nothing. A doubted rival counts only against an incumbent without a route: if
 * all probes fail, the fault is more likely the server's.
 */
static enum tier standing_of(const struct candidate *one,
			     const struct candidate *incumbent)
{
	if (one == incumbent && one->health == HEALTH_CHECKING &&
	    !one->is_doubted)
		return TIER_VALID;
	if (one == incumbent || one->health != HEALTH_VALID || !one->is_doubted)
		return tier_of(one->health);
	return incumbent && incumbent->health >= HEALTH_CHECKING ? TIER_ROUTE
								 : TIER_DOUBTED;
}

uint32_t choose_default(const struct candidate *candidates, size_t count,
			uint32_t incumbent)
{
	const struct candidate *holder = NULL;
	enum tier held = TIER_NONE, best = TIER_NONE;
	uint32_t chosen = 0;

	for (size_t i = 0; i < count; i++)
		if (candidates[i].net_id == incumbent)
			holder = &candidates[i];
	if (holder)
		held = standing_of(holder, holder);
	for (size_t i = 0; i < count; i++) {
		const struct candidate *one = &candidates[i];
		enum tier tier = standing_of(one, holder);

		if (tier <= best ||
		    (tier == held && one != holder && one->is_held))
			continue;
		best = tier;
		chosen = one->net_id;
	}
	return chosen;
}
