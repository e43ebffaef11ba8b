#include "policy/xtables/table.h"

#include <string.h>

static const struct iptables_option base[] = {
	{ "w", "wait", UP_TO_ONE, AFTER_NOT },
	{ "t", "table", ONE_VALUE, 0 },
	{ "j", "jump", ONE_VALUE, IN_RULE | ONCE },
	{ "g", "goto", ONE_VALUE, IN_RULE | ONCE },
	{ "m", "match", ONE_VALUE, IN_RULE },
	{ "p", "protocol", ONE_VALUE, IN_RULE | ONCE | AFTER_NOT },
	{ "i", "in-interface", ONE_VALUE, IN_RULE | ONCE | AFTER_NOT },
	{ "o", "out-interface", ONE_VALUE, IN_RULE | ONCE | AFTER_NOT },
	{ "s", "source", ONE_VALUE, IN_RULE | ONCE | AFTER_NOT },
	{ "s", "src", ONE_VALUE, ALIAS },
	{ "d", "destination", ONE_VALUE, IN_RULE | ONCE | AFTER_NOT },
	{ "d", "dst", ONE_VALUE, ALIAS },
	{ "f", "fragments", NO_VALUE, IN_RULE | ONCE | AFTER_NOT | IPV4_ONLY },
	{ "c", "set-counters", ONE_OR_TWO, ONCE },
	{ "A", "append", ONE_VALUE, COMMAND },
	{ "I", "insert", ONE_OR_TWO, COMMAND },
	{ "D", "delete", ONE_OR_TWO, COMMAND },
	{ "C", "check", ONE_VALUE, COMMAND },
	{ "R", "replace", TWO_VALUES, COMMAND },
	{ "N", "new-chain", ONE_VALUE, COMMAND },
	{ "X", "delete-chain", UP_TO_ONE, COMMAND },
	{ "F", "flush", UP_TO_ONE, COMMAND },
	{ "L", "list", UP_TO_TWO, COMMAND },
	{ "S", "list-rules", UP_TO_TWO, COMMAND },
	{ "Z", "zero", UP_TO_TWO, COMMAND },
	{ "E", "rename-chain", TWO_VALUES, COMMAND },
	{ "P", "policy", TWO_VALUES, COMMAND },
	{ "W", "wait-interval", UP_TO_ONE, AFTER_NOT },
	{ "v", "verbose", NO_VALUE, 0 },
	{ "n", "numeric", NO_VALUE, ONCE },
	{ "x", "exact", NO_VALUE, ONCE },
	{ "", "line-numbers", NO_VALUE, ONCE },
	{ "4", "ipv4", NO_VALUE, AFTER_NOT },
	{ "6", "ipv6", NO_VALUE, AFTER_NOT },
	{ "M", "modprobe", ONE_VALUE, AFTER_NOT },
	{ "h", "help", UP_TO_ONE, AFTER_NOT },
	{ "V", "version", NO_VALUE, AFTER_NOT },
};

_Static_assert(sizeof(base) / sizeof(*base) <= 64,
	       "the grammar keeps a bit for each base option");

struct iptables_options iptables_base_options(void)
{
	return (struct iptables_options){
		.rows = base, .count = sizeof(base) / sizeof(*base)
	};
}

static struct iptables_options find(struct iptables_options table,
				    const char *name, bool ipv6)
{
	size_t first = 0;
	size_t end = table.count;

	while (first < end) {
		size_t middle = first + (end - first) / 2;

		if (strcmp(table.rows[middle].owner, name) < 0)
			first = middle + 1;
		else
			end = middle;
	}
	while (end < table.count && strcmp(table.rows[end].owner, name) == 0)
		end++;
	if (end == first || !iptables_option_exists(&table.rows[first], ipv6))
		return (struct iptables_options){ 0 };
	return (struct iptables_options){ table.rows + first, end - first,
					  table.rows[first].owner };
}

struct iptables_options iptables_find_match(const char *name, bool ipv6)
{
	if (strcmp(name, "icmpv6") == 0 || strcmp(name, "ipv6-icmp") == 0)
		name = "icmp6";
	return find(iptables_matches(), name, ipv6);
}

struct iptables_options iptables_find_target(const char *name, bool ipv6)
{
	return find(iptables_targets(), name, ipv6);
}

bool iptables_is_verdict(const char *name)
{
	static const char verdicts[][8] = { "ACCEPT", "DROP", "RETURN",
					    "QUEUE" };

	for (size_t i = 0; i < sizeof(verdicts) / sizeof(*verdicts); i++)
		if (strcmp(name, verdicts[i]) == 0)
			return true;
	return false;
}

bool iptables_is_makers_target(const char *name)
{
	return !strcmp(name, "HARDIDLETIMER") || !strcmp(name, "PRIO");
}
