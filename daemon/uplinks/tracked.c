/* The list of tracked networks. */
#include <stdlib.h>

#include "daemon/model/networks.h"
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
		*new = (struct tracked){
			.daemon = daemon,
			.next = *place,
			.net_id = fact->net_id,
			.families = { { .network = new, .number = AF_INET },
				      { .network = new, .number = AF_INET6 } }
		};
		*place = new;
	}
	return true;
}

static void forget(struct tracked *network)
{
	for_each_family(family, network)
		probe_stop(family);
	traffic_watch_stop(network);
	lookup_stop(&network->login);
	free(network);
}

static void drop_findings_of_others(struct daemon *daemon)
{
	struct model *model = &daemon->model;

	for (enum fact_kind kind = FACT_SILENT_ROUTER;
	     kind <= FACT_LOGIN_ADDRESS; kind++) {
		for (size_t i = facts_count(model, kind); i-- > 0;) {
			const struct fact *fact =
				array_at(&model->facts[kind], i);

			if (!tracked_find(daemon, fact->net_id))
				fact_remove(model, fact);
		}
	}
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
		forget(network);
	}
	if (forgets_all)
		return true;
	if (!track_each(daemon, FACT_UPLINK) ||
	    !track_each(daemon, FACT_VALIDATE))
		return false;
	drop_findings_of_others(daemon);
	return true;
}

const char *tracked_name(const struct tracked *network)
{
	const char *name =
		network_first_interface(model_of(network), network->net_id);

	return name ? name : "-";
}

struct fact family_fact(const struct family *family, enum fact_kind kind)
{
	return (struct fact){ .kind = kind,
			      .net_id = family->network->net_id,
			      .value = family->number == AF_INET ? 4 : 6 };
}
