/* Finds the addresses of a portal's login page, so that it can be reached while the default is elsewhere. */
#include <stdio.h>
#include <string.h>

#include "daemon/model/networks.h"
#include "daemon/model/reach.h"
#include "daemon/uplinks/uplinks.h"

#define AGAIN_MS 30000
#define METERED_AGAIN_MS (6 * 3600 * 1000)
#define MAX_LOGIN_ADDRESSES 16

/* The host of a URL, without its port or brackets. It is empty if it is too long. */
static void read_host(const char *url, char host[REQUESTER_SIZE])
{
	const char *start = strstr(url, "://") + strlen("://");
	bool is_ipv6 = *start == '[';
	size_t length = strcspn(start + is_ipv6, is_ipv6 ? "]" : ":/?#");

	snprintf(host, REQUESTER_SIZE, "%.*s",
		 length < REQUESTER_SIZE ? (int)length : 0, start + is_ipv6);
}

/* A server may give its addresses in turns, so the earlier ones stay. */
static void on_addresses(struct lookup *lookup,
			 const struct helper_message *answer)
{
	struct tracked *network = CONTAINER_OF(lookup, struct tracked, login);
	struct model *model = model_of(network);

	for (uint32_t i = 0; i < answer->count; i++) {
		const struct host_address *each = &answer->addresses[i];
		struct fact fact = { .kind = FACT_LOGIN_ADDRESS,
				     .net_id = network->net_id };

		fact.path = host_prefix((uint8_t)each->family, each->bytes);
		if (facts_count_of(model, fact.kind, fact.net_id) <
		    MAX_LOGIN_ADDRESSES)
			fact_add(model, &fact);
	}
}

/* After a start, the stored facts stay until the probe has its result. */
static bool awaits_result(struct tracked *network)
{
	for_each_family(family, network)
		if (family->health == HEALTH_CHECKING)
			return true;
	return false;
}

void login_review(struct tracked *network)
{
	struct model *model = model_of(network);
	struct fact host = { .kind = FACT_LOGIN_HOST,
			     .net_id = network->net_id };
	unsigned int again_ms = network_is_metered(model, host.net_id)
					? METERED_AGAIN_MS
					: AGAIN_MS;
	char name[REQUESTER_SIZE] = "";

	if (!*network->login_page && awaits_result(network))
		return;
	if (*network->login_page && network_has_detours(model, host.net_id))
		read_host(network->login_page, name);
	if (!fact_set_name(&host, name) || !fact_holds(model, &host)) {
		lookup_stop(&network->login);
		facts_remove_of(model, FACT_LOGIN_HOST, host.net_id, NULL);
		facts_remove_of(model, FACT_LOGIN_ADDRESS, host.net_id, NULL);
	}
	if (!*host.name)
		return;
	fact_add(model, &host);
	lookup_keep_up(&network->login,
		       &(struct lookup_request){ .daemon = network->daemon,
						 .net_id = network->net_id,
						 .name = host.name,
						 .again_ms = again_ms,
						 .answered = on_addresses });
}
