/* `ipfwd ...`, with netd's forms and replies. */
#include <errno.h>
#include <string.h>

#include "netd/model/state.h"
#include "netd/routing/forwarding.h"
#include "netd/routing/routing.h"

static int change_requester(const struct call *call, bool add)
{
	struct fact requester = { .kind = FACT_REQUESTER };
	int error = 0;

	if (!is_requester(call->words[2]))
		return -EINVAL;
	memcpy(requester.name, call->words[2], strlen(call->words[2]));
	if (add)
		error = routing_commit(call, sysctl_note_forwarding());
	if (!error)
		(add ? state_add : state_remove)(&requester);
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
	(add ? state_add : state_remove)(&forward);
	return 0;
}

static const struct form {
	const char *verb;
	size_t count;
	int (*change)(const struct call *call, bool add);
	bool add;
} forms[] = {
	{ "enable", 3, change_requester, true },
	{ "disable", 3, change_requester, false },
	{ "add", 4, change_forward, true },
	{ "remove", 4, change_forward, false },
	{ 0 },
};

void command_ipfwd(struct call *call)
{
	const struct form *form = forms;
	int error;

	if (call->count == 2 && !strcmp(call->words[1], "status")) {
		call_reply(call, REPLY_FORWARDING, "Forwarding %s",
			   facts_count(state_of_kind(FACT_REQUESTER))
				   ? "enabled"
				   : "disabled");
		return;
	}
	while (form->verb && (form->count != call->count ||
			      strcmp(form->verb, call->words[1]) != 0))
		form++;
	if (!form->verb) {
		call_reply(call, REPLY_SYNTAX, "Unknown ipfwd cmd");
		return;
	}
	routing_begin();
	error = routing_commit(call, form->change(call, form->add));
	if (error == -EWOULDBLOCK)
		call_postpone(call);
	else if (error)
		call_finish(call, "ipfwd operation", error);
	else
		call_reply(call, REPLY_OK, "ipfwd operation succeeded");
}
