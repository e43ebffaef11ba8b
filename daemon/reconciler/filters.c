/*
 * The steps for the packet filter, and for marks. A barrier's locked copy changes before
 * the routing does, and the table itself afterwards. In between a packet has to pass both,
 * so nothing opens that is closed before and after.
 */
#include <errno.h>
#include <string.h>

#include "daemon/reconciler/steps.h"
#include "daemon/server/log.h"

static bool has_locks(const struct pass *pass)
{
	return pass->model->host.filter == FILTER_NFTABLES_WITH_LOCKS;
}

static bool can_hold(const struct pass *pass, enum part part)
{
	return pass->model->host.filter || filter_tables[part].has_fallback;
}

/* That is so if no older table can be there, or no copy can take its place. */
static bool is_written_early(const struct pass *pass, enum part part)
{
	return filter_tables[part].is_barrier && pass->new.parts[part].count &&
	       (!has_locks(pass) ||
		(!pass->old.parts[part].count && !is_checked(pass, part)));
}

int filters_close(struct pass *pass, enum part part)
{
	const struct array *terms = &pass->new.parts[part];
	int error = 0;

	if (can_hold(pass, part) && is_written_early(pass, part))
		error = filter_write((enum filter_table)part, false, terms);
	if (!error && has_locks(pass) && filter_tables[part].is_barrier &&
	    terms->count)
		error = filter_write((enum filter_table)part, true, terms);
	return error;
}

int filters_open(struct pass *pass, enum part part)
{
	const struct array *terms = &pass->new.parts[part];
	int error = 0;

	if (has_locks(pass) && filter_tables[part].is_barrier && !terms->count)
		error = filter_write((enum filter_table)part, true, terms);
	if (!error && can_hold(pass, part) && !is_written_early(pass, part))
		error = filter_write((enum filter_table)part, false, terms);
	return error;
}

/* An earlier daemon may have used x_tables. Its chains do not stop this one. */
int marks_change(struct pass *pass, enum part part)
{
	bool is_unknown = is_checked(pass, part) ||
			  pass->reconciler->failed & PART_BIT(part);
	int error = marks_write(is_unknown ? NULL : &pass->old.parts[part],
				&pass->new.parts[part]);

	if (error || !is_checked(pass, part) || !pass->model->host.filter)
		return error;
	error = fallback_remove(0);
	if (error && error != -EWOULDBLOCK)
		log_limited(
			"cannot remove the old chains from the mangle table: %s",
			strerror(-error));
	return error == -EWOULDBLOCK ? error : 0;
}

static int compare_prefixes(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct user_prefix));
}

/* New entries come first, so that each uid has its old marks or its new ones. */
int user_marks_change(struct pass *pass, enum part part)
{
	struct array *found = &pass->old.parts[part],
		     *wanted = &pass->new.parts[part];
	struct array_difference new = { wanted, found, user_entry_compare, 0,
					0 };
	struct array_difference old = { found, wanted, compare_prefixes, 0, 0 };
	const struct user_entry *entry;
	int error;

	if (!pass->new.parts[PART_DEFAULT_MARK].count)
		return 0;
	array_free(found);
	error = marking_list_users(found);
	array_sort(found, user_entry_compare);
	while (!error && (entry = array_next_missing(&new)))
		error = marking_change_user(entry, true);
	while (!error && (entry = array_next_missing(&old)))
		error = marking_change_user(entry, false);
	return error;
}

/* Programs that no daemon looks after would go on pinning sockets to an old default. */
int default_mark_change(struct pass *pass, enum part part)
{
	const uint32_t *net_id = array_next(&pass->new.parts[part], NULL);
	int error = net_id ? marking_set_default(*net_id) : marking_remove();

	if (error || !net_id || pass->reconciler->marks_sockets)
		return error;
	pass->reconciler->marks_sockets =
		marking_attach(pass->model->config->cgroup);
	return pass->reconciler->marks_sockets ? 0 : -EIO;
}
