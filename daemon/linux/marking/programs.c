/* Puts the programs that mark sockets into the kernel, fills their maps, and takes them out. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/bpf/cgroup.h"
#include "daemon/linux/bpf/object.h"
#include "daemon/linux/marking/marking.h"
#include "daemon/server/log.h"

#define FOLDER "netutils-marks"

BPF_OBJECT(sockets);

static const char *const program_names[] = { "pin_ipv4", "pin_ipv6",
					     "select_network", NULL };

static struct pins pins = { .fd = -1 };
static struct bpf_object *object;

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

/* Programs that a later daemon did not know of would go on pinning sockets to an old default. */
static int remove_pinned(void)
{
	char bpffs[PATH_MAX];

	return bpffs_noted(bpffs) ? remove_from(bpffs) : 0;
}

int marking_remove(void)
{
	outside_for_each(outside_detach);
	return remove_pinned();
}

static int move_to(const char *given)
{
	char old[PATH_MAX], bpffs[PATH_MAX];
	int error;

	if (!realpath(given, bpffs))
		return -errno;
	if (bpffs_noted(old) && !strcmp(old, bpffs))
		return 0;
	error = remove_pinned();
	return error ? error : bpffs_note(bpffs);
}

static int map_named(const char *name)
{
	return bpf_object__find_map_fd_by_name(object, name);
}

static int load(void)
{
	int error = object_open(&object, sockets_bytes, sockets_size);

	return error ? error : object_load(object, &pins);
}

/* libbpf would log what a kernel without BPF lacks. */
static bool open_unpinned(void)
{
	int error = own_namespace(&(uint64_t){ 0 });
	libbpf_print_fn_t print;

	if (error || object_open(&object, sockets_bytes, sockets_size))
		return false;
	print = libbpf_set_print(NULL);
	error = bpf_object__load(object);
	libbpf_set_print(print);
	return !error && !selections_start(object);
}

bool marking_open(const char *bpffs)
{
	if (!bpffs)
		return open_unpinned();
	return bpf_step("note the BPF file system in the state folder",
			move_to(bpffs)) &&
	       pins_open(&pins, bpffs, FOLDER, MARKING_LAYOUT_VERSION) &&
	       bpf_step("load the programs that mark sockets", load()) &&
	       bpf_step("watch the cgroups", selections_start(object));
}

int marking_set_default(uint32_t net_id)
{
	struct marking_settings settings = { .default_net_id = net_id };
	uint64_t cookie = 0;
	int error = own_namespace(&cookie);

	settings.namespace_cookie = cookie;
	return error ? error
		     : bpf_map_update_elem(map_named("settings"),
					   &(uint32_t){ 0 }, &settings,
					   BPF_ANY);
}

int marking_list_users(struct array *entries)
{
	int users = map_named("users");
	struct user_entry entry, last;
	int error = bpf_map_get_next_key(users, NULL, &entry.prefix);

	while (!error) {
		error = bpf_map_lookup_elem(users, &entry.prefix, &entry.marks);
		if (error || !array_add(entries, &entry))
			return error ? error : -ENOMEM;
		last = entry;
		error = bpf_map_get_next_key(users, &last.prefix,
					     &entry.prefix);
	}
	return error == -ENOENT ? 0 : error;
}

int marking_change_user(const struct user_entry *entry, bool add)
{
	if (!add)
		return bpf_map_delete_elem(map_named("users"), &entry->prefix);
	return bpf_map_update_elem(map_named("users"), &entry->prefix,
				   &entry->marks, BPF_ANY);
}

bool marking_attach(const char *path)
{
	int cgroup, error = 0;

	outside_for_each(selection_adopt);
	if (!path)
		return log_step(
			"remove the programs that marked a cgroup's sockets",
			remove_pinned());
	cgroup = cgroup_open(path);
	if (cgroup < 0)
		return false;
	for (size_t i = 0; !error && program_names[i]; i++)
		error = cgroup_attach(&pins,
				      bpf_object__find_program_by_name(
					      object, program_names[i]),
				      cgroup);
	close(cgroup);
	return bpf_step("attach the programs that mark sockets", error);
}

void marking_close(void)
{
	bpf_object__close(object);
	object = NULL;
	pins_close(&pins);
}
