#include "daemon/model/observe.h"

#include "daemon/kernel/spawn.h"
#include "daemon/model/followed.h"
#include "daemon/model/metered.h"
#include "daemon/model/names.h"
#include "daemon/server/log.h"

static bool set_metered(const char *interface)
{
	return metered_set_option(interface, true);
}

static bool set_unmetered(const char *interface)
{
	return metered_set_option(interface, false);
}

static bool start(gid_t group)
{
	(void)group;
	return log_step("watch the host's routes", followed_start()) &&
	       log_step("watch the host's addresses", names_start());
}

static const struct feature_option options[] = {
	{ "metered", "IFACE", "its data costs money; repeatable", set_metered },
	{ "unmetered", "IFACE", "it does not, though it has a modem's name",
	  set_unmetered },
	{ "run-helpers-as", "USER", "who parses DNS and HTTP (default: nobody)",
	  spawn_set_user },
	{ 0 },
};

const struct feature observe_feature = { .options = options, .start = start };
