/* Puts the counting programs into the kernel, or takes over from an earlier daemon. */
#include "daemon/linux/accounts/loader.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "daemon/kernel/kernel.h"
#include "daemon/linux/bpf/cgroup.h"
#include "daemon/linux/bpf/object.h"
#include "daemon/linux/linux.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"

#define LOCK_WAIT_MS 10000
#define BOOT_ID_LENGTH 36

BPF_OBJECT(programs);

static struct {
	struct pins pins;
	struct bpf_object *object;
	struct maps maps;
	struct ring_buffer *alerts;
	struct watch alert_watch;
} loader;

const bool kernel_can_count = true;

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
	[MAP_PLANS] = "plans",
	[MAP_NAMES] = "names",
	[MAP_METERS] = "meters",
	[MAP_LANS] = "lans",
	[MAP_CLIENT_ROWS] = "client_rows",
	[MAP_OTHER_CLIENTS] = "other_clients",
	[MAP_SIGHTINGS] = "sightings",
};

static const char *const cgroup_programs[] = { "app_socket", "app_ingress",
					       "app_egress", NULL };

static int load(void)
{
	int error = object_open(&loader.object, programs_bytes, programs_size);

	if (!error)
		error = object_load(loader.object, &loader.pins);
	if (error)
		return error;
	for (int i = 0; i < MAP_COUNT; i++)
		loader.maps.fd[i] = bpf_object__find_map_fd_by_name(
			loader.object, map_names[i]);

	void *shared = mmap(NULL, sizeof(struct shared), PROT_READ | PROT_WRITE,
			    MAP_SHARED, loader.maps.fd[MAP_STATE], 0);

	if (shared == MAP_FAILED)
		return -errno;
	loader.maps.shared = shared;
	return 0;
}

static bool claim_namespace(void)
{
	struct shared *shared = loader.maps.shared;
	uint64_t cookie = 0;

	if (!bpf_step("identify the network namespace", own_namespace(&cookie)))
		return false;
	if (shared->namespace_cookie && shared->namespace_cookie != cookie) {
		log_line(
			"%s: belongs to another network namespace; give --bpffs another folder, or remove this one",
			loader.pins.path);
		return false;
	}
	SHARED_STORE(shared->namespace_cookie, cookie);
	return true;
}

static struct bpf_program *find_program(const char *name)
{
	return bpf_object__find_program_by_name(loader.object, name);
}

static int pin_rule_programs(gid_t group)
{
	int error = 0;

	for (int way = RX; !error && way <= TX; way++) {
		const char *name = rule_programs[way];

		error = pin_replace(&loader.pins, name,
				    bpf_program__fd(find_program(name)), group);
	}
	return error;
}

/*
 * The pins of iptables' programs stay in either case. While an earlier daemon's
 * rule names a missing pin, its table cannot be changed.
 */
static bool hook_links(gid_t group)
{
	if (!bpf_step("pin the programs", pin_rule_programs(group)))
		return false;
	loader.maps.uses_xtables = !hooks_attach(&loader.pins);
	if (!loader.maps.uses_xtables)
		return bpf_step("remove the old iptables rules",
				rules_remove(LOCK_WAIT_MS));
	if (!kernel_supports_rules() ||
	    !bpf_step("add the iptables rules",
		      rules_install(loader.pins.path, LOCK_WAIT_MS)))
		return false;
	hooks_detach(&loader.pins);
	return true;
}

static bool hook_cgroup(const char *path)
{
	int cgroup = cgroup_open(path), error = 0;

	if (cgroup < 0)
		return false;
	for (size_t i = 0; !error && cgroup_programs[i]; i++)
		error = cgroup_attach(&loader.pins,
				      find_program(cgroup_programs[i]), cgroup);
	close(cgroup);
	return bpf_step("attach to the cgroup", error);
}

/* The kernel gives each map of one boot a number of its own. */
static int identify_maps(void)
{
	int fd = open("/proc/sys/kernel/random/boot_id", O_RDONLY | O_CLOEXEC),
	    error;
	char boot_id[BOOT_ID_LENGTH + 1] = "";
	struct bpf_map_info info = { 0 };
	__u32 size = sizeof(info);

	if (fd < 0)
		return -errno;
	error = read(fd, boot_id, BOOT_ID_LENGTH) < 0 ? -errno : 0;
	close(fd);
	if (!error)
		error = bpf_obj_get_info_by_fd(loader.maps.fd[MAP_STATE], &info,
					       &size);
	snprintf(loader.maps.id, sizeof(loader.maps.id), "%s %u", boot_id,
		 info.id);
	return error;
}

static int tell_of_limit(void *context, void *record, size_t size)
{
	(void)context;
	(void)size;
	events_tell(&(struct event){ .kind = EVENT_LIMIT,
				     .index = *(uint32_t *)record %
					      MAX_INTERFACES });
	return 0;
}

static void on_alert(struct watch *watch, uint32_t events)
{
	(void)watch;
	(void)events;
	ring_buffer__consume(loader.alerts);
}

static int watch_alerts(void)
{
	loader.alert_watch =
		(struct watch){ loader.maps.fd[MAP_ALERTS], on_alert };
	loader.alerts = ring_buffer__new(loader.alert_watch.fd, tell_of_limit,
					 NULL, NULL);
	return loader.alerts ? loop_watch(&loader.alert_watch, EPOLLIN)
			     : -errno;
}

static bool undo_start(void)
{
	if (loader.pins.fresh)
		bpf_step("undo the start", accounts_detach(LOCK_WAIT_MS));
	accounts_close();
	return false;
}

struct maps *accounts_open(const char *cgroup, const char *bpffs)
{
	int fd = kernel_supports_traffic() ? cgroup_open(cgroup) : -1;

	if (fd < 0)
		return NULL;
	close(fd);
	if (!pins_open(&loader.pins, bpffs, "netutils", LAYOUT_VERSION))
		return NULL;
	if (bpf_step("load the BPF programs", load()) && claim_namespace() &&
	    bpf_step("identify the maps", identify_maps()) &&
	    bpf_step("watch the quotas", watch_alerts()))
		return &loader.maps;
	undo_start();
	return NULL;
}

/*
 * The links come before the cgroup, whose refunds assume their charges. On a move from
 * x_tables to netfilter's hooks, a packet may count twice in its interface's total.
 */
bool accounts_attach(const char *cgroup, gid_t group)
{
	return (hook_links(group) && hook_cgroup(cgroup)) || undo_start();
}

int accounts_repair(void)
{
	return loader.maps.uses_xtables ? rules_install(loader.pins.path, 0)
					: 0;
}

/* The rules go first: while one names a missing pin, its table is stuck. */
int accounts_detach(unsigned int milliseconds)
{
	int error = rules_remove(milliseconds);

	if (error)
		return error;
	for (size_t i = 0; cgroup_programs[i]; i++)
		pin_detach(&loader.pins, cgroup_programs[i]);
	hooks_detach(&loader.pins);
	return pins_remove(&loader.pins);
}

void accounts_close(void)
{
	if (loader.alerts)
		loop_unwatch(&loader.alert_watch);
	ring_buffer__free(loader.alerts);
	if (loader.maps.shared)
		munmap(loader.maps.shared, sizeof(struct shared));
	bpf_object__close(loader.object);
	pins_close(&loader.pins);
	memset(&loader, 0, sizeof(loader));
}
