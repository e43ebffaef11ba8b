/* Rules for what belongs to the whole device: routing, networks, settings and IPsec. */
#include "companion/reach/narrow.h"
#include "companion/reach/platform.h"
#include "companion/reach/warn.h"

bool reach_is_of_own_tables(const struct rule *rule)
{
	return (rule->subject == SUBJECT_IP_ROUTE ||
		rule->subject == SUBJECT_IP_RULE) &&
	       rule_needs(rule, FIELD_TABLE) &&
	       !rule_admits_one(rule, FIELD_TABLE,
				LIST("main", "local", "default", "all", "cache",
				     "0", "97", "98", "99", "1003", "wlan0"));
}

/* A mark of 0 selects every packet that has none. */
static bool admits_no_mark(const struct rule *rule)
{
	return rule_admits(rule, FIELD_FWMARK, "0");
}

/* `address=.*` at least leaves out `from all`, which is enough at a set priority. */
static bool routing_rule_is_narrow(const struct rule *rule)
{
	static const enum field selectors[] = { FIELD_IIF,    FIELD_OIF,
						FIELD_FWMARK, FIELD_ADDRESS,
						FIELD_FROM,   FIELD_TO };
	bool set_priority = rule_bounds(rule, FIELD_PRIORITY);

	for (size_t i = 0; i < sizeof(selectors) / sizeof(*selectors); i++)
		if (rule_needs(rule, selectors[i]) &&
		    (selectors[i] != FIELD_FWMARK || !admits_no_mark(rule)) &&
		    (set_priority || rule_bounds(rule, selectors[i])))
			return true;
	return reach_is_of_own_tables(rule) &&
	       (set_priority || !rule_admits(rule, FIELD_OP, "add"));
}

static void warn_of_routing_rules(struct reach *reach, const struct rule *rule)
{
	if (!rule_admits_one(rule, FIELD_OP, LIST("add", "delete", "flush")))
		return;
	if (rule_admits(rule, FIELD_NOT, "yes"))
		reach_warn(
			reach, rule_place_of(rule, FIELD_NOT),
			"platform-routing",
			"with `not`, a routing rule selects all the traffic that it does not name");
	else if (!routing_rule_is_narrow(rule))
		reach_warn(
			reach, rule_place_of(rule, FIELD_PRIORITY),
			"platform-routing",
			"it can change how all traffic is routed; require an interface, a mark other than 0 or an address, and bound the priority");
}

static void warn_of_routes(struct reach *reach, const struct rule *rule)
{
	const char *table = rule_admits_one(
		rule, FIELD_TABLE,
		LIST("main", "local", "default", "all", "97", "98", "99",
		     "local_network", "legacy_network", "legacy_system",
		     "wlan0"));

	if (!rule_admits_one(rule, FIELD_OP,
			     LIST("add", "change", "replace", "prepend",
				  "append", "delete", "flush")))
		return;
	if (!rule_bounds(rule, FIELD_TABLE))
		reach_warn(
			reach, rule_place_of(rule, FIELD_TABLE),
			"platform-routing",
			"the pattern covers every routing table; name the vendor's own");
	else if (table)
		reach_warn(
			reach, rule_place_of(rule, FIELD_TABLE),
			"platform-routing",
			"the pattern covers the platform's routing table %s; name the vendor's own",
			table);
}

/* A platform's network that the rule admits, or NULL. */
static const char *platform_network_in(struct reach *reach,
				       const struct rule *rule)
{
	const char *found =
		rule_admits_one(rule, FIELD_NET_ID, LIST("100", "99"));

	for (size_t i = 0; !found && i < rule->condition_count; i++) {
		const struct condition *condition = &rule->conditions[i];
		const struct strings *ids;

		if (condition->field != FIELD_NET_ID ||
		    condition->test == TEST_ABSENT)
			continue;
		ids = coverage_examples(&reach->coverage, &condition->pattern);
		for (size_t k = 0; !found && k < ids->count; k++)
			if (platform_owns_network(ids->items[k]) &&
			    rule_admits(rule, FIELD_NET_ID, ids->items[k]))
				found = ids->items[k];
	}
	return found;
}

