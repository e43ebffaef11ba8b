/* Judges each family of a network by its links, routers and probes, and the network by both. */
#include <stdio.h>

#include "daemon/model/networks.h"
#include "daemon/server/log.h"
#include "daemon/uplinks/uplinks.h"

const char *health_name(enum health health)
{
	static const char *const names[HEALTHS] = {
		[HEALTH_ABSENT] = "absent",
		[HEALTH_NO_LINK] = "no-link",
		[HEALTH_NO_ROUTE] = "no-route",
		[HEALTH_SPENT] = "spent",
		[HEALTH_CHECKING] = "checking",
		[HEALTH_NO_INTERNET] = "no-internet",
		[HEALTH_PORTAL] = "portal",
		[HEALTH_LOSSY] = "lossy",
		[HEALTH_VALID] = "valid",
	};

	return names[health];
}

static void observe(struct family *family)
{
	const struct model *model = model_of(family->network);
	uint32_t net_id = family->network->net_id;

	family->found = connectivity_of(model, net_id, family->number);
	if (!routers_review(family) &&
	    family->found.health == HEALTH_CHECKING && probe_url(model, 0) &&
	    network_has(model, net_id, FACT_VALIDATE))
		probe_keep_up(family);
	else
		probe_stop(family);
}

static void set_health(struct family *family, enum health health,
		       const char *reason)
{
	family->reason = reason;
	if (family->since && health == family->health)
		return;
	family->health = health;
	family->since = clock_now();
	family->since_date = clock_date();
}

/* A family in which no URL has an address is taken to be as well as the other. */
static const struct probing *evidence_for(const struct family *family)
{
	const struct family *other = other_family(family);

	return family->probing.lacks_server && probe_has_server(other)
		       ? &other->probing
		       : &family->probing;
}

static void judge(struct family *family)
{
	struct fact silent = family_fact(family, FACT_SILENT_ROUTER);
	const struct probing *probing = evidence_for(family);

	family->is_doubted = probing->failures > 0;
	if (family->found.health < HEALTH_CHECKING)
		set_health(family, family->found.health, family->found.reason);
	else if (fact_holds(model_of(family->network), &silent))
		set_health(family, HEALTH_NO_INTERNET,
			   "its router does not answer");
	else if (!probing->timer.running)
		set_health(family, HEALTH_VALID, family->found.reason);
	else
		set_health(family, probing->health, probing->reason);
}

/* Whether the first says more of the network than the second. */
static bool is_more_telling(const struct family *one,
			    const struct family *other)
{
	static const uint8_t order[HEALTHS] = {
		[HEALTH_NO_LINK] = 1,  [HEALTH_NO_ROUTE] = 2,
		[HEALTH_SPENT] = 3,    [HEALTH_NO_INTERNET] = 4,
		[HEALTH_CHECKING] = 5, [HEALTH_PORTAL] = 6,
		[HEALTH_LOSSY] = 7,    [HEALTH_VALID] = 7,
	};

	return order[one->health] > order[other->health];
}

/* Many a good network has no route for IPv6, so that is not worth a word. */
static bool has_failed(const struct family *family)
{
	if (family->health == HEALTH_NO_ROUTE)
		return family->number == AF_INET;
	return !family_works(family) && family->health != HEALTH_CHECKING;
}

/* Without a probe, nothing tells whether an advertised portal has been passed. */
static const char *find_login_page(struct tracked *network)
{
	const char *advertised =
		advertised_portal(model_of(network), network->net_id);
	bool is_probed = false;

	for_each_family(family, network) {
		if (*family->probing.login_page)
			return family->probing.login_page;
		is_probed |= family->probing.timer.running;
	}
	return advertised && !is_probed && network->health == HEALTH_VALID
		       ? advertised
		       : "";
}

static void announce(const struct tracked *network)
{
	const char *page = network->login_page;
	char line[REASON_SIZE + HELPER_TEXT_SIZE + 128];

	snprintf(line, sizeof(line), "%u %s %s: %s%s%s", network->net_id,
		 tracked_name(network), health_name(network->health),
		 network->reason, *page ? "; log in at " : "", page);
	broadcast(BROADCAST_NETWORK, "Network %s", line);
	log_limited("network %s", line);
}

/* A network is valid while either family works. Its reason then names the one that does not. */
static void sum_up(struct tracked *network)
{
	const struct family *best = &network->families[is_more_telling(
		&network->families[IPV6], &network->families[IPV4])];
	const struct family *rest = other_family(best);
	struct text reason = text_in(network->reason, sizeof(network->reason));
	uint32_t summary = 1 + best->health;

	network->health = family_works(best) ? HEALTH_VALID : best->health;
	if (family_works(best) && has_failed(rest)) {
		text_add(&reason, best->number == AF_INET
					  ? "only IPv4 works; IPv6: "
					  : "only IPv6 works; IPv4: ");
		summary += HEALTHS * best->number;
		best = rest;
	}
	text_add(&reason, best->reason);
	snprintf(network->login_page, sizeof(network->login_page), "%s",
		 find_login_page(network));
	if (summary != network->announced)
		announce(network);
	network->announced = summary;
}

void health_review(struct tracked *network)
{
	bool is_default = network->net_id == network_default(model_of(network));
	enum tier tier;

	for_each_family(family, network)
		observe(family);
	for_each_family(family, network)
		judge(family);
	sum_up(network);
	tier = tier_of(network->families[IPV4].health,
		       network->families[IPV6].health);
	if (is_default && tier < network->damping.tier)
		probe_standbys(network, tier >= TIER_ROUTE);
	damping_note(&network->damping, tier, is_default, clock_now());
}
