#include "daemon/sharing/commands.h"

#include <errno.h>
#include <string.h>

#include "daemon/kernel/nft/support.h"
#include "daemon/model/commit.h"
#include "daemon/model/networks.h"

int share_add(const char *interface, const char *origin)
{
	struct fact share = { .kind = FACT_SHARE };
	int error;

	if (!nft_is_usable())
		return -EOPNOTSUPP;
	if (!fact_set_interface(share.interface, interface) ||
	    !strcmp(interface, "lo"))
		return -EINVAL;
	fact_set_name(&share, origin);
	error = network_expect_interface(NET_ID_LOCAL, interface);
	if (error || state_has(&share))
		return error;
	state_remove_all(FACT_SHARE, NET_ID_UNSET, interface);
	state_add(&share);
	return 0;
}

int share_remove(const char *interface)
{
	if (!state_of_interface(FACT_SHARE, interface))
		return -ENOENT;
	return network_remove_interface(NET_ID_LOCAL, interface);
}

static void commit_share(struct call *call, int error)
{
	error = model_commit(call, error);
	if (error == -EWOULDBLOCK)
		call_postpone(call);
	else
		call_finish(call, "Sharing", error);
}

static void add(struct call *call)
{
	model_begin();
	commit_share(call, share_add(call->words[2], BY_COMMAND));
}

static void remove_share(struct call *call)
{
	model_begin();
	commit_share(call, share_remove(call->words[2]));
}

/* The errors are netd's. */
static int change_nat(const char *from, const char *to, bool enable)
{
	struct fact nat = { .kind = FACT_NAT };

	if (!fact_set_interface(nat.interface, from) ||
	    !fact_set_interface(nat.name, to))
		return -ENODEV;
	if (enable && !strcmp(from, to))
		return -EINVAL;
	if (enable && !nft_is_usable())
		return -EOPNOTSUPP;
	state_set(&nat, enable);
	return 0;
}

/* Android sends a count and the subnets too, which netd does not read either. */
static void enable_or_disable(struct call *call)
{
	bool enable = !strcmp(call->words[1], "enable");
	int error;

	model_begin();
	error = model_commit(
		call, change_nat(call->words[2], call->words[3], enable));
	if (error)
		call_finish(call, "Nat operation", error);
	else
		call_reply(call, REPLY_OK, "Nat operation succeeded");
}

const struct handler sharing_handlers[] = {
	{ "share add", add },
	{ "share remove", remove_share },
	{ "nat enable", enable_or_disable },
	{ "nat disable", enable_or_disable },
	{ 0 },
};
