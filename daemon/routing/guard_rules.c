/* What the guard of guard.h lets through, and what it refuses. */
#include <sys/socket.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/kernel/nft/rule.h"
#include "daemon/model/interface_set.h"
#include "daemon/model/networks.h"
#include "daemon/model/uid_set.h"
#include "daemon/routing/closure.h"
#include "daemon/routing/guard.h"

/* The mark of a flow that a socket opened through a secure VPN. */
#define FLOW_IN_TUNNEL MARK_PROTECTED

/* The chain that is being written, and how its rules end. */
struct checks {
	const char *chain;
	void (*refuse)(void);
};

static bool is_secure(const struct fact *network)
{
	return network->type == NETWORK_SECURE_VPN;
}

static bool needs_network(const struct fact *network)
{
	return network->permission == PERMISSION_NETWORK;
}

static bool needs_system(const struct fact *network)
{
	return network->permission == PERMISSION_SYSTEM;
}

static struct array interfaces_of(const struct fact *network)
{
	return interfaces_in(state_of_network(FACT_INTERFACE, network->net_id));
}

/* This holds for the kernel's own packets too, such as resets. */
static void keep_chosen_in_vpn(const struct checks *checks,
			       const struct fact *vpn)
{
	struct array tunnels = interfaces_of(vpn);

	nft_rule(checks->chain);
	nft_if_bits(NFT_MARK, MARK_SELECTION, vpn->net_id | MARK_EXPLICIT);
	if (!nft_keys_are_empty(&tunnels))
		nft_unless_in(NFT_OUT_NAME, &tunnels);
	checks->refuse();
	array_free(&tunnels);
}

/* Anyone may answer what came in by the VPN. */
static void keep_others_out_of_vpn(const struct checks *checks,
				   const struct fact *vpn)
{
	struct array tunnels = interfaces_of(vpn);
	struct array allowed = uid_set_of(vpn, PERMISSION_SYSTEM);

	if (!nft_keys_are_empty(&tunnels)) {
		nft_rule(checks->chain);
		nft_if_in(NFT_OUT_NAME, &tunnels);
		nft_unless_in(NFT_OWNER, &allowed);
		nft_unless_bits(NFT_MARK, MARK_PERMISSION, PERMISSION_SYSTEM);
		nft_unless_bits(NFT_MARK, MARK_NET_ID | MARK_INCOMING,
				vpn->net_id | MARK_INCOMING);
		checks->refuse();
	}
	array_free(&allowed);
	array_free(&tunnels);
}

static void restrict_to(const struct checks *checks, uint32_t permission,
			bool (*needs_it)(const struct fact *network))
{
	struct array interfaces = interfaces_where(needs_it);
	struct array holders = uid_set_of(NULL, permission);

	if (!nft_keys_are_empty(&interfaces)) {
		nft_rule(checks->chain);
		nft_if_in(NFT_OUT_NAME, &interfaces);
		nft_unless_bits(NFT_MARK, permission, permission);
		nft_unless_in(NFT_OWNER, &holders);
		checks->refuse();
	}
	array_free(&holders);
	array_free(&interfaces);
}

static void accept_if_in(const char *chain, enum nft_field field,
			 struct array keys)
{
	if (!nft_keys_are_empty(&keys)) {
		nft_rule(chain);
		nft_if_in(field, &keys);
		nft_then_accept();
	}
	array_free(&keys);
}

/*
 * An accepted connection has the incoming mark, and may go on. That mark does not
 * let a VPN's user answer UDP in the clear, or connect the socket anew.
 */
static void accept_what_passes_vpns(const char *chain)
{
	accept_if_in(chain, NFT_OUT_NAME, interfaces_where(is_secure));
	accept_if_in(chain, NFT_OWNER, uid_set_of(NULL, MARK_PROTECTED));

	nft_rule(chain);
	nft_if_bits(NFT_MARK, MARK_INCOMING, MARK_PROTECTED);
	nft_then_accept();

	nft_rule(chain);
	nft_if_bits(NFT_MARK, MARK_INCOMING, MARK_INCOMING);
	nft_if_tcp_opening(false);
	nft_then_accept();
}

