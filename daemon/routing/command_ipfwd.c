/* `ipfwd ...`, with netd's forms and replies. */
#include <errno.h>
#include <string.h>

#include "daemon/kernel/links.h"
#include "daemon/model/commit.h"
#include "daemon/model/outlets.h"
#include "daemon/routing/forwarding.h"
#include "daemon/routing/routing.h"

static void commit(struct call *call, int error)
{
	error = model_commit(call, error);
	if (error == -EWOULDBLOCK)
		call_postpone(call);
	else if (error)
		call_finish(call, "ipfwd operation", error);
	else
		call_reply(call, REPLY_OK, "ipfwd operation succeeded");
}

static int change_requester(struct call *call, bool add)
{
	struct fact requester = { .kind = FACT_REQUESTER };
	int error = 0;

	if (!is_requester(call->words[2]))
		return -EINVAL;
	memcpy(requester.name, call->words[2], strlen(call->words[2]));
	if (add)
		error = model_commit(call, forwarding_note_host(true));
	if (!error)
		state_set(&requester, add);
	return error;
}

static int change_forward(const struct call *call, bool add)
{
	struct fact forward = { .kind = FACT_FORWARD };

	if (!fact_set_interface(forward.interface, call->words[2]) ||
	    !fact_set_interface(forward.name, call->words[3]))
		return -EINVAL;
	if (!state_has(&forward)) {
		if (!link_by_name(forward.name))
			return -ESRCH;
		if (!add)
			return -ENOENT;
	}
	state_set(&forward, add);
	return 0;
}

static void enable_or_disable(struct call *call)
{
	model_begin();
	commit(call, change_requester(call, !strcmp(call->words[1], "enable")));
}

static void add_or_remove(struct call *call)
{
	model_begin();
	commit(call, change_forward(call, !strcmp(call->words[1], "add")));
}

static void status(struct call *call)
{
	call_reply(call, REPLY_FORWARDING, "Forwarding %s",
		   forwarding_is_asked_for() ? "enabled" : "disabled");
}

const struct handler ipfwd_handlers[] = {
	{ "ipfwd enable", enable_or_disable },
	{ "ipfwd disable", enable_or_disable },
	{ "ipfwd add", add_or_remove },
	{ "ipfwd remove", add_or_remove },
	{ "ipfwd status", status },
	{ 0 },
};
