/*
 * A process selects a network by moving into a cgroup `netutils-ID` below its own.
 * Its descendants start there too, and it stays a part of its service. The daemon
 * removes such a cgroup when its last process has gone.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include <bpf/bpf.h>

#include "base/net_id.h"
#include "daemon/kernel/kernel.h"
#include "daemon/linux/marking/marking.h"
#include "daemon/server/loop.h"

static void on_event(struct watch *watch, uint32_t events);

static int selections = -1;
static struct watch emptied = { .fd = -1, .ready = on_event };

/* A cgroup's file handle is its id. */
static int find_id(const char *folder, uint64_t *id)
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
	if (find_id(selection.path, &found) == -ENOENT ||
	    (found && (found != id || !rmdir(selection.path))))
		bpf_map_delete_elem(map, &id);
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

int selections_start(int map)
{
	struct array ids = ARRAY_OF(uint64_t);
	struct selection selection;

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

	return !find_id(folder, &id) &&
	       !bpf_map_lookup_elem(selections, &id, &selection);
}

static int enter(const struct process *process, const char *parent,
		 uint32_t net_id)
{
	struct selection selection = { .net_id = net_id };
	uint64_t id = 0;
	int error;

	if (snprintf(selection.path, sizeof(selection.path), "%s/netutils-%u",
		     parent, net_id) >= (int)sizeof(selection.path))
		return -ENAMETOOLONG;
	if (mkdir(selection.path, 0755) && errno != EEXIST)
		return -errno;
	watch_cgroup(&selection);
	error = find_id(selection.path, &id);
	if (!error)
		error = bpf_map_update_elem(selections, &id, &selection,
					    BPF_ANY);
	if (!error)
		error = process_move(process, selection.path);
	if (error && !rmdir(selection.path))
		bpf_map_delete_elem(selections, &id);
	return error;
}

int marking_select(const char *cgroup, const struct process *process,
		   uint32_t net_id)
{
	char folder[PATH_MAX];
	int error = process_find_cgroup(cgroup, process, folder);
	bool had_one = !error && is_selection(folder);

	if (error)
		return error;
	if (had_one)
		*strrchr(folder, '/') = '\0';
	if (net_id != NET_ID_UNSET)
		return enter(process, folder, net_id);
	return had_one ? process_move(process, folder) : 0;
}
