#include "daemon/uplinks/commands.h"

#include <errno.h>
#include <string.h>

#include "base/web_address.h"
#include "daemon/client/protocol/commands.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/kernel/spawn.h"
#include "daemon/model/commit.h"
#include "daemon/model/networks.h"
#include "daemon/uplinks/probe.h"
#include "daemon/uplinks/review.h"

int uplink_add(uint32_t net_id, const char *interface, uint32_t rank,
	       const char *origin)
{
	struct fact uplink = { .kind = FACT_UPLINK,
			       .net_id = net_id,
			       .value = rank };
	int error = 0;

	if (!network_find(net_id))
		error = network_create(net_id, NETWORK_PHYSICAL,
				       PERMISSION_NONE);
	if (!error)
		error = network_set_role(net_id, FACT_FOLLOW, true);
	if (!error)
		error = network_set_role(net_id, FACT_VALIDATE, true);
	if (!error)
		error = network_expect_interface(net_id, interface);
	fact_set_name(&uplink, origin);
	if (error || state_has(&uplink))
		return error;
	state_remove_all(FACT_UPLINK, net_id, NULL);
	state_add(&uplink);
	return 0;
}

bool is_probe_url(const char *word)
{
	return is_web_address(word) && strlen(word) < REQUESTER_SIZE;
}

bool parse_probe_seconds(const char *word, uint32_t *seconds)
{
	return parse_value(word, seconds) && *seconds &&
	       *seconds <= PROBE_MAX_SECONDS;
}

/* The reply comes when the default has followed. */
static void commit(struct call *call, const char *what, int error)
{
	error = model_commit(call, error);
	if (error == -EWOULDBLOCK) {
		call_postpone(call);
		return;
	}
	if (!error)
		review_now();
	call_finish(call, what, error);
}

/* Without a rank, the lower netId is better, but OEM networks come last. */
static void add(struct call *call)
{
	uint32_t net_id = net_id_parse(call->words[2]), rank = net_id;

	if (net_id <= NET_ID_LAST_OEM)
		rank += NET_ID_MAX;
	if (call->count > 4 && !parse_value(call->words[4], &rank)) {
		call_reply(call, REPLY_SYNTAX, NETD_UNKNOWN);
		return;
	}
	model_begin();
	commit(call, "Adding the uplink",
	       uplink_add(net_id, call->words[3], rank, BY_COMMAND));
}

static void remove_uplink(struct call *call)
{
	uint32_t net_id = net_id_parse(call->words[2]);
	int error = network_has(net_id, FACT_UPLINK) ? 0 : -ENOENT;

	model_begin();
	state_remove_all(FACT_UPLINK, net_id, NULL);
	commit(call, "Removing the uplink", error);
}

static int set_probe(const struct call *call)
{
	struct fact probe = { .kind = FACT_PROBE };

	if (!is_probe_url(call->words[3]) ||
	    (call->count > 4 &&
	     !parse_probe_seconds(call->words[4], &probe.value)))
		return -EINVAL;
	if (!spawn_check(PROBE_PROGRAM))
		return -ENOPKG;
	fact_set_name(&probe, call->words[3]);
	state_add(&probe);
	return 0;
}

static void probe(struct call *call)
{
	bool set = call->count > 3;

	if (strcmp(call->words[2], set ? "set" : "clear") != 0) {
		call_reply(call, REPLY_SYNTAX, NETD_UNKNOWN);
		return;
	}
	model_begin();
	state_remove_kind(FACT_PROBE);
	commit(call, "Setting the probe", set ? set_probe(call) : 0);
}

static void check(struct call *call)
{
	probe_all_now();
	call_finish(call, "Probing", 0);
}

const struct handler uplink_handlers[] = {
	{ "uplink add", add },
	{ "uplink remove", remove_uplink },
	{ "uplink probe", probe },
	{ "uplink check", check },
	{ 0 },
};
