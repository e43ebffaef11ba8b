#include "netd/traffic/loader.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <linux/magic.h>

#include "netd/kernel/xtables.h"
#include "netd/server/log.h"
#include "netd/traffic/interfaces.h"
#include "netd/traffic/rules.h"
#include "netd/traffic/support.h"
#include "netd/traffic/tags.h"

#define LOCK_WAIT_MS 10000

/* programs.bpf.c, compiled; see embed.S. */
extern const char traffic_object[];
extern const uint32_t traffic_object_size;

static const char *const map_names[MAP_COUNT] = {
	[MAP_STATE] = "shared",
	[MAP_NEAR_CLAIMS] = "near_claims",
	[MAP_LINKS] = "links",
	[MAP_SOCKETS] = "sockets",
	[MAP_TAG_ROWS] = "tag_rows",
	[MAP_TAG_SHARES] = "tag_shares",
	[MAP_UID_ROWS] = "uid_rows",
	[MAP_SPILL_ROWS] = "spill_rows",
	[MAP_UNNAMED_TOTALS] = "unnamed_totals",
	[MAP_ALERTS] = "alerts",
};

/* The pin of such a name is the program's attachment. */
static const char *const cgroup_programs[] = { "app_socket", "app_ingress",
					       "app_egress", NULL };

static bool step(const char *what, int error)
{
	if (error)
		log_line("--cgroup: cannot %s: %s", what, strerror(-error));
	return !error;
}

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

static int open_cgroup(const char *path)
{
	struct statfs system;
	int fd = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (fd < 0) {
		log_line("--cgroup %s: %s", path, strerror(errno));
		return -1;
	}
	if (!fstatfs(fd, &system) && system.f_type == CGROUP2_SUPER_MAGIC)
		return fd;
	log_line(
		"--cgroup %s: not in a cgroup2 file system; `findmnt -t cgroup2` shows where one is",
		path);
	close(fd);
	return -1;
}

/* libbpf takes a map from its pin if there is one, and else makes and pins it. */
static int load(struct loader *loader)
{
	struct bpf_map *maps[MAP_COUNT];
	int error = 0;

	libbpf_set_print(log_libbpf);
	loader->object =
		bpf_object__open_mem(traffic_object, traffic_object_size, NULL);
	if (!loader->object)
		return -errno;
	for (int i = 0; !error && i < MAP_COUNT; i++) {
		maps[i] = bpf_object__find_map_by_name(loader->object,
						       map_names[i]);
		error = bpf_map__set_pin_path(
			maps[i], pin_path(&loader->pins, map_names[i]));
	}
	if (!error)
		error = bpf_object__load(loader->object);
	if (error)
		return error;
	for (int i = 0; i < MAP_COUNT; i++)
		loader->maps.fd[i] = bpf_map__fd(maps[i]);

	void *shared = mmap(NULL, sizeof(struct shared), PROT_READ | PROT_WRITE,
			    MAP_SHARED, loader->maps.fd[MAP_STATE], 0);

	if (shared == MAP_FAILED)
		return -errno;
	loader->maps.shared = shared;
	return 0;
}

static bool claim_namespace(struct loader *loader)
{
	struct shared *shared = loader->maps.shared;
	uint64_t cookie = 0;
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	int error = fd < 0 ? -errno : socket_namespace(fd, &cookie);

	if (fd >= 0)
		close(fd);
	if (!step("identify the network namespace", error))
		return false;
	if (shared->namespace_cookie && shared->namespace_cookie != cookie) {
		log_line(
			"%s: belongs to another network namespace; give --bpffs another folder, or remove this one",
			loader->pins.path);
		return false;
	}
	SHARED_STORE(shared->namespace_cookie, cookie);
	return true;
}

static struct bpf_program *find_program(const struct loader *loader,
					const char *name)
{
	return bpf_object__find_program_by_name(loader->object, name);
}

static int hook_netfilter(struct loader *loader, gid_t group)
{
	int error = 0;

	for (int way = RX; !error && way <= TX; way++) {
		const char *name = rule_programs[way];

		error = pin_replace(&loader->pins, name,
				    bpf_program__fd(find_program(loader, name)),
				    group);
	}
	return error ? error : rules_install(loader->pins.path);
}

