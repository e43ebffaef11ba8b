#include "daemon/traffic/refusals.h"

#include <string.h>

#include <linux/netfilter.h>

#include "daemon/kernel/nft/batch.h"
#include "daemon/kernel/nft/rule.h"
#include "daemon/kernel/nft/support.h"
#include "daemon/kernel/nft/watch.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"
#include "daemon/traffic/interfaces.h"

#define TABLE "netutils_quota"
#define RETRY_MS 5000

static const struct nft_hook sent = { "send", NF_INET_LOCAL_OUT, 310,
				      NFT_FILTERS };
static const struct nft_hook relayed = { "relay", NF_INET_FORWARD, 310,
					 NFT_FILTERS };

static const struct maps *maps;
static bool may_have_table;

static void list_spent(struct array *names)
{
	const struct shared *shared = maps->shared;

	for (uint32_t slot = 1; shared && slot <= shared->last_slot; slot++)
		if (interface_is_closed(maps, slot))
			nft_keys_add_name(names, shared->interfaces[slot].name);
}

static void add_resets(const struct nft_hook *hook, const struct array *spent)
{
	nft_add_hook(hook);
	nft_rule(hook->chain);
	nft_if_in(NFT_OUT_NAME, spent);
	nft_if_tcp_opening(true);
	nft_then_reset();
}

/* A local sender of anything else gets EPERM from the drop. */
static int write_table(const struct array *spent)
{
	nft_begin();
	nft_use_table(TABLE);
	nft_remove_table();
	if (spent->count) {
		nft_add_table(false);
		add_resets(&sent, spent);
		add_resets(&relayed, spent);
		nft_rule(relayed.chain);
		nft_if_in(NFT_OUT_NAME, spent);
		nft_then_prohibit();
	}
	return nft_commit();
}

static void on_retry(struct timer *timer)
{
	(void)timer;
	refusals_sync();
}

void refusals_sync(void)
{
	static struct timer retry = { .expired = on_retry };
	struct array spent = ARRAY_OF(struct nft_key);
	int error;

	if (!nft_is_usable())
		return;
	list_spent(&spent);
	error = write_table(&spent);
	may_have_table = error || spent.count;
	array_free(&spent);
	if (!error)
		return;
	log_limited("cannot set the nf_tables table " TABLE ": %s",
		    strerror(-error));
	timer_start(&retry, RETRY_MS);
}

void refusals_change(void)
{
	if (may_have_table)
		refusals_sync();
}

int refusals_start(const struct maps *in_use)
{
	static struct nft_watch watch = { .table = TABLE,
					  .changed = refusals_sync };
	int error = nft_is_usable() ? nft_watch_table(&watch) : 0;

	maps = in_use;
	if (!error)
		refusals_sync();
	return error;
}
