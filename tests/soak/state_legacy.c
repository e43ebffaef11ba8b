/* The tables of the legacy iptables back end. */
#include "tests/soak/boundary.h"
#include "tests/soak/firewall.h"

#include <err.h>
#include <errno.h>
#include <net/if.h>
#include <netinet/in.h>
#include <string.h>
#include <unistd.h>

#include <linux/netfilter_ipv4/ip_tables.h>
#include <linux/netfilter_ipv6/ip6_tables.h>

/* The two families' requests have one layout, and only their entries differ. */
struct table {
	bool ipv4;
	struct ipt_getinfo info;
	const char *entries;
};

struct entry {
	const char *head; /* addresses, interfaces and protocol */
	size_t head_size;
	const char *matches;
	const struct xt_standard_target *target;
	size_t next;
	bool is_goto, on_vendor_interface;
	uint64_t packets;
};

static bool is_vendor(const char *name, const unsigned char *mask, bool negated)
{
	return !negated && vendor_interface(name) && mask[strlen(name)];
}

#define ENTRY(raw, ip, goto_flag)                                             \
	((struct entry){ .head = (const char *)&(ip),                         \
			 .head_size = sizeof(ip),                             \
			 .matches = (const char *)(raw)->elems,               \
			 .target = (const void *)((const char *)(raw) +       \
						  (raw)->target_offset),      \
			 .next = offset + (raw)->next_offset,                 \
			 .is_goto = (ip).flags & (goto_flag),                 \
			 .on_vendor_interface =                               \
				 is_vendor((ip).iniface, (ip).iniface_mask,   \
					   (ip).invflags & IPT_INV_VIA_IN) || \
				 is_vendor((ip).outiface, (ip).outiface_mask, \
					   (ip).invflags & IPT_INV_VIA_OUT),  \
			 .packets = (raw)->counters.pcnt })

static struct entry entry_at(const struct table *table, size_t offset)
{
	const struct ipt_entry *v4 = (const void *)(table->entries + offset);
	const struct ip6t_entry *v6 = (const void *)v4;

	return table->ipv4 ? ENTRY(v4, v4->ip, IPT_F_GOTO)
			   : ENTRY(v6, v6->ipv6, IP6T_F_GOTO);
}

/* A user's chain starts with an ERROR entry that holds its name. */
static const char *chain_named(const struct entry *entry)
{
	const struct xt_error_target *target = (const void *)entry->target;

	return strcmp(target->target.u.user.name, XT_ERROR_TARGET) == 0
		       ? target->errorname
		       : NULL;
}

static const char *chain_starting(const struct table *table, size_t offset)
{
	static const char *const hooks[NF_INET_NUMHOOKS] = {
		"PREROUTING", "INPUT", "FORWARD", "OUTPUT", "POSTROUTING"
	};
	struct entry entry = entry_at(table, offset);

	for (unsigned int hook = 0; hook < NF_INET_NUMHOOKS; hook++)
		if (table->info.valid_hooks & 1U << hook &&
		    table->info.hook_entry[hook] == offset)
			return hooks[hook];
	return chain_named(&entry);
}

/* A jump holds an offset, which moves whenever a rule before it does. */
static void read_target(const struct table *table, const struct entry *entry,
			struct firewall_rule *rule)
{
	const struct xt_standard_target *target = entry->target;
	size_t head_size = XT_ALIGN(sizeof(struct xt_error_target)) +
			   (table->ipv4 ? sizeof(struct ipt_entry)
					: sizeof(struct ip6t_entry));
	bool standard = !target->target.u.user.name[0];

	if (!standard || target->verdict < 0) {
		record_hash(&rule->content, target,
			    target->target.u.target_size);
		rule->accepts = standard && target->verdict == -NF_ACCEPT - 1;
	} else if ((size_t)target->verdict != entry->next) {
		const char *chain = NULL;

		if ((size_t)target->verdict >= head_size)
			chain = chain_starting(table, (size_t)target->verdict -
							      head_size);
		if (!chain)
			errx(2, "table %s jumps to no chain", table->info.name);
		record_hash(&rule->content, chain, strlen(chain));
		rule->jump = entry->is_goto ? NULL : chain;
	}
}

static void read_rule(struct state *state, const struct table *table,
		      const char *chain, const struct entry *entry)
{
	static const char any[sizeof(struct ip6t_ip6)];
	struct firewall_rule rule = {
		.ipv4 = table->ipv4,
		.table = table->info.name,
		.chain = chain,
		.on_vendor_interface = entry->on_vendor_interface,
		.conditions = memcmp(entry->head, any, entry->head_size) != 0,
		.packets = entry->packets,
	};

	record_hash(&rule.content, entry->head, entry->head_size);
	for (const char *at = entry->matches;
	     at < (const char *)entry->target;) {
		const struct xt_entry_match *match = (const void *)at;

		record_hash(&rule.content, match, match->u.match_size);
		firewall_match(&rule, match->u.user.name, match->data,
			       match->u.match_size - sizeof(*match));
		at += match->u.match_size;
	}
	read_target(table, entry, &rule);
	firewall_add(state, &rule);
}

/* A chain's last entry is its policy, and the table's is an end mark. */
static void read_entries(struct state *state, const struct table *table)
{
	const char *chain = chain_starting(table, 0);

	for (struct entry entry = entry_at(table, 0);
	     entry.next < table->info.size;
	     entry = entry_at(table, entry.next)) {
		const char *next_chain = chain_starting(table, entry.next);

		if (next_chain) {
			record_number(firewall_add_chain(state, table->ipv4,
							 table->info.name,
							 chain),
				      (uint32_t)entry.target->verdict);
			chain = next_chain;
		} else if (!chain_named(&entry)) {
			read_rule(state, table, chain, &entry);
		}
	}
}

static void read_table(struct state *state, int fd, bool ipv4, const char *name)
{
	static _Alignas(struct ipt_get_entries) char buffer[8 << 20];
	struct ipt_get_entries *reply = (void *)buffer;
	struct table table = { ipv4, .entries = (char *)reply->entrytable };
	int level = ipv4 ? IPPROTO_IP : IPPROTO_IPV6;
	socklen_t size = sizeof(table.info);

	memcpy(table.info.name, name, strlen(name));
	if (getsockopt(fd, level, IPT_SO_GET_INFO, &table.info, &size) != 0) {
		if (errno == ENOENT || errno == ENOPROTOOPT)
			return;
		err(2, "table %s", name);
	}
	memcpy(reply->name, table.info.name, sizeof(reply->name));
	reply->size = table.info.size;
	size = (socklen_t)sizeof(*reply) + reply->size;
	if (size > sizeof(buffer))
		errx(2, "table %s is too large", name);
	/* The kernel leaves the rest of a name's field as it finds it. */
	memset(reply->entrytable, 0, reply->size);
	if (getsockopt(fd, level, IPT_SO_GET_ENTRIES, reply, &size) != 0)
		err(2, "the entries of table %s", name);
	read_entries(state, &table);
}

void state_read_legacy(struct state *state)
{
	static const char *const tables[] = { "filter", "mangle",   "raw",
					      "nat",	"security", NULL };

	for (int ipv4 = 0; ipv4 <= 1; ipv4++) {
		int fd = socket(ipv4 ? AF_INET : AF_INET6, SOCK_DGRAM, 0);

		if (fd < 0)
			err(2, "socket");
		for (const char *const *name = tables; *name; name++)
			read_table(state, fd, ipv4, *name);
		close(fd);
	}
}
