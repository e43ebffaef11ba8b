#include "daemon/resolver/stamps.h"

#include <netinet/in.h>

#include <linux/netfilter.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/kernel/nft/batch.h"
#include "daemon/kernel/nft/rule.h"
#include "daemon/kernel/nft/support.h"
#include "daemon/model/networks.h"
#include "daemon/model/outlets.h"
#include "daemon/model/uid_set.h"
#include "daemon/resolver/listeners.h"

#define JUDGE "judge"
#define ALL_BUT_NET_ID (MARK_DAEMON & ~MARK_NET_ID)

_Static_assert(QUERY_STAMP_MASK == ALL_BUT_NET_ID,
	       "a stamp replaces the rest of the mark");

/* After NAT, which may send other queries here, and after the guard. */
static const struct nft_hook sent = { "send", NF_INET_LOCAL_OUT, 320,
				      NFT_FILTERS };

/* After the incoming marks have been set. */
static const struct nft_hook delivered = { "deliver", NF_INET_LOCAL_IN, 320,
					   NFT_FILTERS };

static void catch_queries(const struct path *address)
{
	nft_rule(sent.chain);
	nft_if_loopback(NFT_OUT_NAME);
	nft_if_destination(address->family, address->destination);
	nft_if_port(DNS_PORT);
	nft_then_jump(JUDGE);
}

/* The rule before has set the stamp, if it matched. */
static void end_if_stamped(void)
{
	nft_rule(JUDGE);
	nft_if_bits(NFT_MARK, QUERY_STAMP_MASK, QUERY_STAMP);
	nft_then_accept();
}

/* A bypassable VPN without servers leaves its users' names to the default network. */
static bool takes_names(const struct fact *vpn)
{
	return vpn->type == NETWORK_SECURE_VPN ||
	       network_has(vpn->net_id, FACT_NAME_SERVER);
}

/* `spared`, unless it is NULL, has uids that the rule is not for. */
static void stamp_users(const struct fact *vpn, uint32_t mask, uint32_t value,
			const struct array *spared)
{
	struct array users = uid_set_of(vpn, 0);

	if (!nft_keys_are_empty(&users)) {
		nft_rule(JUDGE);
		nft_if_bits(NFT_MARK, mask, value);
		nft_if_in(NFT_OWNER, &users);
		if (spared)
			nft_unless_in(NFT_OWNER, spared);
		nft_then_set_bits(NFT_MARK, MARK_DAEMON,
				  QUERY_STAMP | vpn->net_id);
		end_if_stamped();
	}
	array_free(&users);
}

/* Any uid can get a protected mark, with a socket that it accepts and connects anew. */
static void stamp_secure_users(const struct fact *vpn)
{
	struct array protectors = uid_set_of(NULL, MARK_PROTECTED);

	stamp_users(vpn, MARK_PROTECTED, 0, NULL);
	stamp_users(vpn, MARK_PROTECTED, MARK_PROTECTED, &protectors);
	array_free(&protectors);
}

static void refuse_without(uint32_t permission, uint32_t mask, uint32_t value)
{
	nft_rule(JUDGE);
	nft_if_bits(NFT_MARK, mask, value);
	nft_unless_bits(NFT_MARK, permission, permission);
	nft_then_accept();
}

static void judge_selection(const struct fact *network)
{
	uint32_t selected = network->net_id | MARK_EXPLICIT;

	if (network_is_vpn(network)) {
		stamp_users(network, MARK_SELECTION, selected, NULL);
		refuse_without(PERMISSION_SYSTEM, MARK_SELECTION, selected);
	} else if (network->permission) {
		refuse_without(network->permission, MARK_SELECTION, selected);
		if (network->net_id == network_default())
			refuse_without(network->permission, MARK_EXPLICIT, 0);
	}
}

/*
 * These follow the routing rules, with one difference. A socket that is only pinned
 * asks today's default, as that is where its program will connect next.
 */
