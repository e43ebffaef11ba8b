#include "daemon/sharing/filter.h"

#include <netinet/in.h>

#include <linux/netfilter.h>

#include "daemon/kernel/nft/barrier.h"
#include "daemon/kernel/nft/batch.h"
#include "daemon/kernel/nft/rule.h"
#include "daemon/model/interface_set.h"
#include "daemon/model/networks.h"

#define CLAMP_CHAIN "clamp"
#define OPENING_CHAIN "opening"

/* Both come after a host's own, whose NAT and port forwards therefore win. */
static const struct nft_hook relay = { "relay", NF_INET_FORWARD, 300,
				       NFT_FILTERS };
static const struct nft_hook translate = { "translate", NF_INET_POST_ROUTING,
					   110, NFT_TRANSLATES };

static bool has_shares(void)
{
	return facts_count(state_of_kind(FACT_SHARE)) > 0;
}

static bool is_needed(void)
{
	return has_shares() || facts_count(state_of_kind(FACT_NAT));
}

static bool is_any(const struct fact *network)
{
	(void)network;
	return true;
}

/* Every forwarded packet runs these, so all else is in chains of its own. */
static void add_relay_rules(void)
{
	nft_rule(relay.chain);
	nft_if_tcp_syn(true);
	nft_then_jump(CLAMP_CHAIN);

	nft_rule(relay.chain);
	nft_if_known_flow();
	nft_then_accept();

	nft_rule(relay.chain);
	nft_then_jump(OPENING_CHAIN);
}

static void add_clamp(enum nft_field side, const struct array *downstreams)
{
	nft_rule(CLAMP_CHAIN);
	nft_if_in(side, downstreams);
	nft_then_clamp_mss();
}

/*
 * A segment of a connection that is not tracked belongs to one that had another uplink.
 * Any other packet without a flow would leave with the client's own address.
 */
static void refuse_strays(const struct array *downstreams)
{
	nft_rule(OPENING_CHAIN);
	nft_if_in(NFT_IN_NAME, downstreams);
	nft_if_no_flow();
	nft_then_drop();

	nft_rule(OPENING_CHAIN);
	nft_if_in(NFT_IN_NAME, downstreams);
	nft_if_tcp_syn(false);
	nft_then_reset();
}

static void accept_ipv6(enum nft_field side, const char *interface)
{
	nft_rule(OPENING_CHAIN);
	nft_if_family(AF_INET6);
	nft_if_name(side, interface);
	nft_then_accept();
}

/* Sharing has made the host forward, and that must not let it relay between uplinks. */
static void close_uplinks(void)
{
	struct array uplinks = interfaces_where(is_any);
	struct array asked = interfaces_in(state_of_kind(FACT_FORWARD));

	for_each_fact(translator, state_of_kind(FACT_TRANSLATOR)) {
		accept_ipv6(NFT_IN_NAME, translator->name);
		accept_ipv6(NFT_OUT_NAME, translator->name);
	}
	if (!nft_keys_are_empty(&uplinks)) {
		nft_accept_bridged(OPENING_CHAIN, &uplinks);
		nft_rule(OPENING_CHAIN);
		nft_if_in(NFT_IN_NAME, &uplinks);
		if (!nft_keys_are_empty(&asked))
			nft_unless_in(NFT_IN_NAME, &asked);
		nft_then_drop();
	}
	array_free(&asked);
	array_free(&uplinks);
}

static void add_openings(const struct array *downstreams)
{
	nft_rule(OPENING_CHAIN);
	nft_if_port_forward();
	nft_then_accept();

	nft_accept_bridged(OPENING_CHAIN, downstreams);
	nft_rule(OPENING_CHAIN);
	nft_if_in(NFT_OUT_NAME, downstreams);
	nft_then_drop();

	refuse_strays(downstreams);
	if (has_shares())
		close_uplinks();
}

/* As in Android, `nat` leaves IPv6 as it is. */
static void masquerade_pair(const char *from, const char *to)
{
	nft_rule(translate.chain);
	nft_if_family(AF_INET);
	nft_if_name(NFT_IN_NAME, from);
	nft_if_name(NFT_OUT_NAME, to);
	nft_then_masquerade();
}

static void add_masquerades(const struct array *downstreams)
{
	for_each_fact(share, state_of_kind(FACT_SHARE)) {
		nft_rule(translate.chain);
		nft_if_name(NFT_IN_NAME, share->interface);
		nft_unless_in(NFT_OUT_NAME, downstreams);
		nft_then_masquerade();
	}
	for_each_fact(nat, state_of_kind(FACT_NAT)) {
		const struct fact *translator =
			state_of_interface(FACT_TRANSLATOR, nat->name);

		masquerade_pair(nat->interface, nat->name);
		if (translator)
			masquerade_pair(nat->interface, translator->name);
	}
}

static void fill(bool locked)
{
	struct array downstreams = interfaces_in(state_of_kind(FACT_SHARE));

	(void)locked;
	for_each_fact(nat, state_of_kind(FACT_NAT))
		nft_keys_add_name(&downstreams, nat->interface);
	nft_add_hook(&relay);
	nft_add_hook(&translate);
	nft_add_chain(CLAMP_CHAIN);
	nft_add_chain(OPENING_CHAIN);
	add_relay_rules();
	add_clamp(NFT_IN_NAME, &downstreams);
	add_clamp(NFT_OUT_NAME, &downstreams);
	add_openings(&downstreams);
	add_masquerades(&downstreams);
	array_free(&downstreams);
}

static struct nft_barrier barrier = { .table = SHARING_TABLE,
				      .locked_table = SHARING_TABLE "_locked",
				      .fill = fill };

int sharing_filter_sync(void)
{
	return nft_barrier_sync(&barrier, is_needed());
}

bool sharing_filter_depends_on(struct changes changes)
{
	if (changes_have(changes, FACT_SHARE) ||
	    changes_have(changes, FACT_NAT))
		return true;
	return is_needed() && (changes_have(changes, FACT_INTERFACE) ||
			       changes_have(changes, FACT_FORWARD));
}
