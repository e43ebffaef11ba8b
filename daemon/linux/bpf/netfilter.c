#include "daemon/linux/bpf/netfilter.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

/* These are in linux/bpf.h from Linux 6.4 on. */
#define PROGRAM_TYPE ((enum bpf_prog_type)32)
#define ATTACH_TYPE ((enum bpf_attach_type)45)

/* The part of `union bpf_attr` that BPF_LINK_CREATE reads. */
struct link_request {
	uint32_t program, target, attach_type, flags;
	uint32_t family, hook;
	int32_t priority;
	uint32_t hook_flags;
};

/* Two programs cannot share a priority, so the next ones are tried too. */
#define PRIORITIES 16

bool netfilter_has_bpf(void)
{
	const struct bpf_insn accept[] = {
		{ .code = BPF_ALU64 | BPF_MOV | BPF_K, .imm = 1 },
		{ .code = BPF_JMP | BPF_EXIT },
	};
	const struct bpf_prog_load_opts options = { .sz = sizeof(options),
						    .expected_attach_type =
							    ATTACH_TYPE };
	int program;

	if (access("/sys/kernel/btf/vmlinux", R_OK))
		return false;
	program = bpf_prog_load(PROGRAM_TYPE, NULL, "MIT", accept,
				sizeof(accept) / sizeof(*accept), &options);
	if (program >= 0)
		close(program);
	return program >= 0;
}

void netfilter_set_type(struct bpf_program *program)
{
	bpf_program__set_type(program, PROGRAM_TYPE);
	bpf_program__set_expected_attach_type(program, ATTACH_TYPE);
}

/* A program's tag is a hash of its code. */
static int name_pin(const struct netfilter_hook *hook, int program, char *name)
{
	struct bpf_prog_info info = { 0 };
	__u32 size = sizeof(info);
	unsigned long long tag;
	int error = bpf_obj_get_info_by_fd(program, &info, &size);

	memcpy(&tag, info.tag, sizeof(tag));
	snprintf(name, NAME_MAX, "%s_%016llx", hook->name, tag);
	return error;
}

static int create_link(const struct netfilter_hook *hook, int program)
{
	struct link_request request = { .program = (uint32_t)program,
					.attach_type = ATTACH_TYPE,
					.family = hook->family,
					.hook = hook->hook };

	for (int32_t step = 0; step < PRIORITIES; step++) {
		long link;

		request.priority = hook->priority + step;
		link = syscall(SYS_bpf, BPF_LINK_CREATE, &request,
			       sizeof(request));
		if (link >= 0 || errno != EBUSY)
			return link >= 0 ? (int)link : -errno;
	}
	return -EBUSY;
}

static void detach_all_but(const struct pins *pins,
			   const struct netfilter_hook *hook, const char *kept)
{
	DIR *folder = opendir(pins->path);
	const struct dirent *entry;

	if (!folder)
		return;
	while ((entry = readdir(folder))) {
		if (strncmp(entry->d_name, hook->name, strlen(hook->name)) !=
			    0 ||
		    !strcmp(entry->d_name, kept))
			continue;
		pin_detach(pins, entry->d_name);
		unlinkat(pins->fd, entry->d_name, 0);
	}
	closedir(folder);
}

int netfilter_attach(const struct pins *pins, const struct netfilter_hook *hook,
		     const struct bpf_program *program)
{
	char name[NAME_MAX];
	int error = name_pin(hook, bpf_program__fd(program), name);

	if (!error && faccessat(pins->fd, name, F_OK, 0)) {
		int link = create_link(hook, bpf_program__fd(program));

		if (link < 0)
			return link;
		error = pin_replace(pins, name, link, (gid_t)-1);
		close(link);
	}
	if (!error)
		detach_all_but(pins, hook, name);
	return error;
}

void netfilter_detach(const struct pins *pins,
		      const struct netfilter_hook *hook)
{
	detach_all_but(pins, hook, "");
}