static void warn_of_networks(struct reach *reach, const struct rule *rule)
{
	const char *id = NULL;

	if (rule_admits_one(rule, FIELD_NETWORK, LIST("number", "local")))
		id = platform_network_in(reach, rule);
	if (id)
		reach_warn(
			reach, rule_place_of(rule, FIELD_NET_ID),
			"platform-network",
			"the pattern covers the platform's network %s; OEM networks are 1 to 50",
			id);
	else if (rule_admits(rule, FIELD_OP, "default-set") ||
		 (rule_admits(rule, FIELD_OP, "default-clear") &&
		  !rule_needs(rule, FIELD_NET_ID)))
		reach_warn(
			reach, rule_place_of(rule, FIELD_OP),
			"platform-network",
			"it can change the default network, which is the platform's; list the operations");
}

static void warn_of_settings(struct reach *reach, const struct rule *rule)
{
	const char *on_wifi =
		rule_admits_one(rule, FIELD_ARGUMENTS,
				LIST("setcfg wlan0 down", "setmtu wlan0 1280",
				     "clearaddrs wlan0", "ipv6 wlan0 disable",
				     "setiquota wlan0 1", "add wlan0 1 0",
				     "set_interface_rule wlan0 deny"));

	if (!rule_bounds(rule, FIELD_ARGUMENTS))
		reach_warn(
			reach, rule_place_of(rule, FIELD_ARGUMENTS),
			"platform-settings",
			"the pattern covers any request, so it reaches the platform's settings; spell the words out");
	else if (on_wifi)
		reach_warn(
			reach, rule_place_of(rule, FIELD_ARGUMENTS),
			"platform-settings",
			"the pattern covers `%s`; name the vendor's interfaces",
			on_wifi);
}

static bool can_wipe_ipsec(const struct rule *rule)
{
	return rule_admits_one(rule, FIELD_OP, LIST("flush", "setdefault")) ||
	       (rule_admits(rule, FIELD_OP, "deleteall") &&
		!rule_narrows(rule, FIELD_ADDRESS) &&
		!rule_narrows(rule, FIELD_FROM) &&
		!rule_narrows(rule, FIELD_TO) &&
		!rule_narrows(rule, FIELD_SPI));
}

static void warn_of_ipsec(struct reach *reach, const struct rule *rule)
{
	/* Such a rule says that it gives all of IPsec to one daemon. */
	if (!rule_bounds(rule, FIELD_OP) && rule_narrows(rule, FIELD_CALLER))
		return;
	if (can_wipe_ipsec(rule))
		reach_warn(
			reach, rule_place_of(rule, FIELD_OP), "platform-ipsec",
			"it can wipe or override the platform's IPsec; leave out flush and setdefault, and require an address for deleteall");
	else if (rule_admits_one(rule, FIELD_OP,
				 LIST("show", "get", "monitor")) &&
		 rule_admits(rule, FIELD_OBJECT, "state") &&
		 rule_admits(rule, FIELD_KEYS, "shown"))
		reach_warn(reach, rule_place_of(rule, FIELD_OP),
			   "platform-ipsec",
			   "it can print the platform's IPsec keys; add !keys");
}

void reach_of_subject(struct reach *reach, const struct rule *rule)
{
	if (rule->subject == SUBJECT_IP_RULE)
		warn_of_routing_rules(reach, rule);
	else if (rule->subject == SUBJECT_IP_ROUTE)
		warn_of_routes(reach, rule);
	else if (rule->subject == SUBJECT_NDC_NETWORK)
		warn_of_networks(reach, rule);
	else if (rule->subject == SUBJECT_NDC_OTHER)
		warn_of_settings(reach, rule);
	else if (rule->subject == SUBJECT_IP_XFRM)
		warn_of_ipsec(reach, rule);
}
