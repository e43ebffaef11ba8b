/* The marking feature's life cycle and command, and the maps that follow the facts. */
#include "daemon/marking/marking.h"

#include <errno.h>
#include <string.h>

#include <bpf/bpf.h>

#include "daemon/kernel/bpf/cgroup.h"
#include "daemon/kernel/bpf/site.h"
#include "daemon/marking/plan.h"
#include "daemon/marking/programs.h"
#include "daemon/marking/selections.h"
#include "daemon/model/commit.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"

static struct marking_maps maps;
static uint64_t namespace_cookie;
static bool stale; /* the maps may differ from the state */

static int sync_settings(void)
{
	struct marking_settings settings = { .namespace_cookie =
						     namespace_cookie,
					     .default_net_id =
						     network_default() };
	uint32_t only = 0;

	return bpf_map_update_elem(maps.settings, &only, &settings, BPF_ANY);
}

static int read_users(struct array *entries)
{
	struct user_entry entry, last;
	int error = bpf_map_get_next_key(maps.users, NULL, &entry.prefix);

	while (!error) {
		error = bpf_map_lookup_elem(maps.users, &entry.prefix,
					    &entry.marks);
		if (error || !array_add(entries, &entry))
			return error ? error : -ENOMEM;
		last = entry;
		error = bpf_map_get_next_key(maps.users, &last.prefix,
					     &entry.prefix);
	}
	array_sort(entries, user_entry_compare);
	return error == -ENOENT ? 0 : error;
}

/* New entries come first, so that each uid has its old marks or its new ones. */
static int write_users(const struct array *found, const struct array *wanted)
{
	struct array_difference new = { wanted, found, user_entry_compare, 0,
					0 };
	struct array_difference old = { found, wanted, user_prefix_compare, 0,
					0 };
	const struct user_entry *entry;
	int error = 0;

	while (!error && (entry = array_next_missing(&new)))
		error = bpf_map_update_elem(maps.users, &entry->prefix,
					    &entry->marks, BPF_ANY);
	while (!error && (entry = array_next_missing(&old)))
		error = bpf_map_delete_elem(maps.users, &entry->prefix);
	return error;
}

static int sync_users(void)
{
	struct array found = ARRAY_OF(struct user_entry);
	struct array wanted = ARRAY_OF(struct user_entry);
	int error = read_users(&found);

	plan_users(&wanted);
	if (!error)
		error = wanted.failed ? -ENOMEM : write_users(&found, &wanted);
	array_free(&wanted);
	array_free(&found);
	return error;
}

static int apply(struct changes changes)
{
	int error = 0;

	if (changes_have(changes, FACT_USERS) ||
	    changes_have(changes, FACT_USER_PERMISSION) ||
	    changes_have(changes, FACT_PROTECT))
		error = sync_users();
	if (!error && changes_have(changes, FACT_DEFAULT))
		error = sync_settings();
	return error;
}

static void sync_all(void)
{
	int error = sync_users();

	if (!error)
		error = sync_settings();
	stale = error != 0;
	if (error)
		log_limited("cannot set the maps that mark sockets: %s",
			    strerror(-error));
}

static void catch_up(void)
{
	if (stale)
		sync_all();
}

static bool start_marking(void)
{
	if (!programs_load(&maps) ||
	    !log_step("identify the network namespace",
		      own_namespace(&namespace_cookie)) ||
	    !log_step("watch the cgroups", selections_start(maps.selections)))
		return false;
	sync_all();
	return !stale && programs_attach();
}

static bool start(gid_t group)
{
	static struct fact_subscriber subscriber = {
		.catch_up = catch_up,
		.apply = apply,
		.undone = sync_all,
	};

	(void)group;
	if (!site_cgroup())
		return log_step("remove the programs that mark sockets",
				programs_remove());
	if (!start_marking()) {
		programs_close();
		return false;
	}
	model_subscribe(&subscriber);
	return true;
}

static void select_for_process(struct call *call)
{
	uint32_t net_id = net_id_parse(call->words[2]);
	int error = 0;

	if (net_id != NET_ID_UNSET)
		error = user_check_access(call->peer->uid, net_id);
	if (!error)
		error = selections_move(call->peer, net_id);
	call_finish(call, "Selecting the network", error);
}

static const char *why_off(void)
{
	if (site_cgroup())
		return NULL;
	return "The kernel marks no sockets; start netutilsd with --cgroup";
}

static void describe(struct call *call)
{
	call_reply(call, REPLY_ROW, "socket-marks %s",
		   site_cgroup() ? "kernel" : "preload");
}

static const struct handler handlers[] = {
	{ "process select", select_for_process },
	{ 0 },
};

const struct feature marking_feature = {
	.handlers = { handlers },
	.why_off = why_off,
	.start = start,
	.describe = describe,
	.stop = programs_close,
	.reset = programs_remove,
};
