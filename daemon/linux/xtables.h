/*
 * The daemon's own iptables chains, through libiptc. That is the kernel's
 * x_tables, for what its nf_tables cannot do.
 */
#ifndef DAEMON_LINUX_XTABLES_H
#define DAEMON_LINUX_XTABLES_H

#include <net/if.h>
#include <stddef.h>
#include <stdint.h>

#include <linux/netfilter/xt_mark.h>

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

#define XTABLES_SET_MARK(bits)                        \
	((struct xtables_extension){ "MARK", 2, bits, \
				     sizeof(struct xt_mark_tginfo2) })
#define XTABLES_MAX_MATCHES 4

struct xtables_rule {
	char in[IF_NAMESIZE]; /* empty: any */
	char out[IF_NAMESIZE];
	uint8_t protocol; /* 0: any */
	struct xtables_extension matches[XTABLES_MAX_MATCHES];
	size_t match_count;
	struct xtables_extension target;
	unsigned int jumps_to; /* unless 0, this numbered chain is the target */
};

struct xtables_table;

/* Chain 0 is the named one. The others are NAME_1 and so on, and are made as they are used. */
void xtables_append(struct xtables_table *table, unsigned int chain,
		    const struct xtables_rule *rule);

/*
 * Makes the chain hold exactly what `fill` appends, in one step for each family, and hooks it
 * if need be. Its counters start again. It takes the lock as xtables_lock() does.
 */
typedef void xtables_fill_fn(struct xtables_table *table, int family,
			     const void *context);
int xtables_set_chain(const struct xtables_chain *chain,
		      unsigned int milliseconds, xtables_fill_fn *fill,
		      const void *context);

/*
 * Unhooks and deletes the chain in both families, where it is there. Only then
 * does it take the lock, as xtables_lock() does. It loads no table.
 */
int xtables_remove_chain(const struct xtables_chain *chain,
			 unsigned int milliseconds);

#endif
