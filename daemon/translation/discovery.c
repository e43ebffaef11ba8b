/* Asks a network's name servers for its NAT64 prefix. */
#include <errno.h>

#include "base/hash.h"
#include "daemon/model/names.h"
#include "daemon/translation/translation.h"

#define AGAIN_MS 600000
#define FIRST_RETRY_MS 1000
/* Past that, the helper is taken to hang. */
#define LIMIT_MS 20000

static void finish(struct discovery *discovery, unsigned int pause_ms)
{
	helper_stop(&discovery->helper);
	discovery->is_pending = false;
	timer_start(&discovery->timer, pause_ms);
	daemon_wake(discovery->helper.daemon);
}

/* That says nothing of the prefix, so the last one stays. */
static void on_failure(struct helper *helper)
{
	struct discovery *discovery = (struct discovery *)helper;

	finish(discovery, discovery->retry_ms);
	if (2 * discovery->retry_ms <= AGAIN_MS)
		discovery->retry_ms *= 2;
}

/* Of several prefixes, the one in use stays. */
static struct nat64_prefix choose_prefix(const struct helper_message *answer,
					 const struct nat64_prefix *old)
{
	struct nat64_prefix chosen = { 0 }, each;

	for (uint32_t i = 0; i < answer->count && i < NAMES_MAX_ADDRESSES; i++)
		if (answer->addresses[i].family == AF_INET6 &&
		    nat64_prefix_discover(answer->addresses[i].bytes, &each) &&
		    (!chosen.length || nat64_prefix_equals(&each, old)))
			chosen = each;
	return chosen;
}

static void on_answer(struct helper *helper,
		      const struct helper_message *answer)
{
	struct discovery *discovery = (struct discovery *)helper;

	if (!answer->count && answer->error != ENODATA) {
		on_failure(helper);
		return;
	}
	discovery->prefix = choose_prefix(answer, &discovery->prefix);
	discovery->retry_ms = FIRST_RETRY_MS;
	finish(discovery, AGAIN_MS);
}

static void on_time(struct timer *timer)
{
	struct discovery *discovery =
		CONTAINER_OF(timer, struct discovery, timer);
	struct helper *helper = &discovery->helper;
	struct helper_message question = { .kind = MESSAGE_LOOK_UP,
					   .net_id = helper->only_net_id,
					   .family = AF_INET6,
					   .text = "ipv4only.arpa." };

	if (helper->pid) {
		on_failure(helper);
		return;
	}
	if (helper_start(helper, RESOLVER_PROGRAM, "0", NULL, 0) ||
	    helper_send(helper, &question))
		on_failure(helper);
	else
		timer_start(timer, LIMIT_MS);
}

void discovery_keep_up(struct discovery *discovery, struct daemon *daemon,
		       uint32_t net_id)
{
	struct name_service service;
	uint64_t setup;

	names_of(&daemon->model, net_id, &service);
	if (!service.server_count) {
		discovery_stop(discovery);
		return;
	}
	setup = hash_bytes(HASH_START, &service, sizeof(service));
	if (setup == discovery->setup)
		return;
	helper_stop(&discovery->helper);
	discovery->is_pending |= !discovery->setup;
	discovery->setup = setup;
	discovery->helper = (struct helper){ .daemon = daemon,
					     .only_net_id = net_id,
					     .received = on_answer,
					     .ended = on_failure };
	discovery->retry_ms = FIRST_RETRY_MS;
	discovery->timer.expired = on_time;
	timer_start(&discovery->timer, 0);
}

void discovery_stop(struct discovery *discovery)
{
	helper_stop(&discovery->helper);
	timer_stop(&discovery->timer);
	*discovery = (struct discovery){ 0 };
}
