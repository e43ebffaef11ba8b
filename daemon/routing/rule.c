#include "daemon/routing/rule.h"

#include <string.h>
#include <sys/param.h>

#include <linux/fib_rules.h>

/* In a guest, the rules for traffic that has chosen no network come after the host's own. */
static const uint32_t guest_priorities[][2] = {
	{ IMPLICIT_NETWORK, 32820 }, { OWN_ADDRESS, 32850 },
	{ BYPASSABLE_VPN, 32880 },   { VPN_FALLTHROUGH, 32910 },
	{ DEFAULT_NETWORK, 32940 },
};

/*
 * The kernel tries rules of one priority in the order of their making. So rules
 * that compete for a packet get a rank, which is added to their priority.
 */
#define LAST_RANK 499
#define LAST_GUEST_RANK 27

static void set_name(char *to, const char *name)
{
	if (name)
		memcpy(to, name, strlen(name) + 1);
}

static uint32_t priority_of(const struct model *model,
			    const struct planned_rule *planned)
{
	uint32_t priority = planned->priority;

	for (size_t i = 0;
	     i < sizeof(guest_priorities) / sizeof(*guest_priorities); i++)
		if (!model->config->exclusive &&
		    priority == guest_priorities[i][0])
			priority = guest_priorities[i][1];
	return priority - planned->lead +
	       (uint32_t)MIN(planned->rank, priority > PAST_MAIN
						    ? LAST_GUEST_RANK
						    : LAST_RANK);
}

void add_rule(const struct model *model, struct array *rules,
	      struct planned_rule planned)
{
	const struct path *address = planned.to ? planned.to : planned.from;
	struct fib_rule rule = { .priority = priority_of(model, &planned),
				 .action = planned.action,
				 .table = planned.table,
				 .target = planned.target,
				 .mark = planned.mark,
				 .mask = planned.mask,
				 .skips_default = planned.skips_default,
				 .protocol = planned.protocol,
				 .skipped_group = planned.skipped_group };

	if (rule.table)
		rule.action = FR_ACT_TO_TBL;
	if (address) {
		rule.address_family = address->family;
		rule.is_destination = planned.to != NULL;
		memcpy(rule.address, address->destination,
		       sizeof(rule.address));
	}
	if (planned.uids) {
		rule.by_uid = true;
		rule.uids = *planned.uids;
	}
	set_name(rule.iif, planned.iif);
	set_name(rule.oif, planned.oif);
	array_add(rules, &rule);
}
