/*
 * The daemon's own iptables chains, through libiptc. That is the kernel's
 * x_tables, for what its nf_tables cannot do.
 */
#ifndef DAEMON_LINUX_XTABLES_H
#define DAEMON_LINUX_XTABLES_H

#include <net/if.h>
#include <stddef.h>
#include <stdint.h>

struct xtables_chain {
	const char *table;
	const char *parent; /* whose first rule, when it is made, jumps to it */
	const char *name;
};

/* A match or a target, with the structure that the kernel's module takes. */
struct xtables_extension {
	const char *name; /* NULL: none. A target may be DROP, ACCEPT, RETURN */
	uint8_t revision;
	const void *data;
	size_t size;
};

struct xtables_rule {
	char in[IF_NAMESIZE]; /* empty: any */
	char out[IF_NAMESIZE];
	struct xtables_extension match;
	struct xtables_extension target;
};

/*
 * With the lock held: makes the chain of AF_INET or AF_INET6 hold exactly these
 * rules, in one step, and creates and hooks it if need be. Its counters start
 * again; other chains keep theirs.
 */
int xtables_set_chain(const struct xtables_chain *chain, int family,
		      const struct xtables_rule *rules, size_t count);

/*
 * Unhooks and deletes the chain in both families, where it is there. Only then
 * does it take the lock, as xtables_lock() does. It loads no table.
 */
int xtables_remove_chain(const struct xtables_chain *chain,
			 unsigned int milliseconds);

#endif
