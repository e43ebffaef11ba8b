/*
 * A selection outside the daemon's --cgroup, or without one, has the programs on its own
 * cgroup. That takes no BPF file system, since such an attachment lasts as long as its cgroup.
 * A symbolic link in the state folder names each, so that the next daemon can take it over.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <mntent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "daemon/linux/linux.h"
#include "daemon/linux/marking/marking.h"

#define LINK_START "selected-"

static const enum bpf_attach_type attach_types[] = {
	BPF_CGROUP_INET4_CONNECT, BPF_CGROUP_INET6_CONNECT,
	BPF_CGROUP_INET_SOCK_CREATE
};

bool outside_find_root(char root[PATH_MAX])
{
	FILE *mounts = setmntent("/proc/self/mounts", "re");
	const struct mntent *entry = NULL;

	while (mounts && (entry = getmntent(mounts)) &&
	       (strcmp(entry->mnt_type, "cgroup2") != 0 ||
		!hasmntopt(entry, MNTOPT_RW)))
		continue;
	if (entry)
		snprintf(root, PATH_MAX, "%s", entry->mnt_dir);
	if (mounts)
		endmntent(mounts);
	return entry;
}

static void name_link(uint64_t id, char name[NAME_MAX])
{
	snprintf(name, NAME_MAX, LINK_START "%" PRIu64, id);
}

/* Each program takes the place of an earlier daemon's in one step. */
int outside_attach(const struct bpf_object *object, const char *folder,
		   uint64_t id)
{
	int cgroup = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC),
	    error = 0;
	char name[NAME_MAX];

	if (cgroup < 0)
		return -errno;
	name_link(id, name);
	if (symlinkat(folder, state_folder(), name) && errno != EEXIST)
		error = -errno;
	for (struct bpf_program *each = bpf_object__next_program(object, NULL);
	     !error && each; each = bpf_object__next_program(object, each))
		error = bpf_prog_attach(bpf_program__fd(each), cgroup,
					bpf_program__expected_attach_type(each),
					BPF_F_ALLOW_OVERRIDE);
	close(cgroup);
	return error;
}

void outside_forget(uint64_t id)
{
	char name[NAME_MAX];

	name_link(id, name);
	unlinkat(state_folder(), name, 0);
}

void outside_detach(const char *folder, uint64_t id)
{
	int cgroup = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	for (size_t i = 0;
	     cgroup >= 0 && i < sizeof(attach_types) / sizeof(*attach_types);
	     i++)
		bpf_prog_detach(cgroup, attach_types[i]);
	if (cgroup >= 0)
		close(cgroup);
	rmdir(folder);
	outside_forget(id);
}

/* After a reboot, a state folder that lasts has links to cgroups that have gone. */
void outside_for_each(void (*visit)(const char *folder, uint64_t id))
{
	struct dirent **entries;
	int count = scandirat(state_folder(), ".", &entries, NULL, NULL);

	for (int i = 0; i < count; i++) {
		const char *name = entries[i]->d_name;
		char folder[PATH_MAX] = "";
		uint64_t id = 0;

		if (!strncmp(name, LINK_START, strlen(LINK_START))) {
			if (readlinkat(state_folder(), name, folder,
				       sizeof(folder) - 1) > 0 &&
			    !cgroup_find_id(folder, &id) &&
			    id == strtoull(name + strlen(LINK_START), NULL, 10))
				visit(folder, id);
			else
				unlinkat(state_folder(), name, 0);
		}
		free(entries[i]);
	}
	if (count >= 0)
		free(entries);
}