static void add_judgement(void)
{
	/* A stamp that comes with the socket counts for nothing. */
	nft_rule(JUDGE);
	nft_if_bits(NFT_MARK, QUERY_STAMP_MASK, QUERY_STAMP);
	nft_then_set_bits(NFT_MARK, MARK_DAEMON, 0);
	for_each_fact(vpn, state_of_kind(FACT_NETWORK))
		if (vpn->type == NETWORK_SECURE_VPN)
			stamp_secure_users(vpn);
	for_each_fact(vpn, state_of_kind(FACT_NETWORK))
		if (vpn->type == NETWORK_BYPASSABLE_VPN && takes_names(vpn))
			stamp_users(vpn, MARK_PROTECTED | MARK_EXPLICIT, 0,
				    NULL);
	for_each_fact(network, state_of_kind(FACT_NETWORK))
		judge_selection(network);

	nft_rule(JUDGE);
	nft_if_bits(NFT_MARK, MARK_EXPLICIT, 0);
	nft_then_set_bits(NFT_MARK, MARK_NET_ID, 0);

	nft_rule(JUDGE);
	nft_then_set_bits(NFT_MARK, QUERY_STAMP_MASK, QUERY_STAMP);
}

/* A client asks the network that its packets are forwarded to. */
static void stamp_clients(const char *interface,
			  const struct listeners *listeners)
{
	uint32_t net_id = outlets_network(interface);

	for (size_t i = 0; net_id != NET_ID_UNSET && i < listeners->count;
	     i++) {
		const struct path *address = &listeners->addresses[i];

		nft_rule(delivered.chain);
		nft_if_name(NFT_IN_NAME, interface);
		nft_if_destination(address->family, address->destination);
		nft_if_port(DNS_PORT);
		nft_then_set_bits(NFT_MARK, MARK_DAEMON, QUERY_STAMP | net_id);
	}
}

int stamps_sync(void)
{
	const struct listeners *listeners = listeners_open();

	if (!nft_is_usable())
		return 0;
	nft_begin();
	nft_use_table(STAMPS_TABLE);
	nft_remove_table();
	if (listeners->count) {
		nft_add_table(false);
		nft_add_hook(&sent);
		nft_add_chain(JUDGE);
		for (size_t i = 0; i < listeners->count; i++)
			catch_queries(&listeners->addresses[i]);
		add_judgement();
		if (facts_count(state_of_kind(FACT_SHARE)))
			nft_add_hook(&delivered);
		for_each_fact(share, state_of_kind(FACT_SHARE))
			stamp_clients(share->interface, listeners);
	}
	return nft_commit();
}

static bool shapes_stamps(const struct fact *fact)
{
	const struct fact *network = network_find(fact->net_id);

	switch (fact->kind) {
	case FACT_NETWORK:
		return network_is_vpn(fact) || fact->permission;
	case FACT_DEFAULT:
		return network && network->permission;
	case FACT_NAME_SERVER:
		return network_is_vpn(network);
	default:
		return fact->kind == FACT_USERS || fact->kind == FACT_PROTECT ||
		       fact->kind == FACT_USER_PERMISSION;
	}
}

static bool shapes_clients_stamps(struct changes changes)
{
	if (changes_have(changes, FACT_SHARE))
		return true;
	return facts_count(state_of_kind(FACT_SHARE)) &&
	       (changes_have(changes, FACT_DEFAULT) ||
		changes_have(changes, FACT_FORWARD) ||
		changes_have(changes, FACT_INTERFACE));
}

bool stamps_depend_on(struct changes changes)
{
	if (shapes_clients_stamps(changes))
		return true;
	for (size_t i = 0; listeners_open()->count && i < changes.count; i++)
		if (shapes_stamps(&changes.items[i].fact))
			return true;
	return false;
}

uint32_t stamps_vpn_of(uint32_t uid)
{
	const struct fact *vpn = user_vpn(uid);

	return vpn && takes_names(vpn) ? vpn->net_id : NET_ID_UNSET;
}
