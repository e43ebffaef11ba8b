#include "daemon/core/lookup.h"

#include <errno.h>
#include <stdio.h>
#include <sys/param.h>

#include "base/hash.h"
#include "daemon/model/names.h"

#define FIRST_RETRY_MS 1000
/* Past that, the helper is taken to hang. */
#define LIMIT_MS 20000

static void finish(struct lookup *lookup, unsigned int pause_ms)
{
	helper_stop(&lookup->helper);
	lookup->is_pending = false;
	timer_start(&lookup->timer, pause_ms);
	daemon_wake(lookup->request.daemon);
}

static void on_failure(struct helper *helper)
{
	struct lookup *lookup = (struct lookup *)helper;

	finish(lookup, lookup->retry_ms);
	lookup->retry_ms = MIN(2 * lookup->retry_ms, lookup->request.again_ms);
}

static bool is_answer(const struct helper_message *message)
{
	if (message->count > NAMES_MAX_ADDRESSES)
		return false;
	for (uint32_t i = 0; i < message->count; i++)
		if (message->addresses[i].family != AF_INET &&
		    message->addresses[i].family != AF_INET6)
			return false;
	return message->count || message->error == ENODATA;
}

static void on_message(struct helper *helper,
		       const struct helper_message *message)
{
	struct lookup *lookup = (struct lookup *)helper;

	if (!is_answer(message)) {
		on_failure(helper);
		return;
	}
	lookup->request.answered(lookup, message);
	lookup->retry_ms = FIRST_RETRY_MS;
	finish(lookup, lookup->request.again_ms);
}

static void on_time(struct timer *timer)
{
	struct lookup *lookup = CONTAINER_OF(timer, struct lookup, timer);
	struct helper *helper = &lookup->helper;
	struct helper_message question = { .kind = MESSAGE_LOOK_UP,
					   .net_id = lookup->request.net_id,
					   .family = lookup->request.family };

	snprintf(question.text, sizeof(question.text), "%s", lookup->name);
	if (helper->pid ||
	    helper_start(helper, RESOLVER_PROGRAM, "0", NULL, 0) ||
	    helper_send(helper, &question))
		on_failure(helper);
	else
		timer_start(timer, LIMIT_MS);
}

void lookup_keep_up(struct lookup *lookup, const struct lookup_request *request)
{
	struct name_service service;
	uint64_t setup;

	names_of(&request->daemon->model, request->net_id, &service);
	setup = hash_bytes(HASH_START, &service, sizeof(service));
	if (setup == lookup->setup)
		return;
	helper_stop(&lookup->helper);
	lookup->is_pending |= !lookup->setup;
	lookup->setup = setup;
	lookup->request = *request;
	snprintf(lookup->name, sizeof(lookup->name), "%s", request->name);
	lookup->request.name = lookup->name;
	lookup->helper = (struct helper){ .daemon = request->daemon,
					  .only_net_id = request->net_id,
					  .received = on_message,
					  .ended = on_failure };
	lookup->retry_ms = FIRST_RETRY_MS;
	lookup->timer.expired = on_time;
	timer_start(&lookup->timer, 0);
}

void lookup_stop(struct lookup *lookup)
{
	helper_stop(&lookup->helper);
	timer_stop(&lookup->timer);
	*lookup = (struct lookup){ 0 };
}
