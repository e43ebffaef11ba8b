/* The feature that shares the uplinks with a LAN, and does `nat`. */
#include <errno.h>
#include <string.h>

#include "base/net_id.h"
#include "daemon/core/daemon.h"
#include "daemon/model/networks.h"
#include "daemon/model/reach.h"
#include "daemon/sharing/nat.h"

static struct result add(struct model *model, const struct call *call)
{
	return (struct result){ "Sharing",
				.error = network_share(model, call->words[2],
						       BY_COMMAND) };
}

static struct result remove_share(struct model *model, const struct call *call)
{
	if (!fact_of_interface(model, FACT_SHARE, call->words[2]))
		return (struct result){ "Sharing", .error = -ENOENT };
	return (struct result){ "Sharing",
				.error = network_remove_interface(
					model, NET_ID_LOCAL, call->words[2]) };
}

/* The errors are netd's. Android sends a count and the subnets too, which netd does not read either. */
static struct result change_nat(struct model *model, const struct call *call)
{
	struct result result = { "Nat operation", .names_success = true };
	bool enable = !strcmp(call->words[1], "enable");
	struct fact nat = { .kind = FACT_NAT };

	if (!fact_set_interface(nat.interface, call->words[2]) ||
	    !fact_set_interface(nat.name, call->words[3]))
		result.error = -ENODEV;
	else if (enable && !strcmp(nat.interface, nat.name))
		result.error = -EINVAL;
	else if (enable && !model->host.filter)
		result.error = -EOPNOTSUPP;
	else
		fact_set(model, &nat, enable);
	return result;
}

static void describe(const struct daemon *daemon, struct call *call)
{
	for_each_fact(share, &daemon->model, FACT_SHARE)
		call_reply(call, REPLY_ROW, "sharing %s %u", share->interface,
			   reach_network(&daemon->model, share->interface));
}

static const struct handler handlers[] = {
	{ "share add", .change = add },
	{ "share remove", .change = remove_share },
	{ "nat", .change = change_nat },
	{ 0 },
};

const struct feature sharing_feature = { .handlers = { handlers },
					 .plan = plan_nat,
					 .describe = describe };
