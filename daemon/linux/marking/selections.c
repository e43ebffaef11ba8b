/*
 * A process selects a network by moving into a cgroup `netutils-ID` below its own.
 * Its descendants start there too, and it stays a part of its service. The daemon
 * removes such a cgroup when its last process has gone.
 */
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "base/net_id.h"
#include "daemon/kernel/kernel.h"
#include "daemon/linux/bpf/cgroup.h"
#include "daemon/linux/marking/marking.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"

#define NAME_START "/netutils-"

static void on_event(struct watch *watch, uint32_t events);

static const struct bpf_object *programs;
static int selections = -1;
static struct watch emptied = { .fd = -1, .ready = on_event };

/* A cgroup's file handle is its id. */
int cgroup_find_id(const char *folder, uint64_t *id)
{
	union {
		struct file_handle handle;
		char room[sizeof(struct file_handle) + sizeof(*id)];
	} found = { .handle.handle_bytes = sizeof(*id) };
	int mount;

	if (name_to_handle_at(AT_FDCWD, folder, &found.handle, &mount, 0))
		return -errno;
	memcpy(id, found.room + sizeof(found.handle), sizeof(*id));
	return 0;
}

/* If this fails, the cgroup only goes at a later sweep. */
static void watch_cgroup(const struct selection *selection)
{
	char path[SELECTION_PATH_SIZE + sizeof("/cgroup.events")];

	snprintf(path, sizeof(path), "%s/cgroup.events", selection->path);
	if (emptied.fd >= 0)
		inotify_add_watch(emptied.fd, path, IN_MODIFY);
}

/* The kernel refuses to remove a cgroup that is in use. */
static void remove_if_empty(int map, uint64_t id)
{
	struct selection selection;
	uint64_t found = 0;

	if (bpf_map_lookup_elem(map, &id, &selection))
		return;
	if (cgroup_find_id(selection.path, &found) == -ENOENT ||
	    (found && (found != id || !rmdir(selection.path)))) {
		bpf_map_delete_elem(map, &id);
		outside_forget(id);
	}
}

static void list_ids(int map, struct array *ids)
{
	const uint64_t *last = NULL;
	uint64_t id;

	while (!bpf_map_get_next_key(map, last, &id) && array_add(ids, &id))
		last = array_at(ids, ids->count - 1);
}

void selections_sweep(int map)
{
	struct array ids = ARRAY_OF(uint64_t);

	list_ids(map, &ids);
	for (size_t i = 0; i < ids.count; i++)
		remove_if_empty(map, *(const uint64_t *)array_at(&ids, i));
	array_free(&ids);
}

static void on_event(struct watch *watch, uint32_t events)
{
	char bytes[4096];

	(void)events;
	while (read(watch->fd, bytes, sizeof(bytes)) > 0)
		continue;
	selections_sweep(selections);
}

int selections_start(const struct bpf_object *object)
{
	int map = bpf_object__find_map_fd_by_name(object, "selections");
	struct array ids = ARRAY_OF(uint64_t);
	struct selection selection;

	programs = object;
	selections = map;
	emptied.fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	if (emptied.fd < 0)
		return -errno;
	list_ids(map, &ids);
	for (size_t i = 0; i < ids.count; i++)
		if (!bpf_map_lookup_elem(map, array_at(&ids, i), &selection))
			watch_cgroup(&selection);
	array_free(&ids);
	selections_sweep(map);
	return loop_watch(&emptied, EPOLLIN);
}

static bool is_selection(const char *folder)
{
	struct selection selection;
	uint64_t id = 0;

	return !cgroup_find_id(folder, &id) &&
	       !bpf_map_lookup_elem(selections, &id, &selection);
}

static int enter_in_map(const struct selection *selection, uint64_t id,
			bool is_outside)
{
	int error = bpf_map_update_elem(selections, &id, selection, BPF_ANY);

	watch_cgroup(selection);
	return error || !is_outside
		       ? error
		       : outside_attach(programs, selection->path, id);
}

void selection_adopt(const char *folder, uint64_t id)
{
	const char *name = strrchr(folder, '/');
	struct selection selection = { 0 };

	if (!name || strncmp(name, NAME_START, strlen(NAME_START)) != 0)
		return;
	selection.net_id =
		(uint32_t)strtoul(name + strlen(NAME_START), NULL, 10);
	snprintf(selection.path, sizeof(selection.path), "%s", folder);
	log_step("take over a process's selection",
		 enter_in_map(&selection, id, true));
	remove_if_empty(selections, id);
}

/* The daemon of another network namespace may use the same parent, so the name has ours too. */
static int name_cgroup(struct selection *selection, const char *parent,
		       bool is_outside)
{
	uint64_t cookie = 0;
	int error = is_outside ? own_namespace(&cookie) : 0;
	int length = snprintf(selection->path, sizeof(selection->path),
			      "%s" NAME_START "%u%s%.0" PRIu64, parent,
			      selection->net_id, is_outside ? "-" : "", cookie);

	return length >= (int)sizeof(selection->path) ? -ENAMETOOLONG : error;
}

static int enter(const struct process *process, const char *parent,
		 uint32_t net_id, bool is_outside)
{
	struct selection selection = { .net_id = net_id };
	int error = name_cgroup(&selection, parent, is_outside);
	uint64_t id = 0;

	if (error)
		return error;
	if (mkdir(selection.path, 0755) && errno != EEXIST)
		return -errno;
	error = cgroup_find_id(selection.path, &id);
	if (!error)
		error = enter_in_map(&selection, id, is_outside);
	if (!error)
		error = process_move(process, selection.path);
	if (error && !rmdir(selection.path)) {
		bpf_map_delete_elem(selections, &id);
		outside_forget(id);
	}
	return error;
}

/* Outside --cgroup, even the default network takes a cgroup, whose programs pin its sockets. */
int marking_select(const char *cgroup, const struct process *process,
		   uint32_t net_id)
{
	char folder[PATH_MAX], root[PATH_MAX];
	int error = cgroup ? process_find_cgroup(cgroup, process, folder)
			   : -EOPNOTSUPP;
	bool is_outside = error == -EOPNOTSUPP, had_one;

	if (is_outside && outside_find_root(root))
		error = process_find_cgroup(root, process, folder);
	if (error)
		return error;
	had_one = is_selection(folder);
	if (had_one)
		*strrchr(folder, '/') = '\0';
	if (net_id != NET_ID_UNSET || is_outside)
		return enter(process, folder, net_id, is_outside);
	return had_one ? process_move(process, folder) : 0;
}
