#include "daemon/translation/filter.h"

#include <netinet/in.h>

#include <linux/netfilter.h>

#include "daemon/kernel/nft/barrier.h"
#include "daemon/kernel/nft/batch.h"
#include "daemon/kernel/nft/rule.h"
#include "daemon/kernel/sysctl.h"
#include "daemon/model/interface_set.h"
#include "daemon/model/outlets.h"

#define IPV6_CHAIN "ipv6"

static const struct nft_hook relay = { "relay", NF_INET_FORWARD, 290,
				       NFT_FILTERS };

static bool is_needed(void)
{
	return facts_count(state_of_kind(FACT_TRANSLATOR)) > 0;
}

static void tie(enum nft_field own_side, enum nft_field other_side,
		const struct fact *translator)
{
	nft_rule(IPV6_CHAIN);
	nft_if_name(own_side, translator->name);
	nft_if_name(other_side, translator->interface);
	nft_then_accept();
}

static void drop_by(enum nft_field side, const char *name)
{
	nft_rule(IPV6_CHAIN);
	nft_if_name(side, name);
	nft_then_drop();
}

static bool host_forwards(void)
{
	static const struct fact was_off = { .kind = FACT_FORWARDING_WAS_OFF,
					     .name = "ipv6" };
	int on = 0;

	sysctl_get("ipv6/conf/*/forwarding", "all", &on);
	return on && !state_has(&was_off);
}

static void close_networks(void)
{
	static const enum nft_field sides[] = { NFT_IN_NAME, NFT_OUT_NAME };
	struct array members = interfaces_in(state_of_kind(FACT_INTERFACE));

	nft_accept_bridged(IPV6_CHAIN, &members);
	for (size_t i = 0; i < 2 && !nft_keys_are_empty(&members); i++) {
		nft_rule(IPV6_CHAIN);
		nft_if_in(sides[i], &members);
		nft_then_drop();
	}
	array_free(&members);
}

static void fill(bool locked)
{
	(void)locked;
	nft_add_hook(&relay);
	nft_add_chain(IPV6_CHAIN);
	nft_rule(relay.chain);
	nft_if_family(AF_INET6);
	nft_then_jump(IPV6_CHAIN);
	for_each_fact(translator, state_of_kind(FACT_TRANSLATOR)) {
		tie(NFT_IN_NAME, NFT_OUT_NAME, translator);
		tie(NFT_OUT_NAME, NFT_IN_NAME, translator);
		drop_by(NFT_IN_NAME, translator->name);
		drop_by(NFT_OUT_NAME, translator->name);
	}
	if (!forwarding_is_asked_for() && !host_forwards())
		close_networks();
}

static struct nft_barrier barrier = { .table = TRANSLATION_TABLE,
				      .locked_table =
					      TRANSLATION_TABLE "_locked",
				      .fill = fill };

int translation_filter_sync(void)
{
	return nft_barrier_sync(&barrier, is_needed());
}

bool translation_filter_stands(void)
{
	return barrier.stands;
}

bool translation_filter_depends_on(struct changes changes)
{
	if (changes_have(changes, FACT_TRANSLATOR))
		return true;
	return is_needed() && (changes_have(changes, FACT_INTERFACE) ||
			       changes_have(changes, FACT_REQUESTER));
}
