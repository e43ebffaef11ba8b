/* The NAT, for each row of the table of daemon/model/reach.h that has any. */
#include "daemon/sharing/nat.h"

#include <netinet/in.h>

#include <linux/netfilter.h>

#include "daemon/model/reach.h"

void plan_nat(const struct model *model, struct plan *plan)
{
	struct array *table = &plan->parts[FILTER_SHARE], rows;

	if (!facts_count(model, FACT_SHARE) && !facts_count(model, FACT_NAT))
		return;
	/* This comes after a host's own NAT, which therefore wins. */
	filter_hook(table, "translate", NF_INET_POST_ROUTING, 110,
		    HOOK_TRANSLATES);
	rows = reach_table(model);
	for_each_item(const struct reach, row, &rows) {
		if (row->is_shared)
			RULE(table, "translate", IF_NAME(IN_NAME, row->from),
			     IF_IN(OUT_NAME, set_of_names(&row->ways)),
			     ACTION(OP_MASQUERADE));
		for_each_item(const struct detour, each, &row->detours)
			RULE(table, "translate", IF_NAME(IN_NAME, row->from),
			     IF_NAME(OUT_NAME, each->way),
			     IF_DESTINATION(&each->to), ACTION(OP_MASQUERADE));
		/* As in Android, `nat` leaves IPv6 as it is. */
		RULE(table, "translate", IF_IS(FAMILY, NFPROTO_IPV4),
		     IF_NAME(IN_NAME, row->from),
		     IF_IN(OUT_NAME, set_of_names(&row->nat_ways)),
		     ACTION(OP_MASQUERADE));
	}
	table->failed |= rows.failed;
	reach_table_free(&rows);
}
