/* The feature that has the kernel mark the sockets of the daemon's cgroup. */
#include "base/net_id.h"
#include "daemon/core/daemon.h"
#include "daemon/marking/plan.h"
#include "daemon/model/networks.h"

static bool start(struct daemon *daemon)
{
	if (!daemon->config->cgroup || marking_open(daemon->config->bpffs))
		return true;
	marking_close();
	return false;
}

static void stop(struct daemon *daemon)
{
	if (daemon->config->cgroup)
		marking_close();
}

static void select_for_process(struct daemon *daemon, struct call *call)
{
	struct process process = { call->peer->pid, call->peer->uid };
	uint32_t net_id = net_id_parse(call->words[2]);
	int error = net_id == NET_ID_UNSET
			    ? 0
			    : user_check_access(&daemon->model, process.uid,
						net_id);

	call_finish(call, "Selecting the network",
		    error ? error
			  : marking_select(daemon->config->cgroup, &process,
					   net_id));
}

static const char *why_off(const struct daemon *daemon)
{
	return daemon->config->cgroup
		       ? NULL
		       : "The kernel marks no sockets; start netutilsd with --cgroup";
}

static void describe(const struct daemon *daemon, struct call *call)
{
	call_reply(call, REPLY_ROW, "socket-marks %s",
		   daemon->config->cgroup ? "kernel" : "preload");
}

static const struct handler handlers[] = {
	{ "process select", .run = select_for_process },
	{ 0 },
};

const struct feature marking_feature = {
	.handlers = { handlers },
	.why_off = why_off,
	.plan = plan_marking,
	.start = start,
	.describe = describe,
	.stop = stop,
};
