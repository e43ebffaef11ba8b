/* Takes the place of module.c in a build with TRAFFIC=no. */
#include "netd/server/feature.h"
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

static void refuse_command(struct call *call)
{
	call_reply(call, REPLY_FAILED, ABSENT " (Operation not supported)");
}

static const struct module_option options[] = {
	{ "cgroup", "DIR", "left out of this build", refuse_option },
	{ "bpffs", "DIR", "left out of this build", refuse_option },
	{ "first-app-uid", "UID", "left out of this build", refuse_option },
	{ 0 },
};

static const struct handler handlers[] = {
	{ "traffic", NULL, ACCESS_ANYONE, refuse_command },
	{ "firewall", NULL, ACCESS_PLATFORM, refuse_command },
	{ "bandwidth", NULL, ACCESS_PLATFORM, refuse_command },
	{ 0 },
};

const struct module traffic_module = { .options = options,
				       .handlers = handlers };
