/* For --reset: lifts the lists, quotas and plans in the pinned maps, and keeps their counts. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <bpf/bpf.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/bpf/cgroup.h"

static void lift(struct shared *shared)
{
	SHARED_STORE(shared->enabled_lists, 0);
	memset(shared->apps, 0, sizeof(shared->apps));
	for (size_t slot = 0; slot < MAX_INTERFACES; slot++) {
		SHARED_STORE(shared->interfaces[slot].has_quota, false);
		SHARED_STORE(shared->interfaces[slot].has_plan, false);
	}
}

/* The maps of another network namespace are another daemon's. */
static int lift_in(int map)
{
	struct shared *shared =
		mmap(NULL, sizeof(*shared), PROT_READ | PROT_WRITE, MAP_SHARED,
		     map, 0);
	uint64_t cookie = 0;
	int error;

	if (shared == MAP_FAILED)
		return -errno;
	error = own_namespace(&cookie);
	if (!error && shared->namespace_cookie == cookie)
		lift(shared);
	munmap(shared, sizeof(*shared));
	return error;
}

int accounts_lift(const char *bpffs)
{
	char noted[PATH_MAX], path[PATH_MAX + 32], version[16] = "";
	int map, error;

	if (bpffs_noted(noted))
		bpffs = noted;
	snprintf(path, sizeof(path), "%s/netutils/layout", bpffs);
	if (readlink(path, version, sizeof(version) - 1) < 0)
		return 0;
	if (strcmp(version, LAYOUT_VERSION) != 0)
		return -EPROTO;
	snprintf(path, sizeof(path), "%s/netutils/shared", bpffs);
	map = bpf_obj_get(path);
	if (map < 0)
		return map == -ENOENT ? 0 : map;
	error = lift_in(map);
	close(map);
	return error;
}
