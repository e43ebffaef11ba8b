#include "daemon/traffic/loader.h"

#include <errno.h>
#include <sys/mman.h>
#include <unistd.h>

#include <bpf/libbpf.h>

#include "daemon/kernel/bpf/cgroup.h"
#include "daemon/kernel/bpf/object.h"
#include "daemon/kernel/bpf/site.h"
#include "daemon/server/log.h"
#include "daemon/traffic/hooks.h"
#include "daemon/traffic/interfaces.h"
#include "daemon/traffic/rules.h"
#include "daemon/traffic/support.h"

#define LOCK_WAIT_MS 10000

BPF_OBJECT(programs);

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
};

static const char *const cgroup_programs[] = { "app_socket", "app_ingress",
					       "app_egress", NULL };

static int load(struct loader *loader)
{
	int error = object_open(&loader->object, programs_bytes, programs_size);

	if (!error)
		error = object_load(loader->object, &loader->pins);
	if (error)
		return error;
	for (int i = 0; i < MAP_COUNT; i++)
		loader->maps.fd[i] = bpf_object__find_map_fd_by_name(
			loader->object, map_names[i]);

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

	if (!site_step("identify the network namespace",
		       own_namespace(&cookie)))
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

static int pin_rule_programs(const struct loader *loader, gid_t group)
{
	int error = 0;

	for (int way = RX; !error && way <= TX; way++) {
		const char *name = rule_programs[way];

		error = pin_replace(&loader->pins, name,
				    bpf_program__fd(find_program(loader, name)),
				    group);
	}
	return error;
}

/*
 * The pins of iptables' programs stay in either case. While an earlier daemon's
 * rule names a missing pin, its table cannot be changed.
 */
static bool hook_links(struct loader *loader, gid_t group)
{
	if (!site_step("pin the programs", pin_rule_programs(loader, group)))
		return false;
	loader->uses_xtables = !hooks_attach(&loader->pins);
	if (!loader->uses_xtables)
		return site_step("remove the old iptables rules",
				 rules_remove(LOCK_WAIT_MS));
	if (!kernel_supports_rules() ||
	    !site_step("add the iptables rules",
		       rules_install(loader->pins.path, LOCK_WAIT_MS)))
		return false;
	hooks_detach(&loader->pins);
	return true;
}

static int hook_cgroup(struct loader *loader, int cgroup)
{
	int error = 0;

	for (size_t i = 0; !error && cgroup_programs[i]; i++)
		error = cgroup_attach(&loader->pins,
				      find_program(loader, cgroup_programs[i]),
				      cgroup);
	return error;
}

/* The links come before the cgroup, whose refunds assume their charges. */
static bool set_up(struct loader *loader, const struct loader_options *options,
		   int cgroup)
{
	if (!site_step("load the BPF programs", load(loader)) ||
	    !claim_namespace(loader))
		return false;
	SHARED_STORE(loader->maps.shared->first_app_uid,
		     options->first_app_uid);
	return site_step("name the interfaces",
			 interfaces_notice_all(&loader->maps)) &&
	       hook_links(loader, options->group) &&
	       site_step("attach to the cgroup", hook_cgroup(loader, cgroup));
}

static bool start_on(struct loader *loader,
		     const struct loader_options *options, int cgroup)
{
	if (!pins_open(&loader->pins, site_bpffs(), "netutils", LAYOUT_VERSION))
		return false;
	if (set_up(loader, options, cgroup))
		return true;
	if (loader->pins.fresh)
		site_step("undo the start",
			  loader_detach(loader, LOCK_WAIT_MS));
	loader_stop(loader);
	return false;
}

bool loader_start(struct loader *loader, const struct loader_options *options)
{
	*loader = (struct loader){ .pins.fd = -1 };
	if (!kernel_supports_traffic())
		return false;

	int cgroup = cgroup_open(site_cgroup());

	if (cgroup < 0)
		return false;

	bool started = start_on(loader, options, cgroup);

	close(cgroup);
	return started;
}

/* The rules go first: while one names a missing pin, its table is stuck. */
int loader_detach(struct loader *loader, unsigned int milliseconds)
{
	int error = rules_remove(milliseconds);

	if (error)
		return error;
	for (size_t i = 0; cgroup_programs[i]; i++)
		pin_detach(&loader->pins, cgroup_programs[i]);
	hooks_detach(&loader->pins);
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
