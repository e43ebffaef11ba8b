/* The feature that has the kernel mark the sockets of the daemon's cgroup, and of processes that select a network. */
#include "base/net_id.h"
#include "daemon/core/daemon.h"
#include "daemon/marking/plan.h"
#include "daemon/model/networks.h"

/* Without --cgroup they serve only `process select`, and the daemon can do without. */
static bool start(struct daemon *daemon)
{
	const struct config *config = daemon->config;

	daemon->model.host.has_marking =
		marking_open(config->cgroup ? config->bpffs : NULL);
	if (!daemon->model.host.has_marking)
		marking_close();
	return daemon->model.host.has_marking || !config->cgroup;
}

static void stop(struct daemon *daemon)
{
	if (daemon->model.host.has_marking)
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
	return daemon->model.host.has_marking
		       ? NULL
		       : "The kernel marks no sockets; that takes Linux 5.14, CONFIG_CGROUP_BPF and CAP_BPF";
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
