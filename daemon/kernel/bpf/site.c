#include "daemon/kernel/bpf/site.h"

#include <string.h>

#include "daemon/server/log.h"

#define DEFAULT_BPFFS "/sys/fs/bpf"

static const char *cgroup, *bpffs;

const char *site_cgroup(void)
{
	return cgroup;
}

bool site_step(const char *what, int error)
{
	if (error)
		log_line("--cgroup: cannot %s: %s", what, strerror(-error));
	return !error;
}

const char *site_bpffs(void)
{
	return bpffs ? bpffs : DEFAULT_BPFFS;
}

static bool set_cgroup(const char *path)
{
	cgroup = path;
	return true;
}

static bool set_bpffs(const char *path)
{
	bpffs = path;
	return true;
}

static bool start(gid_t group)
{
	(void)group;
	if (bpffs && !cgroup)
		log_line("--bpffs has no effect without --cgroup");
	return true;
}

static const struct feature_option options[] = {
	{ "cgroup", "DIR", "mark, count and filter this cgroup's traffic",
	  set_cgroup },
	{ "bpffs", "DIR", "where to pin the maps (default: " DEFAULT_BPFFS ")",
	  set_bpffs },
	{ 0 },
};

const struct feature bpf_feature = { .options = options, .start = start };
