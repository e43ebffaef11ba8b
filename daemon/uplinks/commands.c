/* `uplink ...` */
#include <errno.h>
#include <string.h>

#include "base/net_id.h"
#include "daemon/model/networks.h"
#include "daemon/uplinks/uplinks.h"

/* Without a rank, the lower netId is better, but OEM networks come last. */
static struct result add(struct model *model, const struct call *call)
{
	uint32_t net_id = net_id_parse(call->words[2]), rank = net_id;
	int error;

	if (net_id <= NET_ID_LAST_OEM)
		rank += NET_ID_MAX;
	if (call->count > 4 && !parse_value(call->words[4], &rank))
		return (struct result){ .syntax = NETD_UNKNOWN };
	error = network_make_uplink(model, net_id, call->words[3]);
	if (!error)
		network_set_rank(model, net_id, rank, BY_COMMAND);
	return (struct result){ "Adding the uplink", .error = error };
}

static struct result remove_uplink(struct model *model, const struct call *call)
{
	uint32_t net_id = net_id_parse(call->words[2]);
	int error = network_has(model, net_id, FACT_UPLINK) ? 0 : -ENOENT;

	facts_remove_of(model, FACT_UPLINK, net_id, NULL);
	return (struct result){ "Removing the uplink", .error = error };
}

static int set_probe(struct model *model, const struct call *call)
{
	struct fact probe = { .kind = FACT_PROBE };

	if (!is_probe_url(call->words[3]) ||
	    (call->count > 4 &&
	     !parse_seconds(call->words[4], PROBE_MAX_SECONDS, &probe.value)))
		return -EINVAL;
	if (!spawn_check(PROBE_PROGRAM))
		return -ENOPKG;
	fact_set_name(&probe, call->words[3]);
	fact_add(model, &probe);
	return 0;
}

static struct result probe(struct model *model, const struct call *call)
{
	bool set = call->count > 3;

	if (strcmp(call->words[2], set ? "set" : "clear") != 0)
		return (struct result){ .syntax = NETD_UNKNOWN };
	facts_remove_kind(model, FACT_PROBE);
	return (struct result){ "Setting the probe",
				.error = set ? set_probe(model, call) : 0 };
}

static void check(struct daemon *daemon, struct call *call)
{
	probe_all_now(daemon);
	call_finish(call, "Probing", 0);
}

const struct handler uplink_handlers[] = {
	{ "uplink add", .change = add },
	{ "uplink remove", .change = remove_uplink },
	{ "uplink probe", .change = probe },
	{ "uplink check", .run = check },
	{ 0 },
};
