/* The kernel's legacy tables, through libiptc. */
#include <arpa/inet.h>
#include <errno.h>
#include <libiptc/libip6tc.h>
#include <libiptc/libiptc.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>

#include "companion/audit/firewall.h"
#include "companion/audit/nftables.h"
#include "companion/terminal.h"

/* Reading takes two calls, and fails if the table changes between them. */
#define READ_ATTEMPTS 20

/* An entry of either family. The inversion flags have the same values. */
struct entry {
	const void *source, *source_mask, *destination, *destination_mask;
	const char *in, *out, *target;
	unsigned int protocol, inverted;
	bool fragments, is_goto;
	const unsigned char *matches, *matches_end;
	struct xt_counters counters;
};

struct back_end {
	enum family family;
	unsigned char protocol_family;
	int address_family;
	size_t address_size;
	const char *names, *save;
	struct xtc_handle *(*init)(const char *table);
	void (*free)(struct xtc_handle *handle);
	const char *(*first_chain)(struct xtc_handle *handle);
	const char *(*next_chain)(struct xtc_handle *handle);
	int (*builtin)(const char *chain, struct xtc_handle *handle);
	/* Describes the rule after `last`, or the first. Returns it, or NULL. */
	const void *(*next_rule)(const char *chain, const void *last,
				 struct xtc_handle *handle,
				 struct entry *entry);
};

static const void *next_ipv4(const char *chain, const void *last,
			     struct xtc_handle *handle, struct entry *entry)
{
	const struct ipt_entry *rule = last ? iptc_next_rule(last, handle)
					    : iptc_first_rule(chain, handle);

	if (rule)
		*entry = (struct entry){
			&rule->ip.src,
			&rule->ip.smsk,
			&rule->ip.dst,
			&rule->ip.dmsk,
			rule->ip.iniface,
			rule->ip.outiface,
			iptc_get_target(rule, handle),
			rule->ip.proto,
			rule->ip.invflags,
			rule->ip.flags & IPT_F_FRAG,
			rule->ip.flags & IPT_F_GOTO,
			rule->elems,
			(const unsigned char *)rule + rule->target_offset,
			rule->counters,
		};
	return rule;
}

static const void *next_ipv6(const char *chain, const void *last,
			     struct xtc_handle *handle, struct entry *entry)
{
	const struct ip6t_entry *rule = last ? ip6tc_next_rule(last, handle)
					     : ip6tc_first_rule(chain, handle);

	if (rule)
		*entry = (struct entry){
			&rule->ipv6.src,
			&rule->ipv6.smsk,
			&rule->ipv6.dst,
			&rule->ipv6.dmsk,
			rule->ipv6.iniface,
			rule->ipv6.outiface,
			ip6tc_get_target(rule, handle),
			rule->ipv6.proto,
			rule->ipv6.invflags,
			false,
			rule->ipv6.flags & IP6T_F_GOTO,
			rule->elems,
			(const unsigned char *)rule + rule->target_offset,
			rule->counters,
		};
	return rule;
}

static const struct back_end back_ends[] = {
	{ FAMILY_IPV4, NFPROTO_IPV4, AF_INET, sizeof(struct in_addr),
	  "/proc/net/ip_tables_names", "iptables-nft-save", iptc_init,
	  iptc_free, iptc_first_chain, iptc_next_chain, iptc_builtin,
	  next_ipv4 },
	{ FAMILY_IPV6, NFPROTO_IPV6, AF_INET6, sizeof(struct in6_addr),
	  "/proc/net/ip6_tables_names", "ip6tables-nft-save", ip6tc_init,
	  ip6tc_free, ip6tc_first_chain, ip6tc_next_chain, ip6tc_builtin,
	  next_ipv6 },
};

static void add_option(struct buffer *text, bool inverted, const char *option,
		       const char *value)
{
	buffer_add(text, text->length ? " " : "");
	buffer_add(text, inverted ? "! " : "");
	buffer_add(text, option);
	buffer_add(text, value);
}

static void add_address(struct buffer *text, const struct back_end *back_end,
			bool inverted, const char *option, const void *address,
			const unsigned char *mask)
{
	char digits[INET6_ADDRSTRLEN];
	size_t bits = 8 * back_end->address_size, set = 0, leading = 0;

	for (size_t i = 0; i < bits; i++)
		if (mask[i / 8] & (0x80 >> i % 8))
			leading += set++ == i;
	if (!set && !inverted)
		return;
	inet_ntop(back_end->address_family, address, digits, sizeof(digits));
	add_option(text, inverted, option, digits);
	if (leading == set)
		snprintf(digits, sizeof(digits), "%zu", set);
	else
		inet_ntop(back_end->address_family, mask, digits,
			  sizeof(digits));
	buffer_add(text, "/");
	buffer_add(text, digits);
}

