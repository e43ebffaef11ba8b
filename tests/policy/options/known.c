/*
 * known-options: prints the grammar's tables as installed-options prints the
 * libraries', with two more columns: the most words that an option takes, and
 * whether it is held to be in every revision. The base options follow.
 */
#include <stdio.h>

#include "policy/xtables/table.h"

static const int most_values[] = {
	[NO_VALUE] = 0,	 [UP_TO_ONE] = 1,  [UP_TO_TWO] = 2,
	[ONE_VALUE] = 1, [ONE_OR_TWO] = 2, [TWO_VALUES] = 2,
};

static void print(const char *kind, struct iptables_options table, bool ipv6)
{
	const char *family = ipv6 ? "ipv6" : "ipv4";

	for (size_t i = 0; i < table.count; i++) {
		const struct iptables_option *row = &table.rows[i];

		if (!iptables_option_exists(row, ipv6))
			continue;
		printf("%s %s %s\n", family, kind, row->owner);
		if (row->name[0])
			printf("%s %s %s %s %d %d %s\n", family, kind,
			       row->owner, row->name, row->values >= ONE_VALUE,
			       most_values[row->values],
			       row->flags & STEADY ? "steady" : "-");
	}
}

int main(void)
{
	for (int ipv6 = 0; ipv6 <= 1; ipv6++) {
		print("match", iptables_matches(), ipv6);
		print("target", iptables_targets(), ipv6);
	}

	struct iptables_options base = iptables_base_options();

	for (size_t i = 0; i < base.count; i++)
		printf("ipv4 base - %s %d\n", base.rows[i].name,
		       base.rows[i].values >= ONE_VALUE);
	return fflush(stdout) != 0;
}
