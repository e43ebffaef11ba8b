/* The list of tracked networks, and their health. */
#include <stdio.h>
#include <stdlib.h>

#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"
#include "daemon/uplinks/uplinks.h"

static struct tracked **place_of(const struct daemon *daemon, uint32_t net_id)
{
	struct tracked **place = &daemon->uplinks->first;

	while (*place && (*place)->net_id < net_id)
		place = &(*place)->next;
	return place;
}

struct tracked *tracked_find(const struct daemon *daemon, uint32_t net_id)
{
	struct tracked *found = *place_of(daemon, net_id);

	return found && found->net_id == net_id ? found : NULL;
}

static bool track_each(struct daemon *daemon, enum fact_kind kind)
{
	for_each_fact(fact, &daemon->model, kind) {
		struct tracked **place = place_of(daemon, fact->net_id), *new;

		if (*place && (*place)->net_id == fact->net_id)
			continue;
		new = malloc(sizeof(*new));
		if (!new)
			return false;
		*new = (struct tracked){ .daemon = daemon,
					 .next = *place,
					 .net_id = fact->net_id };
		*place = new;
	}
	return true;
}

bool tracked_sync(struct daemon *daemon, bool forgets_all)
{
	for (struct tracked **place = &daemon->uplinks->first; *place;) {
		struct tracked *network = *place;

		if (!forgets_all &&
		    (network_has(&daemon->model, network->net_id,
				 FACT_UPLINK) ||
		     network_has(&daemon->model, network->net_id,
				 FACT_VALIDATE))) {
			place = &network->next;
			continue;
		}
		*place = network->next;
		probe_stop(network);
		free(network);
	}
	return forgets_all || (track_each(daemon, FACT_UPLINK) &&
			       track_each(daemon, FACT_VALIDATE));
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
	const char *name = network_first_interface(&network->daemon->model,
						   network->net_id);

	return name ? name : "-";
}

const char *tracked_advertised_portal(const struct tracked *network)
{
	const struct model *model = &network->daemon->model;

	for_each_fact_of(member, model, FACT_INTERFACE, network->net_id) {
		const struct advertised *advertised =
			advertised_on(model, member->interface);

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
	network->since = clock_now();
	damping_note(&network->damping, network->health, health,
		     network->net_id ==
			     network_default(&network->daemon->model),
		     network->since);
	network->health = health;
	announce(network);
}
