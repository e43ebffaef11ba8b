/* Takes the place of traffic.c in a build with TRAFFIC=no. */
#include "netd/server/log.h"
#include "netd/traffic/traffic.h"

#define ABSENT "this netutilsd was built without traffic accounting"

static bool refuse_option(const char *argument)
{
	(void)argument;
	log_line(ABSENT
		 "; --cgroup needs a build with clang, libbpf and TRAFFIC=yes");
	return false;
}

static const char *why_off(void)
{
	return ABSENT;
}

static const struct feature_option options[] = {
	{ "cgroup", "DIR", "left out of this build", refuse_option },
	{ "bpffs", "DIR", "left out of this build", refuse_option },
	{ "first-app-uid", "UID", "left out of this build", refuse_option },
	{ 0 },
};

/* None is ever called, so they only claim the three groups of commands. */
static const struct handler handlers[] = {
	{ "traffic", NULL },
	{ "firewall", NULL },
	{ "bandwidth", NULL },
	{ 0 },
};

const struct feature traffic_feature = {
	.options = options,
	.handlers = { handlers },
	.why_off = why_off,
};
