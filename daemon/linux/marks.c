/* The incoming marks. Without nf_tables they are a chain of x_tables, which cannot mark replies. */
#include <string.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/kernel/kernel.h"
#include "daemon/linux/linux.h"
#include "daemon/linux/xtables.h"

static const struct xtables_chain chain = { "mangle", "INPUT",
					    "routectrl_mangle_INPUT" };

static void fill(struct xtables_table *table, int family, const void *marks)
{
	(void)family;
	for_each_item(const struct incoming_mark, mark,
		      (const struct array *)marks) {
		struct xt_mark_tginfo2 bits = { mark->mark, MARK_DAEMON };
		struct xtables_rule rule = { .target =
						     XTABLES_SET_MARK(&bits) };

		memcpy(rule.in, mark->interface, IF_NAMESIZE);
		xtables_append(table, 0, &rule);
	}
}

int marks_write(const struct array *old, const struct array *new)
{
	return filter_support() ? marks_write_nftables(old, new)
				: xtables_set_chain(&chain, 0, fill, new);
}

int fallback_remove(unsigned int milliseconds)
{
	int error = xtables_remove_chain(&chain, milliseconds);

	for (enum filter_table each = 0; !error && each < FILTER_TABLES; each++)
		if (filter_tables[each].has_fallback)
			error = filter_write_xtables(each, &(struct array){ 0 },
						     milliseconds);
	return error;
}
