/* `ipfwd ...`, with netd's forms and replies. */
#include <errno.h>
#include <string.h>

#include "daemon/core/daemon.h"
#include "daemon/model/host/host.h"
#include "daemon/model/reach.h"
#include "daemon/routing/routing.h"

static struct result result_of(int error)
{
	return (struct result){ "ipfwd operation", error,
				.names_success = true };
}

static struct result enable_or_disable(struct model *model,
				       const struct call *call)
{
	struct fact requester = { .kind = FACT_REQUESTER };

	if (!fact_set_name(&requester, call->words[2]))
		return result_of(-EINVAL);
	fact_set(model, &requester, !strcmp(call->words[1], "enable"));
	return result_of(0);
}

static struct result add_or_remove(struct model *model, const struct call *call)
{
	struct fact forward = { .kind = FACT_FORWARD };
	bool add = !strcmp(call->words[1], "add");

	if (!fact_set_interface(forward.interface, call->words[2]) ||
	    !fact_set_interface(forward.name, call->words[3]))
		return result_of(-EINVAL);
	if (lan_of_vpn(model, forward.interface) &&
	    fact_holds(model, &forward) != add)
		return result_of(-EBUSY);
	/* Unlike netd, `add` takes an interface that is not there yet, and is closed until then. */
	if (!add && !fact_holds(model, &forward))
		return result_of(link_by_name(model, forward.name) ? -ENOENT
								   : -ESRCH);
	fact_set(model, &forward, add);
	return result_of(0);
}

static void status(struct daemon *daemon, struct call *call)
{
	call_reply(call, REPLY_FORWARDING, "Forwarding %s",
		   forwarding_is_asked_for(&daemon->model) ? "enabled"
							   : "disabled");
}

const struct handler ipfwd_handlers[] = {
	{ "ipfwd enable", .change = enable_or_disable },
	{ "ipfwd disable", .change = enable_or_disable },
	{ "ipfwd add", .change = add_or_remove },
	{ "ipfwd remove", .change = add_or_remove },
	{ "ipfwd status", .run = status },
	{ 0 },
};