/* A cgroup's inode number is its id, cut to 32 bits on some machines. */
static bool is_attached_to(int attachment, int cgroup)
{
	struct bpf_link_info info = { 0 };
	__u32 size = sizeof(info);
	struct stat status;

	return !bpf_obj_get_info_by_fd(attachment, &info, &size) &&
	       !fstat(cgroup, &status) &&
	       (uint32_t)info.cgroup.cgroup_id == (uint32_t)status.st_ino;
}

/* Removing the pin does the same, but not at once. */
static void detach(const struct loader *loader, const char *name)
{
	int attachment = bpf_obj_get(pin_path(&loader->pins, name));

	if (attachment < 0)
		return;
	bpf_link_detach(attachment);
	close(attachment);
}

/* An attachment that is not pinned yet dies with us, so none is ever doubled. */
static int attach(struct loader *loader, const char *name, int cgroup)
{
	const struct bpf_program *program = find_program(loader, name);
	int attachment = bpf_obj_get(pin_path(&loader->pins, name));
	int error;

	if (attachment < 0 && attachment != -ENOENT)
		return attachment;
	if (attachment >= 0 && is_attached_to(attachment, cgroup)) {
		error = bpf_link_update(attachment, bpf_program__fd(program),
					NULL);
		close(attachment);
		return error;
	}
	if (attachment >= 0) {
		log_line("%s was on another cgroup; moving it", name);
		bpf_link_detach(attachment);
		close(attachment);
	}
	attachment = bpf_link_create(bpf_program__fd(program), cgroup,
				     bpf_program__expected_attach_type(program),
				     NULL);
	if (attachment < 0)
		return attachment;
	error = pin_replace(&loader->pins, name, attachment, (gid_t)-1);
	close(attachment);
	return error;
}

static int hook_cgroup(struct loader *loader, int cgroup)
{
	int error = 0;

	for (size_t i = 0; !error && cgroup_programs[i]; i++)
		error = attach(loader, cgroup_programs[i], cgroup);
	return error;
}

/* The rules come before the cgroup, whose refunds assume their charges. */
static bool set_up(struct loader *loader, const struct loader_options *options,
		   int cgroup)
{
	if (!step("load the BPF programs", load(loader)) ||
	    !claim_namespace(loader))
		return false;
	SHARED_STORE(loader->maps.shared->first_app_uid,
		     options->first_app_uid);
	return step("name the interfaces",
		    interfaces_notice_all(&loader->maps)) &&
	       step("add the iptables rules",
		    hook_netfilter(loader, options->group)) &&
	       step("attach to the cgroup", hook_cgroup(loader, cgroup));
}

static bool start_locked(struct loader *loader,
			 const struct loader_options *options, int cgroup)
{
	if (!pins_open(&loader->pins, options->bpffs))
		return false;
	if (set_up(loader, options, cgroup))
		return true;
	if (loader->pins.fresh)
		step("undo the start", loader_detach(loader));
	loader_stop(loader);
	return false;
}

bool loader_start(struct loader *loader, const struct loader_options *options)
{
	bool started = false;

	*loader = (struct loader){ .pins.fd = -1 };
	if (!kernel_supports_traffic())
		return false;

	int cgroup = open_cgroup(options->cgroup);

	if (cgroup < 0)
		return false;
	if (step("take the xtables lock", xtables_lock(LOCK_WAIT_MS))) {
		started = start_locked(loader, options, cgroup);
		xtables_unlock();
	}
	close(cgroup);
	return started;
}

/* The rules go first: while one names a missing pin, its table is stuck. */
int loader_detach(struct loader *loader)
{
	int error = rules_remove();

	if (error)
		return error;
	for (size_t i = 0; cgroup_programs[i]; i++)
		detach(loader, cgroup_programs[i]);
	return pins_remove(&loader->pins);
}

void loader_stop(struct loader *loader)
{
	if (loader->maps.shared)
		munmap(loader->maps.shared, sizeof(struct shared));
	bpf_object__close(loader->object);
	pins_close(&loader->pins);
	*loader = (struct loader){ .pins.fd = -1 };
}
