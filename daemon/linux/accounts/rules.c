#include <errno.h>
#include <stdio.h>
#include <sys/socket.h>

#include <linux/netfilter/xt_bpf.h>

#include "daemon/kernel/accounts_layout.h"
#include "daemon/linux/accounts/loader.h"
#include "daemon/linux/xtables.h"

const char *const rule_programs[2] = {
	[RX] = "link_ingress",
	[TX] = "link_egress",
};

/* With x_tables, routing uses the mangle table too. Another costs every packet. */
static const struct xtables_chain chains[2] = {
	[RX] = { "mangle", "PREROUTING", "netutils_traffic_in" },
	[TX] = { "mangle", "POSTROUTING", "netutils_traffic_out" },
};

static void fill(struct xtables_table *table, int family, const void *match)
{
	(void)family;
	xtables_append(table, 0,
		       &(struct xtables_rule){
			       .matches = { { "bpf", 1, match,
					      sizeof(struct xt_bpf_info_v1) } },
			       .match_count = 1,
			       .target.name = "DROP" });
}

/* By path: the kernel looks for the program whenever anyone alters the table. */
int rules_install(const char *folder, unsigned int milliseconds)
{
	int error = 0;

	for (enum direction way = RX; !error && way <= TX; way++) {
		struct xt_bpf_info_v1 match = {
			.mode = XT_BPF_MODE_PATH_PINNED
		};

		if (snprintf(match.path, sizeof(match.path), "%s/%s", folder,
			     rule_programs[way]) >= (int)sizeof(match.path))
			return -ENAMETOOLONG;
		error = xtables_set_chain(&chains[way], milliseconds, fill,
					  &match);
	}
	return error;
}

int rules_remove(unsigned int milliseconds)
{
	int error = xtables_remove_chain(&chains[RX], milliseconds);

	return error ? error : xtables_remove_chain(&chains[TX], milliseconds);
}
