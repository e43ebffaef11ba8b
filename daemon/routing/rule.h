/* A routing rule as the plan writes it, and its priority. */
#ifndef DAEMON_ROUTING_RULE_H
#define DAEMON_ROUTING_RULE_H

#include "daemon/model/model.h"

/* Those of Android 9 to 11, which vendor rules at 11999 and 25000 assume. */
enum priority {
	SYSTEM_OVERRIDES_VPN = 10000,
	/* Root and the kernel bypass a VPN when they are bound to an interface. */
	ROOT_OVERRIDES_VPN = 10500,
	/* Not Android's. It routes a translator's IPv6 between its two interfaces. */
	TRANSLATED = 10800,
	VPN_TO_LOCAL = 11000,
	SECURE_VPN = 12000,
	/* Not Android's. It keeps a secure VPN closed when the kernel drops its routes. */
	CLOSED_VPN = FIB_PRIORITY_CLOSED_VPN,
	EXPLICIT_NETWORK = 13000,
	OUTPUT_INTERFACE = 14000,
	LEGACY_SYSTEM = 15000,
	LEGACY_NETWORK = 16000,
	LOCAL_NETWORK = 17000,
	/* Not Android's. It routes a reply by the network of its request. */
	REPLY = 17500,
	/* Android has only the second of these three. The others lead to the host's links. */
	BEFORE_FORWARDING = 17900,
	FORWARDING = 18000,
	AFTER_FORWARDING = 18500,
	/* Not Android's. Nothing is forwarded by `main` when the upstream has gone. */
	CLOSED_FORWARDING = FIB_PRIORITY_CLOSED_FORWARDING,
	IMPLICIT_NETWORK = 19000,
	/* Not Android's. It keeps a connection without a mark on its uplink. */
	OWN_ADDRESS = 19500,
	BYPASSABLE_VPN = 20000,
	VPN_FALLTHROUGH = 21000,
	DEFAULT_NETWORK = 22000,
	/* Android 9 has dropped it. The kernel needs it to check a gateway in `main`. */
	GATEWAY_CHECK = 23000,
	UNREACHABLE = FIB_PRIORITY_UNREACHABLE,
	/* The rest are a guest's. See plan_guest(). */
	PAST_MAIN = FIB_PRIORITY_MAIN - 1,
	HOST_ROUTES = 32770,
	SHARING = 32780,
	CLOSED_SHARING = 32810,
	HOST_TABLES = 32990
};

/* `iif lo` selects what this host sends, so forwarded packets need `ipfwd add`. */
#define SENT_HERE .iif = "lo"
#define ADD(rules, ...) \
	add_rule(model, rules, (struct planned_rule){ __VA_ARGS__ })

/* A rule that has a table needs no action. What is 0 or NULL selects nothing. */
struct planned_rule {
	enum priority priority;
	uint32_t action;
	uint32_t table;
	uint32_t mark, mask;
	const struct uid_range *uids;
	const char *iif, *oif;
	const struct path *from, *to; /* one address, and at most one of them */
	size_t rank;
	uint32_t lead; /* by which it comes before its priority: 0, 1 or 2 */
	bool skips_default;
	uint32_t protocol;
	uint32_t skipped_group;
	uint32_t target;
};

void add_rule(const struct model *model, struct array *rules,
	      struct planned_rule planned);

/* The detours and the refusal that come before `rule`, which would lead to the default network. */
void plan_exceptions(const struct model *model, struct array *rules,
		     const struct array *detours, struct planned_rule rule);

/* The same for what the host itself sends. */
void plan_own_exceptions(const struct model *model, struct array *rules);

/*
 * When IPv6 finds no route, it picks any source address and looks again. While this holds, the
 * rules for those addresses must not lead a new connection past the refusal.
 */
bool refuses_ipv6(const struct model *model);

#endif
