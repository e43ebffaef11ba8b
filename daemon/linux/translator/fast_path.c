#include <errno.h>
#include <string.h>

#include <bpf/libbpf.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/bpf/object.h"
#include "daemon/linux/translator/settings.h"

BPF_OBJECT(translate);

static int load(struct bpf_object *object, const struct translator *translator)
{
	struct translation_settings settings = {
		.prefix_length = translator->prefix.prefix_length
	};
	struct bpf_map *constants =
		bpf_object__find_map_by_name(object, ".rodata");
	int error;

	if (!constants)
		return -ENOENT;
	memcpy(settings.prefix, translator->prefix.destination,
	       sizeof(settings.prefix));
	memcpy(settings.ipv6, translator->ipv6, sizeof(settings.ipv6));
	memcpy(&settings.ipv4, translator->ipv4, sizeof(settings.ipv4));
	error = bpf_map__set_initial_value(constants, &settings,
					   sizeof(settings));
	return error ? error : bpf_object__load(object);
}

static int attach(const struct bpf_object *object, unsigned int ifindex)
{
	struct bpf_tc_hook hook = { .sz = sizeof(hook),
				    .ifindex = (int)ifindex,
				    .attach_point = BPF_TC_EGRESS };
	struct bpf_tc_opts filter = {
		.sz = sizeof(filter),
		.prog_fd =
			bpf_program__fd(bpf_object__next_program(object, NULL)),
		.flags = BPF_TC_F_REPLACE,
		.handle = 1,
		.priority = 1,
	};
	/* libbpf would log that the qdisc is there already. */
	libbpf_print_fn_t print = libbpf_set_print(NULL);
	int error = bpf_tc_hook_create(&hook);

	libbpf_set_print(print);
	return error && error != -EEXIST ? error
					 : bpf_tc_attach(&hook, &filter);
}

int fast_path_attach(const struct translator *translator, unsigned int ifindex)
{
	struct bpf_object *object = NULL;
	int error = object_open(&object, translate_bytes, translate_size);

	if (!error)
		error = load(object, translator);
	if (!error)
		error = attach(object, ifindex);
	bpf_object__close(object);
	return error;
}
