#include <errno.h>
#include <stdlib.h>

#include <bpf/bpf.h>

#include "daemon/kernel/kernel.h"

/* One batch, since a walk by keys starts over when a key goes. */
int map_snapshot(const struct maps *maps, enum map which,
		 struct snapshot *snapshot)
{
	int map = maps->fd[which];
	struct bpf_map_info info = { 0 };
	__u32 length = sizeof(info);
	int error = bpf_obj_get_info_by_fd(map, &info, &length);

	if (error)
		return error;

	__u32 count = info.max_entries;
	__u64 next;

	snapshot->keys = calloc(count, info.key_size);
	snapshot->values = calloc(count, info.value_size);
	if (!snapshot->keys || !snapshot->values) {
		snapshot_free(snapshot);
		return -ENOMEM;
	}
	error = bpf_map_lookup_batch(map, NULL, &next, snapshot->keys,
				     snapshot->values, &count, NULL);
	if (error && error != -ENOENT) {
		snapshot_free(snapshot);
		return error;
	}
	snapshot->count = count;
	return 0;
}

int map_lookup(const struct maps *maps, enum map map, const void *key,
	       void *value)
{
	return bpf_map_lookup_elem(maps->fd[map], key, value);
}

int map_update(struct maps *maps, enum map map, const void *key,
	       const void *value)
{
	return bpf_map_update_elem(maps->fd[map], key, value, BPF_ANY);
}

int map_delete(struct maps *maps, enum map map, const void *key)
{
	int error = bpf_map_delete_elem(maps->fd[map], key);

	return error == -ENOENT ? 0 : error;
}
