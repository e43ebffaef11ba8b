/* Takes the place of all that uses BPF, in a build with TRAFFIC=no. That refuses --cgroup. */
#include <errno.h>

#include "daemon/core/daemon.h"

/* No handler is ever called, so they only claim their groups of commands. */
static const struct handler traffic_groups[] = {
	{ .words = "traffic" },	  { .words = "firewall" },
	{ .words = "bandwidth" }, { .words = "usage" },
	{ .words = "plan" },	  { 0 },
};
static const struct handler marking_groups[] = { { .words = "process" },
						 { 0 } };

static const char *why_no_traffic(const struct daemon *daemon)
{
	(void)daemon;
	return "this netutilsd was built without traffic accounting";
}

static const char *why_no_marking(const struct daemon *daemon)
{
	(void)daemon;
	return "this netutilsd was built without BPF";
}

static void describe_marking(const struct daemon *daemon, struct call *call)
{
	(void)daemon;
	call_reply(call, REPLY_ROW, "socket-marks preload");
}

const bool kernel_can_count = false;
const struct feature traffic_feature = { .handlers = { traffic_groups },
					 .why_off = why_no_traffic };
const struct feature usage_feature;
const struct feature marking_feature = { .handlers = { marking_groups },
					 .why_off = why_no_marking,
					 .describe = describe_marking };

int fast_path_attach(const struct translator *translator, unsigned int ifindex)
{
	(void)translator;
	(void)ifindex;
	return -EOPNOTSUPP;
}

int marking_set_default(uint32_t net_id)
{
	(void)net_id;
	return -EOPNOTSUPP;
}

int marking_list_users(struct array *entries)
{
	(void)entries;
	return -EOPNOTSUPP;
}

int marking_change_user(const struct user_entry *entry, bool add)
{
	(void)entry;
	(void)add;
	return -EOPNOTSUPP;
}

bool marking_attach(const char *cgroup)
{
	(void)cgroup;
	return false;
}

int marking_remove(void)
{
	return 0;
}

int accounts_lift(const char *bpffs)
{
	(void)bpffs;
	return 0;
}

int accounts_repair(void)
{
	return 0;
}
