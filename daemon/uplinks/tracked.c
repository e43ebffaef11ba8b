#include "daemon/uplinks/tracked.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/model/advertised.h"
#include "daemon/model/networks.h"
#include "daemon/model/translators.h"
#include "daemon/server/call.h"
#include "daemon/server/log.h"

static struct tracked *networks;

struct tracked *tracked_first(void)
{
	return networks;
}

static struct tracked **place_of(uint32_t net_id)
{
	struct tracked **place = &networks;

	while (*place && (*place)->net_id < net_id)
		place = &(*place)->next;
	return place;
}

struct tracked *tracked_find(uint32_t net_id)
{
	struct tracked *found = *place_of(net_id);

	return found && found->net_id == net_id ? found : NULL;
}

static int track_each(enum fact_kind kind)
{
	for_each_fact(fact, state_of_kind(kind)) {
		struct tracked *new;

		if (tracked_find(fact->net_id))
			continue;
		new = calloc(1, sizeof(*new));
		if (!new)
			return -ENOMEM;
		new->net_id = fact->net_id;
		new->next = *place_of(fact->net_id);
		*place_of(fact->net_id) = new;
	}
	return 0;
}

int tracked_sync(void (*forget)(struct tracked *network))
{
	struct tracked **place = &networks;
	int error;

	while (*place) {
		struct tracked *network = *place;

		if (network_has(network->net_id, FACT_UPLINK) ||
		    network_has(network->net_id, FACT_VALIDATE)) {
			place = &network->next;
			continue;
		}
		*place = network->next;
		forget(network);
		free(network);
	}
	error = track_each(FACT_UPLINK);
	return error ? error : track_each(FACT_VALIDATE);
}

const char *health_name(enum health health)
{
	static const char *const names[HEALTHS] = {
		[HEALTH_ABSENT] = "absent",
		[HEALTH_NO_LINK] = "no-link",
		[HEALTH_NO_ROUTE] = "no-route",
		[HEALTH_CHECKING] = "checking",
		[HEALTH_NO_INTERNET] = "no-internet",
		[HEALTH_PORTAL] = "portal",
		[HEALTH_VALID] = "valid",
	};

	return names[health];
}

const char *tracked_name(const struct tracked *network)
{
	const char *name = network_first_interface(network->net_id);

	return name ? name : "-";
}

const char *tracked_advertised_portal(const struct tracked *network)
{
	for_each_fact(member,
		      state_of_network(FACT_INTERFACE, network->net_id)) {
		const struct advertised *advertised =
			advertised_on(member->interface);

		if (advertised && *advertised->portal)
			return advertised->portal;
	}
	return NULL;
}

static void announce(const struct tracked *network)
{
	char line[REASON_SIZE + HELPER_TEXT_SIZE + 128];

	snprintf(line, sizeof(line), "%u %s %s: %s%s%s", network->net_id,
		 tracked_name(network), health_name(network->health),
		 network->reason, *network->login_page ? "; log in at " : "",
		 network->login_page);
	broadcast(BROADCAST_NETWORK, "Network %s", line);
	log_limited("network %s", line);
}

void tracked_set(struct tracked *network, enum health health,
		 const char *reason, const char *login_page)
{
	struct text text = text_in(network->reason, sizeof(network->reason));
	bool is_new = !network->since || health != network->health;

	text_add_printable(&text, reason);
	snprintf(network->login_page, sizeof(network->login_page), "%s",
		 login_page ? login_page : "");
	if (!is_new)
		return;
	network->since = loop_now();
	damping_note(&network->damping, network->health, health,
		     network->net_id == network_default(), network->since);
	network->health = health;
	announce(network);
}
