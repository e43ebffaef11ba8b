/* The rules for what follows the default network and is not to leave by it: detours, and a dead family. */
#include "daemon/kernel/fwmark.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/model/reach.h"
#include "daemon/routing/rule.h"

void plan_exceptions(const struct model *model, struct array *rules,
		     const struct array *detours, struct planned_rule rule)
{
	uint32_t net_id = network_default(model);
	const struct fact *network = network_find(model, net_id);
	struct planned_rule refusal = rule;

	rule.lead = 2;
	for_each_item(const struct detour, each, detours) {
		rule.to = &each->to;
		rule.table = table_number(model, link_by_name(model, each->way),
					  TABLE_OF_INTERFACE);
		add_rule(model, rules, rule);
	}
	refusal.lead = 1;
	refusal.table = FIB_FIRST_CLOSURE_TABLE + net_id;
	if (network && !network->permission &&
	    network_has(model, net_id, FACT_REFUSED_FAMILY))
		add_rule(model, rules, refusal);
}

/* A tunnel's own packets are protected, and have no other family to fall back to. */
void plan_own_exceptions(const struct model *model, struct array *rules)
{
	struct array detours = reach_detours(model);

	plan_exceptions(model, rules, &detours,
			(struct planned_rule){ IMPLICIT_NETWORK, SENT_HERE,
					       .mark = network_default(model),
					       .mask = MARK_SELECTION |
						       MARK_PROTECTED });
	plan_exceptions(model, rules, &detours,
			(struct planned_rule){ VPN_FALLTHROUGH, SENT_HERE,
					       .mask = MARK_EXPLICIT |
						       MARK_PROTECTED });
	rules->failed |= detours.failed;
	array_free(&detours);
}
