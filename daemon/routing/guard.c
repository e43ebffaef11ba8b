/*
 * The guard is an egress filter that keeps a uid in its secure VPN, and out of others'
 * VPNs and of restricted networks. Routing rules cannot do that alone: others may
 * delete them, and IPv4 sends a bound socket's packets even if they have no route.
 */
#include <netinet/in.h>

#include <linux/netfilter.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/model/networks.h"
#include "daemon/routing/closure.h"
#include "daemon/routing/routing.h"

/* The mark of a flow that a socket opened through a secure VPN. */
#define FLOW_IN_TUNNEL MARK_PROTECTED

/* The chain that is being written, and how its rules end. */
struct checks {
	const struct model *model;
	struct array *table;
	const char *chain;
	uint8_t refusal;
};

#define REFUSE(checks, ...)                                 \
	RULE((checks)->table, (checks)->chain, __VA_ARGS__, \
	     ACTION((checks)->refusal))
#define PASS(checks, ...) \
	RULE((checks)->table, (checks)->chain, __VA_ARGS__, ACCEPT)

static bool needs_network(const struct fact *network)
{
	return network->permission == PERMISSION_NETWORK;
}

static bool needs_system(const struct fact *network)
{
	return network->permission == PERMISSION_SYSTEM;
}

static void guard_vpn(const struct checks *checks, const struct fact *vpn)
{
	const struct model *model = checks->model;

	/* What has chosen a secure VPN stays in it, also the kernel's own packets, such as resets. */
	if (network_is_secure(vpn))
		REFUSE(checks,
		       IF_BITS(MARK, MARK_SELECTION,
			       vpn->net_id | MARK_EXPLICIT),
		       UNLESS_IN(OUT_NAME, interfaces_of(model, vpn->net_id)));
	/* Others stay out, but anyone may answer what came in by the VPN. */
	REFUSE(checks, IF_IN(OUT_NAME, interfaces_of(model, vpn->net_id)),
	       UNLESS_IN(OWNER_UID, uids_of(model, vpn, PERMISSION_SYSTEM)),
	       UNLESS_BITS(MARK, MARK_PERMISSION, PERMISSION_SYSTEM),
	       UNLESS_BITS(MARK, MARK_NET_ID | MARK_INCOMING,
			   vpn->net_id | MARK_INCOMING));
}

static void restrict_to(const struct checks *checks, uint32_t permission,
			bool (*needs_it)(const struct fact *network))
{
	REFUSE(checks,
	       IF_IN(OUT_NAME, interfaces_where(checks->model, needs_it)),
	       UNLESS_BITS(MARK, permission, permission),
	       UNLESS_IN(OWNER_UID, uids_of(checks->model, NULL, permission)));
}

static void keep_users_in_vpn(const struct checks *checks,
			      const struct fact *vpn)
{
	struct array prefixes = ARRAY_OF(struct path);

	closure_of(checks->model, vpn->net_id, &prefixes);
	REFUSE(checks, IF_IN(OWNER_UID, uids_of(checks->model, vpn, 0)),
	       IF_IN(DESTINATION4, closure_ranges(&prefixes, AF_INET)));
	REFUSE(checks, IF_IN(OWNER_UID, uids_of(checks->model, vpn, 0)),
	       IF_IN(DESTINATION6, closure_ranges(&prefixes, AF_INET6)));
	array_free(&prefixes);
}

static void close_secure_vpns(const struct checks *checks)
{
	PASS(checks, IF_IN(OUT_NAME,
			   interfaces_where(checks->model, network_is_secure)));
	PASS(checks,
	     IF_IN(OWNER_UID, uids_of(checks->model, NULL, MARK_PROTECTED)));
	PASS(checks, IF_BITS(MARK, MARK_INCOMING, MARK_PROTECTED));
	/*
	 * An accepted connection has the incoming mark, and may go on. That mark does not
	 * let a VPN's user answer UDP in the clear, or connect the socket anew.
	 */
	PASS(checks, IF_BITS(MARK, MARK_INCOMING, MARK_INCOMING), IF_TCP,
	     UNLESS_BITS(TCP_FLAGS, TH_SYN | TH_ACK, TH_SYN));
	for_each_fact(network, checks->model, FACT_NETWORK)
		if (network_is_secure(network))
			keep_users_in_vpn(checks, network);
	/* A socket that its program has closed has no owner, and may still be sending. */
	PASS(checks, IF_OWNED);
	REFUSE(checks, IF_REPLY(false),
	       IF_BITS(FLOW_MARK, MARK_DAEMON, FLOW_IN_TUNNEL));
}

