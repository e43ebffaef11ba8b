#include <errno.h>
#include <stdio.h>
#include <sys/socket.h>

#include <linux/netfilter/xt_bpf.h>

#include "daemon/kernel/kernel.h"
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

/* By path: the kernel looks for the program whenever anyone alters the table. */
static int install(enum direction way, int family, const char *folder)
{
	struct xt_bpf_info_v1 match = { .mode = XT_BPF_MODE_PATH_PINNED };
	const struct xtables_rule rule = {
		.match = { "bpf", 1, &match, sizeof(match) },
		.target.name = "DROP",
	};

	if (snprintf(match.path, sizeof(match.path), "%s/%s", folder,
		     rule_programs[way]) >= (int)sizeof(match.path))
		return -ENAMETOOLONG;
	return xtables_set_chain(&chains[way], family, &rule, 1);
}

int rules_install(const char *folder, unsigned int milliseconds)
{
	int error = xtables_lock(milliseconds);

	if (error)
		return error;
	for (enum direction way = RX; !error && way <= TX; way++) {
		error = install(way, AF_INET, folder);
		if (!error)
			error = install(way, AF_INET6, folder);
	}
	xtables_unlock();
	return error;
}

int rules_remove(unsigned int milliseconds)
{
	int error = xtables_remove_chain(&chains[RX], milliseconds);

	return error ? error : xtables_remove_chain(&chains[TX], milliseconds);
}
