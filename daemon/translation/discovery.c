/* Asks a network's name servers for its NAT64 prefix. */
#include "daemon/model/names.h"
#include "daemon/translation/translation.h"

#define AGAIN_MS 600000

/* Of several prefixes, the one in use stays. */
static void on_answer(struct lookup *lookup,
		      const struct helper_message *answer)
{
	struct discovery *discovery =
		CONTAINER_OF(lookup, struct discovery, lookup);
	struct nat64_prefix chosen = { 0 }, each;

	for (uint32_t i = 0; i < answer->count; i++)
		if (answer->addresses[i].family == AF_INET6 &&
		    nat64_prefix_discover(answer->addresses[i].bytes, &each) &&
		    (!chosen.length ||
		     nat64_prefix_equals(&each, &discovery->prefix)))
			chosen = each;
	discovery->prefix = chosen;
}

void discovery_keep_up(struct discovery *discovery, struct daemon *daemon,
		       uint32_t net_id)
{
	struct lookup_request request = { .daemon = daemon,
					  .net_id = net_id,
					  .family = AF_INET6,
					  .name = "ipv4only.arpa.",
					  .again_ms = AGAIN_MS,
					  .answered = on_answer };
	struct name_service service;

	names_of(&daemon->model, net_id, &service);
	if (service.server_count)
		lookup_keep_up(&discovery->lookup, &request);
	else
		discovery_stop(discovery);
}

void discovery_stop(struct discovery *discovery)
{
	lookup_stop(&discovery->lookup);
	discovery->prefix = (struct nat64_prefix){ 0 };
}
