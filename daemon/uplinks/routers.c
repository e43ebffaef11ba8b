/* Whether a network's routers still answer ARP and neighbour discovery. */
#include <string.h>

#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/uplinks/uplinks.h"

/* The kernel asks three times, a second apart. */
#define ANSWER_MS 4000

/* Returns whether any has answered, and has each asked again. */
static bool ask_all(struct family *family)
{
	bool has_answered = false;

	for (size_t i = 0; i < family->found.router_count; i++)
		has_answered |= neighbour_check(&family->found.routers[i]);
	family->routers_due = clock_now() + ANSWER_MS;
	return has_answered;
}

static bool has_router(const struct family *family,
		       const struct neighbour *wanted)
{
	for (size_t i = 0; i < family->found.router_count; i++)
		if (!memcmp(&family->found.routers[i], wanted, sizeof(*wanted)))
			return true;
	return false;
}

/*
 * `ip neigh flush` gives the same event, so it is no verdict yet. The other family's
 * router is asked too, since that may only lack the traffic to be found out.
 */
void routers_doubt(struct tracked *network, const struct neighbour *silent)
{
	if (!network_has(model_of(network), network->net_id, FACT_VALIDATE))
		return;
	for_each_family(family, network) {
		if (family->routers_due || !has_router(family, silent))
			continue;
		ask_all(family);
		if (!other_family(family)->routers_due)
			ask_all(other_family(family));
		daemon_wake(network->daemon);
	}
}

bool routers_review(struct family *family)
{
	struct tracked *network = family->network;
	struct model *model = model_of(network);
	struct fact silent = family_fact(family, FACT_SILENT_ROUTER);
	bool is_silent = fact_holds(model, &silent);

	if (!family->found.router_count ||
	    !network_has(model, network->net_id, FACT_VALIDATE)) {
		is_silent = false;
		family->routers_due = 0;
	} else if (family->routers_due ? family->routers_due <= clock_now()
				       : is_silent) {
		is_silent = !ask_all(family);
		if (!is_silent)
			family->routers_due = 0;
	}
	if (family->routers_due)
		time_has_come(family->routers_due, &network->daemon->due);
	fact_set(model, &silent, is_silent);
	return is_silent;
}

static void solicit_all_routers(const struct tracked *network)
{
	const struct model *model = model_of(network);

	for_each_fact_of(member, model, FACT_INTERFACE, network->net_id) {
		const struct link *link =
			link_by_name(model, member->interface);

		if (link && !link->is_own)
			routers_solicit(link->index, ALL_ROUTERS);
	}
}

/* The kernel's own solicitations were dropped meanwhile, and their pause grows to an hour. */
void routers_solicit_if_due(struct tracked *network)
{
	if (network->health == HEALTH_SPENT) {
		network->solicitations = SOLICITATIONS;
		network->solicit_at = 0;
		return;
	}
	/* The filter opens at the end of this turn. */
	if (!network->solicit_at)
		network->solicit_at = clock_now() + 1;
	if (!network->solicitations ||
	    !time_has_come(network->solicit_at, &network->daemon->due))
		return;
	solicit_all_routers(network);
	network->solicitations--;
	network->solicit_at = clock_now() + SOLICITATION_MS;
	if (network->families[IPV6].health >= HEALTH_CHECKING)
		network->solicitations = 0;
	if (network->solicitations)
		time_has_come(network->solicit_at, &network->daemon->due);
}
