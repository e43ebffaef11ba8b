/* What becomes of the traffic of a family that has failed. */
#include "base/net_id.h"
#include "daemon/model/networks.h"
#include "daemon/uplinks/uplinks.h"

/* Wi-Fi drops its carrier when it roams, and connections outlast that. */
#define LINK_GRACE_MS 2000

static bool is_of_default(const struct family *family)
{
	return family->network->net_id ==
	       network_default(model_of(family->network));
}

static struct family *same_family_of(struct tracked *network,
				     const struct family *family)
{
	return &network->families[family->number == AF_INET6];
}

/* `main` would lead such a family out by that network, whatever it costs. */
static bool has_route_elsewhere(const struct family *family)
{
	for_each_tracked(each, family->network->daemon)
		if (same_family_of(each, family)->health >= HEALTH_SPENT)
			return true;
	return false;
}

/*
 * A server that answers with an error shows that packets get through. While the other family
 * fails too, clients have nothing to fall back to, and the fault may be the server's.
 */
static bool is_dead(const struct family *family)
{
	const struct model *model = model_of(family->network);
	struct fact silent = family_fact(family, FACT_SILENT_ROUTER);
	const struct family *other = other_family(family);

	if (!family_works(other))
		return false;
	if (family->health == HEALTH_NO_ROUTE)
		return has_route_elsewhere(family);
	return family->health == HEALTH_NO_INTERNET && !other->is_doubted &&
	       (family->probing.is_unanswered || fact_holds(model, &silent));
}

/* After a start, the refusal stays as it was until the probes have their results. */
static void refuse_if_dead(const struct family *family)
{
	struct fact refusal = family_fact(family, FACT_REFUSED_FAMILY);
	bool is_unknown = family->health == HEALTH_CHECKING ||
			  (!family_works(family) &&
			   other_family(family)->health == HEALTH_CHECKING);

	if (!is_of_default(family) || !is_unknown)
		fact_set(model_of(family->network), &refusal,
			 is_of_default(family) && is_dead(family));
}

/* Unless the default does better, a failed probe may be the fault of its server. */
static bool has_somewhere_to_go(const struct family *family)
{
	const struct tracked *network = family->network;
	uint32_t net_id = network_default(model_of(network));
	struct tracked *other = tracked_find(network->daemon, net_id);

	if (net_id == NET_ID_UNSET || other == network)
		return false;
	return !other || family_works(same_family_of(other, family)) ||
	       (other->health == HEALTH_VALID &&
		network->health != HEALTH_VALID);
}

static bool find_loss(const struct family *family, uint32_t *loss)
{
	if (family_works(family) || family->health == HEALTH_CHECKING)
		return false;
	if (family->health <= HEALTH_NO_ROUTE &&
	    !time_has_come(family->since + LINK_GRACE_MS,
			   &family->network->daemon->due))
		return false;
	*loss = LOST_LINK;
	if (family->health <= HEALTH_NO_LINK)
		return true;
	*loss = family->health == HEALTH_PORTAL ? LOST_TO_PORTAL
						: LOST_INTERNET;
	*loss |= family->number == AF_INET ? LOST_ONLY_IPV4 : LOST_ONLY_IPV6;
	return has_somewhere_to_go(family);
}

static void close_what_is_cut_off(struct family *family)
{
	struct model *model = model_of(family->network);
	struct fact note = { .kind = FACT_CLOSING_UPLINK,
			     .net_id = family->network->net_id };

	if (family_works(family) ||
	    (family->health == HEALTH_CHECKING && is_of_default(family)))
		family->was_used = true;
	if (!family->was_used ||
	    !network_has(model, note.net_id, FACT_UPLINK) ||
	    !find_loss(family, &note.value))
		return;
	fact_add(model, &note);
	family->was_used = false;
}

void failed_review(struct family *family)
{
	refuse_if_dead(family);
	close_what_is_cut_off(family);
}