/* Returns a copy of the name if the rule is for that interface, or NULL. */
static char *add_interface(struct buffer *text, bool inverted,
			   const char *option, const char *field)
{
	char name[IFNAMSIZ + 1] = "";

	memcpy(name, field, IFNAMSIZ);
	if (!*name || (strcmp(name, "+") == 0 && !inverted))
		return NULL;
	add_option(text, inverted, option, name);
	return inverted ? NULL : memory_copy(name);
}

static void add_protocol(struct buffer *text, const struct entry *entry)
{
	const struct protoent *known = getprotobynumber((int)entry->protocol);
	char digits[8];

	snprintf(digits, sizeof(digits), "%u", entry->protocol);
	add_option(text, entry->inverted & XT_INV_PROTO, "-p ",
		   known ? known->p_name : digits);
}

/* A match's options take its iptables extension to decode, so it is only named. */
static void add_matches(struct buffer *text, struct firewall_rule *rule,
			const struct entry *entry)
{
	struct xt_entry_match match;

	for (const unsigned char *at = entry->matches; at < entry->matches_end;
	     at += match.u.match_size) {
		memcpy(&match, at, sizeof(match));
		add_option(text, false, "-m ", match.u.user.name);
		rule->conditional |= strcmp(match.u.user.name, "comment") != 0;
	}
}

static void describe(struct firewall_rule *rule,
		     const struct back_end *back_end, const struct entry *entry)
{
	struct buffer text = { 0 };

	add_address(&text, back_end, entry->inverted & IPT_INV_SRCIP, "-s ",
		    entry->source, entry->source_mask);
	add_address(&text, back_end, entry->inverted & IPT_INV_DSTIP, "-d ",
		    entry->destination, entry->destination_mask);
	rule->in = add_interface(&text, entry->inverted & IPT_INV_VIA_IN, "-i ",
				 entry->in);
	rule->out = add_interface(&text, entry->inverted & IPT_INV_VIA_OUT,
				  "-o ", entry->out);
	if (entry->protocol)
		add_protocol(&text, entry);
	if (entry->fragments)
		add_option(&text, entry->inverted & IPT_INV_FRAG, "-f", "");
	rule->conditional = text.length > 0;
	add_matches(&text, rule, entry);
	if (*entry->target) {
		add_option(&text, false, entry->is_goto ? "-g " : "-j ",
			   entry->target);
		rule->target = memory_copy(entry->target);
	}
	rule->options_length = text.length;
	rule->text = buffer_take(&text);
	rule->counters = (struct counters){ true, entry->counters.pcnt,
					    entry->counters.bcnt };
}

static bool fail(const char *about)
{
	terminal_error(
		about,
		errno == EACCES || errno == EPERM
			? "reading the live firewall takes root; or name a file from iptables-save -c"
			: strerror(errno));
	return false;
}

static bool read_table(struct firewall *firewall,
		       const struct back_end *back_end, const char *name)
{
	struct xtc_handle *handle;
	struct firewall_table *table;
	int attempts = READ_ATTEMPTS;

	do
		handle = back_end->init(name);
	while (!handle && errno == EAGAIN && --attempts);
	if (!handle)
		return fail(name);
	table = firewall_add_table(firewall, back_end->family, name);
	for (const char *label = back_end->first_chain(handle); label;
	     label = back_end->next_chain(handle)) {
		struct firewall_chain *chain = firewall_add_chain(table, label);
		const void *rule = NULL;
		struct entry entry;

		chain->builtin = back_end->builtin(label, handle);
		while ((rule = back_end->next_rule(label, rule, handle,
						   &entry)))
			describe(APPEND(chain->rules, chain->rule_count),
				 back_end, &entry);
	}
	back_end->free(handle);
	return true;
}

/* Only the tables that exist: asking for another would make it. */
static bool read_tables(struct firewall *firewall,
			const struct back_end *back_end)
{
	FILE *names = fopen(back_end->names, "re");
	char name[XT_TABLE_MAXNAMELEN + 2];
	bool good = true;

	if (!names)
		return errno == ENOENT || fail(back_end->names);
	while (good && fgets(name, sizeof(name), names)) {
		name[strcspn(name, "\n")] = '\0';
		good = read_table(firewall, back_end, name);
	}
	fclose(names);
	return good;
}

bool firewall_read_kernel(struct firewall *firewall)
{
	for (size_t i = 0; i < sizeof(back_ends) / sizeof(*back_ends); i++) {
		const struct back_end *back_end = &back_ends[i];
		int other;

		if (!read_tables(firewall, back_end))
			return false;
		other = nftables_in_use(back_end->protocol_family);
		if (other < 0 && !firewall->table_count)
			return fail("nf_tables");
		if (other)
			strings_add(
				&firewall->missing,
				memory_join(
					other > 0
						? "the nft back end has tables, which libiptc cannot read; run: "
						: "the nft back end could not be asked for its tables; run: ",
					back_end->save,
					" -c | netutils-policy audit -"));
	}
	return true;
}
