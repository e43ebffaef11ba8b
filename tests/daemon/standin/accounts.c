/* The stand-in's maps of the accounts. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "tests/daemon/standin/standin.h"

/* The others stay empty. */
static const struct {
	size_t key, value;
} sizes[MAP_COUNT] = {
	[MAP_PLANS] = { sizeof(uint32_t), sizeof(struct plan_limits) },
	[MAP_METERS] = { sizeof(uint32_t), sizeof(struct meter_note) },
	[MAP_UID_ROWS] = { sizeof(struct row_key), sizeof(struct row) },
	[MAP_CLIENT_ROWS] = { sizeof(struct client_key),
			      sizeof(struct client_row) },
};

struct maps *accounts_open(const char *cgroup, const char *bpffs)
{
	static unsigned int made;

	(void)cgroup;
	(void)bpffs;
	if (!standin->maps.shared) {
		standin->maps.shared = calloc(1, sizeof(struct shared));
		snprintf(standin->maps.id, MAPS_ID_SIZE, "%u", ++made);
	}
	return standin->maps.shared ? &standin->maps : NULL;
}

bool accounts_attach(const char *cgroup, gid_t group)
{
	(void)group;
	return *cgroup;
}

int accounts_repair(void)
{
	return 0;
}

int accounts_detach(unsigned int milliseconds)
{
	return xtables_lock(milliseconds);
}

int accounts_lift(const char *bpffs)
{
	return *bpffs ? 0 : -ENOENT;
}

void accounts_close(void)
{
}

int accounts_tag(struct maps *maps, int socket_fd,
		 const struct socket_note *note)
{
	(void)maps;
	(void)note;
	return socket_set_mark(socket_fd, 0);
}

void standin_drop_maps(struct standin *machine)
{
	free(machine->maps.shared);
	machine->maps.shared = NULL;
	for (size_t i = 0; i < MAP_COUNT; i++)
		array_free(&machine->entries[i]);
}

static char *find_entry(enum map map, const void *key)
{
	for_each_item(char, entry, &standin->entries[map])
		if (!memcmp(entry, key, sizes[map].key))
			return entry;
	return NULL;
}

int map_lookup(const struct maps *maps, enum map map, const void *key,
	       void *value)
{
	const char *entry = find_entry(map, key);

	(void)maps;
	if (!entry)
		return -ENOENT;
	memcpy(value, entry + sizes[map].key, sizes[map].value);
	return 0;
}

int map_update(struct maps *maps, enum map map, const void *key,
	       const void *value)
{
	char whole[sizeof(uint32_t) + sizeof(struct meter_note)],
		*entry = find_entry(map, key);

	(void)maps;
	if (!sizes[map].key || standin->has_crashed)
		return 0;
	standin->entries[map].item_size = sizes[map].key + sizes[map].value;
	memcpy(whole, key, sizes[map].key);
	memcpy((entry ? entry : whole) + sizes[map].key, value,
	       sizes[map].value);
	return entry || array_add(&standin->entries[map], whole) ? 0 : -ENOMEM;
}

int map_delete(struct maps *maps, enum map map, const void *key)
{
	struct array *entries = &standin->entries[map];
	const char *entry = find_entry(map, key);

	(void)maps;
	if (entry)
		array_remove(entries, (size_t)(entry - (char *)entries->items) /
					      entries->item_size);
	return 0;
}

int map_snapshot(const struct maps *maps, enum map which,
		 struct snapshot *snapshot)
{
	const struct array *entries = &standin->entries[which];
	size_t key = sizes[which].key, value = sizes[which].value;
	char *keys = malloc(entries->count * key + 1),
	     *values = malloc(entries->count * value + 1);

	(void)maps;
	if (!keys || !values)
		abort();
	*snapshot = (struct snapshot){ keys, values, entries->count };
	for_each_item(const char, entry, entries) {
		keys = mempcpy(keys, entry, key);
		values = mempcpy(values, entry + key, value);
	}
	return 0;
}
