#include "daemon/linux/bpf/object.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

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
		int error = 0;

		/* An internal map holds one build's constants, so it is not kept. */
		if (!bpf_map__is_internal(map))
			error = bpf_map__set_pin_path(
				map, pin_path(pins, bpf_map__name(map)));
		if (error)
			return error;
	}
	return bpf_object__load(object);
}
