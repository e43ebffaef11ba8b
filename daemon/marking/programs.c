#include "daemon/marking/programs.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "daemon/kernel/bpf/cgroup.h"
#include "daemon/kernel/bpf/object.h"
#include "daemon/kernel/bpf/site.h"
#include "daemon/marking/layout.h"
#include "daemon/marking/selections.h"
#include "daemon/model/folder.h"
#include "daemon/server/log.h"

#define FOLDER "netutils-marks"

/*
 * A symbolic link in the state folder, to the --bpffs in use. Programs that a later
 * daemon did not know of would go on pinning sockets to an old default.
 */
#define BPFFS_LINK "bpffs"

BPF_OBJECT(sockets);

static const char *const program_names[] = { "pin_ipv4", "pin_ipv6",
					     "select_network", NULL };

static struct pins pins = { .fd = -1 };
static struct bpf_object *object;

static bool read_link(char bpffs[PATH_MAX])
{
	memset(bpffs, 0, PATH_MAX);
	return readlinkat(state_folder(), BPFFS_LINK, bpffs, PATH_MAX - 1) > 0;
}

static int remove_from(const char *bpffs)
{
	char folder[PATH_MAX + sizeof("/" FOLDER)];
	int selections, error;

	snprintf(folder, sizeof(folder), "%s/" FOLDER, bpffs);
	if (access(folder, F_OK))
		return errno == ENOENT ? 0 : -errno;
	if (!pins_open(&pins, bpffs, FOLDER, MARKING_LAYOUT_VERSION))
		return -EBUSY;
	for (size_t i = 0; program_names[i]; i++)
		pin_detach(&pins, program_names[i]);
	selections = bpf_obj_get(pin_path(&pins, "selections"));
	if (selections >= 0) {
		selections_sweep(selections);
		close(selections);
	}
	error = pins_remove(&pins);
	pins_close(&pins);
	return error;
}

int programs_remove(void)
{
	char bpffs[PATH_MAX];
	int error;

	if (!read_link(bpffs))
		return 0;
	error = remove_from(bpffs);
	if (!error && unlinkat(state_folder(), BPFFS_LINK, 0))
		return -errno;
	return error;
}

static int note_bpffs(void)
{
	char old[PATH_MAX], bpffs[PATH_MAX];
	int error;

	if (!realpath(site_bpffs(), bpffs))
		return -errno;
	if (read_link(old) && !strcmp(old, bpffs))
		return 0;
	error = programs_remove();
	if (!error && symlinkat(bpffs, state_folder(), BPFFS_LINK))
		return -errno;
	return error;
}

static int load(struct marking_maps *maps)
{
	int error = object_open(&object, sockets_bytes, sockets_size);

	if (!error)
		error = object_load(object, &pins);
	if (error)
		return error;
	maps->settings = bpf_object__find_map_fd_by_name(object, "settings");
	maps->users = bpf_object__find_map_fd_by_name(object, "users");
	maps->selections =
		bpf_object__find_map_fd_by_name(object, "selections");
	return 0;
}

bool programs_load(struct marking_maps *maps)
{
	return site_step("note the BPF file system in the state folder",
			 note_bpffs()) &&
	       pins_open(&pins, site_bpffs(), FOLDER, MARKING_LAYOUT_VERSION) &&
	       site_step("load the programs that mark sockets", load(maps));
}

bool programs_attach(void)
{
	int cgroup = cgroup_open(site_cgroup()), error = 0;

	if (cgroup < 0)
		return false;
	for (size_t i = 0; !error && program_names[i]; i++)
		error = cgroup_attach(&pins,
				      bpf_object__find_program_by_name(
					      object, program_names[i]),
				      cgroup);
	close(cgroup);
	return site_step("attach the programs that mark sockets", error);
}

void programs_close(void)
{
	bpf_object__close(object);
	object = NULL;
	pins_close(&pins);
}
