#include "daemon/linux/bpf/object.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include <bpf/btf.h>
#include <bpf/libbpf.h>

#include "daemon/server/log.h"

__attribute__((format(printf, 2, 0))) static int log_libbpf(
	enum libbpf_print_level level, const char *format, va_list arguments)
{
	char line[512];

	if (level != LIBBPF_WARN)
		return 0;
	vsnprintf(line, sizeof(line), format, arguments);
	log_line("%.*s", (int)strcspn(line, "\n"), line);
	return 0;
}

bool bpf_step(const char *what, int error)
{
	if (error)
		log_line("--cgroup: cannot %s: %s", what, strerror(-error));
	return !error;
}

/*
 * From Linux 6.1 on, a 32-bit kernel aligns the entries that a hash map allocates on
 * demand to only 4 bytes. An atomic addition of 64 bits to one crashes ARM's kernel.
 * Entries that are allocated in advance are aligned to 8.
 */
static int align_counters(const struct bpf_object *object, struct bpf_map *map)
{
	if (bpf_map__type(map) != BPF_MAP_TYPE_HASH)
		return 0;

	int alignment = btf__align_of(bpf_object__btf(object),
				      bpf_map__btf_value_type_id(map));

	if (alignment > 0 && alignment < 8)
		return 0;
	return bpf_map__set_map_flags(map, bpf_map__map_flags(map) &
						   ~(__u32)BPF_F_NO_PREALLOC);
}

int object_open(struct bpf_object **object, const void *bytes, size_t size)
{
	libbpf_set_print(log_libbpf);
	*object = bpf_object__open_mem(bytes, size, NULL);
	return *object ? 0 : -errno;
}

int object_load(struct bpf_object *object, const struct pins *pins)
{
	for (struct bpf_map *map = bpf_object__next_map(object, NULL); map;
	     map = bpf_object__next_map(object, map)) {
		int error = sizeof(long) < 8 ? align_counters(object, map) : 0;

		/* An internal map holds one build's constants, so it is not kept. */
		if (!error && !bpf_map__is_internal(map))
			error = bpf_map__set_pin_path(
				map, pin_path(pins, bpf_map__name(map)));
		if (error)
			return error;
	}
	return bpf_object__load(object);
}
