#include "daemon/uplinks/choice.h"

#include <sys/param.h>

enum tier tier_of(enum health ipv4, enum health ipv6)
{
	enum health best = MAX(ipv4, ipv6);

	if (ipv4 >= HEALTH_LOSSY)
		return ipv4 == HEALTH_VALID ? TIER_IPV4 : TIER_LOSSY_IPV4;
	if (ipv6 >= HEALTH_LOSSY)
		return ipv6 == HEALTH_VALID ? TIER_IPV6 : TIER_LOSSY_IPV6;
	if (best >= HEALTH_CHECKING)
		return TIER_ROUTE;
	if (best == HEALTH_SPENT)
		return TIER_SPENT;
	return best == HEALTH_NO_ROUTE ? TIER_LINK : TIER_NONE;
}

void damping_note(struct damping *damping, enum tier tier, bool is_default,
		  uint64_t now)
{
	if (tier == damping->tier)
		return;
	if (tier < damping->tier) {
		if (!damping->hold_ms ||
		    now - damping->since >= FORGIVEN_AFTER_MS)
			damping->hold_ms = FIRST_HOLD_MS;
		else if (is_default)
			damping->hold_ms =
				MIN(2 * damping->hold_ms, LONGEST_HOLD_MS);
	}
	damping->tier = tier;
	damping->since = now;
}

/* The incumbent is trusted until a probe says otherwise, so that a start changes nothing. */
static enum health as_incumbent(const struct candidate *one, size_t family)
{
	if (one->health[family] == HEALTH_CHECKING && !one->is_doubted[family])
		return HEALTH_VALID;
	return one->health[family];
}

/* If all probes fail, the fault is more likely the server's. So one failure counts against a rival. */
static enum health as_rival(const struct candidate *one, size_t family)
{
	if (one->health[family] >= HEALTH_LOSSY && one->is_doubted[family])
		return HEALTH_CHECKING;
	return one->health[family];
}

static enum tier standing_of(const struct candidate *one,
			     const struct candidate *incumbent)
{
	enum tier tier = tier_of(as_rival(one, IPV4), as_rival(one, IPV6));

	if (one == incumbent)
		return tier_of(as_incumbent(one, IPV4),
			       as_incumbent(one, IPV6));
	/* Against an incumbent without a route, a doubted rival is still better than one that has failed. */
	if (tier == TIER_ROUTE &&
	    tier_of(one->health[IPV4], one->health[IPV6]) > TIER_ROUTE &&
	    (!incumbent || tier_of(incumbent->health[IPV4],
				   incumbent->health[IPV6]) < TIER_ROUTE))
		return TIER_DOUBTED;
	return tier;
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
