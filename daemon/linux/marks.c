/* The incoming marks. Without nf_tables they are a chain of x_tables, which cannot mark replies. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include <linux/netfilter/xt_mark.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/kernel/kernel.h"
#include "daemon/linux/linux.h"
#include "daemon/linux/xtables.h"

#define MARK_TARGET_REVISION 2

static const struct xtables_chain chain = { "mangle", "INPUT",
					    "routectrl_mangle_INPUT" };

static int set_chains(const struct xtables_rule *rules, size_t count)
{
	int error = xtables_lock(0);

	if (error)
		return error;
	error = xtables_set_chain(&chain, AF_INET, rules, count);
	if (!error)
		error = xtables_set_chain(&chain, AF_INET6, rules, count);
	xtables_unlock();
	return error;
}

static int write_xtables(const struct array *marks)
{
	struct xtables_rule *rules = calloc(marks->count + 1, sizeof(*rules));
	struct xt_mark_tginfo2 *targets =
		calloc(marks->count + 1, sizeof(*targets));
	int error = rules && targets ? 0 : -ENOMEM;

	for (size_t i = 0; !error && i < marks->count; i++) {
		const struct incoming_mark *mark = array_at(marks, i);

		memcpy(rules[i].in, mark->interface, IF_NAMESIZE);
		targets[i] =
			(struct xt_mark_tginfo2){ mark->mark, MARK_DAEMON };
		rules[i].target = (struct xtables_extension){
			"MARK", MARK_TARGET_REVISION, &targets[i],
			sizeof(*targets)
		};
	}
	if (!error)
		error = set_chains(rules, marks->count);
	free(rules);
	free(targets);
	return error;
}

int marks_write(const struct array *old, const struct array *new)
{
	return filter_support() ? marks_write_nftables(old, new)
				: write_xtables(new);
}

int marks_remove_chain(unsigned int wait_milliseconds)
{
	return xtables_remove_chain(&chain, wait_milliseconds);
}
