#include "daemon/kernel/bpf/snapshot.h"

#include <errno.h>
#include <stdlib.h>

#include <bpf/bpf.h>

/* One batch, since a walk by keys starts over when a key goes. */
int snapshot_take(int map, struct snapshot *snapshot)
{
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

void snapshot_free(struct snapshot *snapshot)
{
	free(snapshot->keys);
	free(snapshot->values);
	*snapshot = (struct snapshot){ 0 };
}