static void close_family(const struct checks *checks, const struct array *users,
			 const struct array *prefixes, int family)
{
	struct array closed = ARRAY_OF(struct nft_key);

	closure_ranges(prefixes, family, &closed);
	if (!nft_keys_are_empty(users) && !nft_keys_are_empty(&closed)) {
		nft_rule(checks->chain);
		nft_if_in(NFT_OWNER, users);
		nft_if_in(family == AF_INET ? NFT_IPV4_DESTINATION
					    : NFT_IPV6_DESTINATION,
			  &closed);
		checks->refuse();
	}
	array_free(&closed);
}

static void keep_users_in_vpn(const struct checks *checks,
			      const struct fact *vpn)
{
	struct array prefixes = ARRAY_OF(struct path);
	struct array users = uid_set_of(vpn, 0);

	closure_of(vpn->net_id, &prefixes);
	close_family(checks, &users, &prefixes, AF_INET);
	close_family(checks, &users, &prefixes, AF_INET6);
	array_free(&users);
	array_free(&prefixes);
}

/* A socket that its program has closed has no owner, and may still be sending. */
static void keep_orphans_in_vpn(const struct checks *checks)
{
	nft_rule(checks->chain);
	nft_if_owned();
	nft_then_accept();

	nft_rule(checks->chain);
	nft_if_reply(false);
	nft_if_bits(NFT_FLOW_MARK, MARK_DAEMON, FLOW_IN_TUNNEL);
	checks->refuse();
}

static bool has_secure_vpn(void)
{
	for_each_fact(network, state_of_kind(FACT_NETWORK))
		if (is_secure(network))
			return true;
	return false;
}

void guard_add_checks(const char *chain, void (*refuse)(void))
{
	struct checks checks = { chain, refuse };

	nft_rule(chain);
	nft_if_loopback(NFT_OUT_NAME);
	nft_then_accept();
	for_each_fact(network, state_of_kind(FACT_NETWORK)) {
		if (is_secure(network))
			keep_chosen_in_vpn(&checks, network);
		if (network_is_vpn(network))
			keep_others_out_of_vpn(&checks, network);
	}
	restrict_to(&checks, PERMISSION_NETWORK, needs_network);
	restrict_to(&checks, PERMISSION_SYSTEM, needs_system);
	if (!has_secure_vpn())
		return;
	accept_what_passes_vpns(chain);
	for_each_fact(network, state_of_kind(FACT_NETWORK))
		if (is_secure(network))
			keep_users_in_vpn(&checks, network);
	keep_orphans_in_vpn(&checks);
}

/*
 * A tunnel in the kernel wraps a packet and sends it again, still with its socket.
 * The mark tells the guard that it has passed once.
 */
void guard_add_tunnel_marks(const char *chain)
{
	struct array secure = interfaces_where(is_secure);
	struct array all = interfaces_where(network_is_vpn);

	if (!nft_keys_are_empty(&secure)) {
		nft_rule(chain);
		nft_if_in(NFT_OUT_NAME, &secure);
		nft_if_owned();
		nft_if_bits(NFT_FLOW_MARK, MARK_DAEMON, 0);
		nft_then_set_bits(NFT_FLOW_MARK, MARK_DAEMON, FLOW_IN_TUNNEL);
	}
	if (!nft_keys_are_empty(&all)) {
		nft_rule(chain);
		nft_if_in(NFT_OUT_NAME, &all);
		nft_then_set_bits(NFT_MARK, MARK_DAEMON,
				  MARK_PROTECTED | PERMISSION_SYSTEM);
	}
	array_free(&all);
	array_free(&secure);
}

bool guard_is_needed(void)
{
	for_each_fact(network, state_of_kind(FACT_NETWORK))
		if (is_secure(network) ||
		    ((network_is_vpn(network) || network->permission) &&
		     network_has(network->net_id, FACT_INTERFACE)))
			return true;
	return false;
}