/* Such a VPN is no split tunnel. */
static bool closes_both_defaults(const struct model *model,
				 const struct fact *vpn)
{
	struct array prefixes = ARRAY_OF(struct path);
	bool closes[2] = { false, false };

	closure_of(model, vpn->net_id, &prefixes);
	for_each_item(const struct path, prefix, &prefixes)
		closes[prefix->family == AF_INET6] |=
			prefix_is_default(prefix) &&
			prefix->hop == HOP_PROHIBIT;
	array_free(&prefixes);
	return closes[0] && closes[1];
}

/* Its own queries then go through the VPN too. The last of these is nobody. */
static bool has_system_users(const struct model *model, const struct fact *vpn)
{
	return user_vpn(model, 1) == vpn && user_vpn(model, 999) == vpn &&
	       user_vpn(model, 65534) == vpn;
}

/* A cache on this host, such as systemd-resolved, would ask in the clear. */
static void keep_names_from_caches(const struct checks *checks,
				   const struct fact *vpn)
{
	static const uint8_t protocols[] = { IPPROTO_UDP, IPPROTO_TCP };
	const struct model *model = checks->model;

	if (!network_is_secure(vpn) || !closes_both_defaults(model, vpn) ||
	    has_system_users(model, vpn))
		return;
	for_each_item(const struct path, address, &model->host.listening)
		PASS(checks, IF_IS(OUT_INDEX, LOOPBACK_INDEX),
		     IF_IS(DESTINATION_PORT, DNS_PORT),
		     IF_DESTINATION(address));
	for (size_t i = 0; i < sizeof(protocols); i++)
		REFUSE(checks, IF_IS(OUT_INDEX, LOOPBACK_INDEX),
		       IF_IS(PROTOCOL, protocols[i]),
		       IF_IS(DESTINATION_PORT, DNS_PORT),
		       IF_IN(OWNER_UID, uids_of(model, vpn, 0)),
		       UNLESS_IN(OWNER_UID,
				 uids_of(model, NULL, MARK_PROTECTED)));
}

static void add_checks(const struct checks *checks)
{
	for_each_fact(network, checks->model, FACT_NETWORK)
		keep_names_from_caches(checks, network);
	PASS(checks, IF_IS(OUT_INDEX, LOOPBACK_INDEX));
	for_each_fact(network, checks->model, FACT_NETWORK)
		if (network_is_vpn(network))
			guard_vpn(checks, network);
	restrict_to(checks, PERMISSION_NETWORK, needs_network);
	restrict_to(checks, PERMISSION_SYSTEM, needs_system);
	if (has_secure_vpn(checks->model))
		close_secure_vpns(checks);
}

static bool is_needed(const struct model *model)
{
	for_each_fact(network, model, FACT_NETWORK)
		if (network_is_secure(network) ||
		    ((network_is_vpn(network) || network->permission) &&
		     network_has(model, network->net_id, FACT_INTERFACE)))
			return true;
	return false;
}

void plan_guard(const struct model *model, struct array *table)
{
	if (!is_needed(model))
		return;
	/* Only the last hook knows the interface for sure. */
	filter_hook(table, "leave", NF_INET_POST_ROUTING, 300, HOOK_FILTERS);
	add_checks(&(struct checks){ model, table, "leave", OP_DROP });

	/*
	 * A tunnel in the kernel wraps a packet and sends it again, still with its socket.
	 * The mark tells the guard that it has passed once.
	 */
	filter_hook(table, "tunnel", NF_INET_POST_ROUTING, 301, HOOK_FILTERS);
	RULE(table, "tunnel",
	     IF_IN(OUT_NAME, interfaces_where(model, network_is_secure)),
	     IF_OWNED, IF_BITS(FLOW_MARK, MARK_DAEMON, 0),
	     SET_BITS(FLOW_MARK, MARK_DAEMON, FLOW_IN_TUNNEL));
	RULE(table, "tunnel",
	     IF_IN(OUT_NAME, interfaces_where(model, network_is_vpn)),
	     SET_BITS(MARK, MARK_DAEMON, MARK_PROTECTED | PERMISSION_SYSTEM));

	/* The last hook cannot send a reset. This makes connect() fail at once, where it would wait in vain. */
	array_add(table, &(struct term){ .op = OP_END_OF_LOCKED });
	filter_hook(table, "send", NF_INET_LOCAL_OUT, 300, HOOK_FILTERS);
	filter_chain(table, "opening");
	RULE(table, "send", IF_TCP_OPENING, JUMP("opening"));
	add_checks(&(struct checks){ model, table, "opening", OP_RESET });
}
