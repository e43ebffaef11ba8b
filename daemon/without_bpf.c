/* Takes the place of the features that use BPF, in a build with TRAFFIC=no. */
#include <errno.h>

#include "daemon/kernel/bpf/site.h"
#include "daemon/marking/marking.h"
#include "daemon/server/log.h"
#include "daemon/traffic/traffic.h"
#include "daemon/traffic/usage/usage.h"
#include "daemon/translation/fast_path.h"

#define ABSENT "this netutilsd was built without traffic accounting"

static bool refuse_option(const char *argument)
{
	(void)argument;
	log_line(
		ABSENT
		"; --cgroup and --usage need a build with clang, libbpf, SQLite and TRAFFIC=yes");
	return false;
}

static const struct feature_option options[] = {
	{ "cgroup", "DIR", "left out of this build", refuse_option },
	{ "bpffs", "DIR", "left out of this build", refuse_option },
	{ "first-app-uid", "UID", "left out of this build", refuse_option },
	{ "usage", "DIR", "left out of this build", refuse_option },
	{ "usage-interval", "SECONDS", "left out of this build",
	  refuse_option },
	{ 0 },
};

const struct feature bpf_feature = { .options = options };

/* No handler is ever called, so they only claim their groups of commands. */

static const struct handler traffic_groups[] = {
	{ "traffic", NULL },
	{ "firewall", NULL },
	{ "bandwidth", NULL },
	{ 0 },
};

static const char *why_no_traffic(void)
{
	return ABSENT;
}

const struct feature traffic_feature = {
	.handlers = { traffic_groups },
	.why_off = why_no_traffic,
};

static const struct handler usage_groups[] = { { "usage", NULL },
					       { "plan", NULL },
					       { 0 } };

const struct feature usage_feature = {
	.handlers = { usage_groups },
	.why_off = why_no_traffic,
};

static const struct handler marking_groups[] = { { "process", NULL }, { 0 } };

static const char *why_no_marking(void)
{
	return "this netutilsd was built without BPF";
}

static void describe_marking(struct call *call)
{
	call_reply(call, REPLY_ROW, "socket-marks preload");
}

const struct feature marking_feature = {
	.handlers = { marking_groups },
	.why_off = why_no_marking,
	.describe = describe_marking,
};

int fast_path_attach(const struct fact *translator, unsigned int ifindex)
{
	(void)translator;
	(void)ifindex;
	return -EOPNOTSUPP;
}
