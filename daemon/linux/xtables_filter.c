/*
 * Writes a filter table as chains of x_tables, for a kernel without nf_tables. Only the last
 * hook is written, and a rule that asks for connection tracking is left out.
 */
#include <arpa/inet.h>
#include <errno.h>
#include <netinet/in.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

#include <linux/netfilter.h>
#include <linux/netfilter/xt_iprange.h>
#include <linux/netfilter/xt_mark.h>
#include <linux/netfilter/xt_owner.h>
#include <linux/netfilter/xt_tcpudp.h>

#include "daemon/linux/linux.h"
#include "daemon/linux/xtables.h"

#define MAX_SETS 2

/* A rule, with room for what its matches and its target point to. */
struct draft {
	struct xtables_rule rule;
	struct xt_mark_mtinfo1 marks[XTABLES_MAX_MATCHES];
	struct xt_mark_tginfo2 new_mark;
	struct xt_tcp tcp;
	const struct term *sets[MAX_SETS];
	size_t set_count;
};

struct writer {
	const struct array *terms;
	struct xtables_table *table;
	int family;
	unsigned int hook_chain, last_chain;
};

/* --socket-exists would also count the kernel's own sockets, which have no owner. */
static const struct xt_owner_match_info is_owned = { .uid_max = UINT32_MAX - 1,
						     .match = XT_OWNER_UID };
static const struct xt_owner_match_info is_unowned = { .uid_max =
							       UINT32_MAX - 1,
						       .match = XT_OWNER_UID,
						       .invert = XT_OWNER_UID };

static void add_match(struct xtables_rule *rule, const char *name,
		      uint8_t revision, const void *data, size_t size)
{
	rule->matches[rule->match_count++] =
		(struct xtables_extension){ name, revision, data, size };
}

/* These two return false for what x_tables cannot do. A key of a set takes one more match. */
static bool add_condition(struct draft *draft, const struct term *term)
{
	struct xtables_rule *rule = &draft->rule;
	struct xt_mark_mtinfo1 *mark = &draft->marks[rule->match_count];

	if (rule->match_count + 1 == XTABLES_MAX_MATCHES)
		return false;
	switch (term->op == OP_NUMBER ? term->field : OUT_NAME) {
	case OUT_INDEX:
		snprintf(rule->out, sizeof(rule->out), "lo");
		return term->value == LOOPBACK_INDEX;
	case PROTOCOL:
		rule->protocol = (uint8_t)term->value;
		return true;
	case OWNER_UID:
		add_match(rule, "owner", 1, &is_owned, sizeof(is_owned));
		return true;
	case MARK:
		*mark = (struct xt_mark_mtinfo1){ term->value, term->mask,
						  term->is_negated };
		add_match(rule, "mark", 1, mark, sizeof(*mark));
		return true;
	case DESTINATION_PORT:
		draft->tcp =
			(struct xt_tcp){ .spts[1] = UINT16_MAX,
					 .dpts = { (uint16_t)term->value,
						   (uint16_t)term->value } };
		/* The match for UDP takes the start of the same structure. */
		add_match(rule, rule->protocol == IPPROTO_TCP ? "tcp" : "udp",
			  0, &draft->tcp,
			  rule->protocol == IPPROTO_TCP
				  ? sizeof(struct xt_tcp)
				  : sizeof(struct xt_udp));
		return rule->protocol;
	case TCP_FLAGS:
		draft->tcp = (struct xt_tcp){
			.spts[1] = UINT16_MAX,
			.dpts[1] = UINT16_MAX,
			.flg_mask = (uint8_t)term->mask,
			.flg_cmp = (uint8_t)term->value,
			.invflags = term->is_negated ? XT_TCP_INV_FLAGS : 0
		};
		add_match(rule, "tcp", 0, &draft->tcp, sizeof(draft->tcp));
		return true;
	default:
		return false;
	}
}

static bool set_target(struct draft *draft, const struct term *term)
{
	draft->new_mark = (struct xt_mark_tginfo2){ term->value, term->mask };
	if (term->op == OP_SET_BITS && term->field == MARK)
		draft->rule.target = XTABLES_SET_MARK(&draft->new_mark);
	/* Other programs' rules have to see what passes. */
	if (term->op == OP_ACCEPT)
		draft->rule.target.name = "RETURN";
	if (term->op == OP_DROP)
		draft->rule.target.name = "DROP";
	return draft->rule.target.name;
}

static bool add_set(const struct writer *writer, struct draft *draft,
		    const struct term *set)
{
	uint8_t other = writer->family == AF_INET ? DESTINATION6 : DESTINATION4;

	if (draft->set_count == MAX_SETS || set->field == other)
		return false;
	draft->sets[draft->set_count++] = set;
	return true;
}

/* The last value of the range that starts at `key`, in `size` big-endian bytes. */
static void find_last(const struct term *set, const struct term *key,
		      uint8_t *last, size_t size)
{
	memset(last, 0, size);
	if (key < set + set->value)
		memcpy(last, key[1].bytes, size);
	while (size-- && !last[size]--)
		continue;
}

static void append_for_key(const struct writer *writer, unsigned int chain,
			   struct xtables_rule rule, const struct term *set,
			   const struct term *key)
{
	struct xt_owner_match_info owner = { .match = XT_OWNER_UID };
	struct xt_iprange_mtinfo range = { .flags = IPRANGE_DST };
	size_t size = address_size(writer->family);

	if (set->field == OUT_NAME) {
		memcpy(rule.out, key->bytes, sizeof(rule.out));
	} else if (set->field == OWNER_UID) {
		memcpy(&owner.uid_min, key->bytes, sizeof(owner.uid_min));
		find_last(set, key, (uint8_t *)&owner.uid_max,
			  sizeof(owner.uid_max));
		owner.uid_min = ntohl(owner.uid_min);
		owner.uid_max = ntohl(owner.uid_max);
		add_match(&rule, "owner", 1, &owner, sizeof(owner));
	} else {
		memcpy(&range.dst_min, key->bytes, size);
		find_last(set, key, (uint8_t *)&range.dst_max, size);
		add_match(&rule, "iprange", 1, &range, sizeof(range));
	}
	xtables_append(writer->table, chain, &rule);
}

/* Appends the rule once for each name or range of the set, or else just once. */
static void append_each(const struct writer *writer, unsigned int chain,
			const struct xtables_rule *rule, const struct term *set)
{
	if (!set)
		xtables_append(writer->table, chain, rule);
	for (uint32_t i = 1; set && i <= set->value; i++)
		if (!set[i].is_end)
			append_for_key(writer, chain, *rule, set, &set[i]);
}

/* A second set, or one that must not have the packet, takes a chain of its own. */
static void append_rule(struct writer *writer, struct draft *draft)
{
	const struct term *last =
		draft->set_count ? draft->sets[draft->set_count - 1] : NULL;
	struct xtables_rule end = { .target = draft->rule.target },
			    back = { .target.name = "RETURN" }, unowned = back;

	if (!last || (draft->set_count == 1 && !last->is_negated)) {
		append_each(writer, writer->hook_chain, &draft->rule, last);
		return;
	}
	draft->rule.jumps_to = ++writer->last_chain;
	add_match(&unowned, "owner", 1, &is_unowned, sizeof(is_unowned));
	if (last->is_negated && last->field == OWNER_UID)
		xtables_append(writer->table, writer->last_chain, &unowned);
	append_each(writer, writer->last_chain, last->is_negated ? &back : &end,
		    last);
	if (last->is_negated)
		xtables_append(writer->table, writer->last_chain, &end);
	append_each(writer, writer->hook_chain, &draft->rule,
		    last == draft->sets[0] ? NULL : draft->sets[0]);
}

static void translate_rule(struct writer *writer, const struct term *term)
{
	struct draft draft = { .set_count = 0 };
	bool can = true;

	for (term++; can && term->op < OP_ACCEPT; term++)
		if (term->op != OP_KEY)
			can = term->op == OP_IN ? add_set(writer, &draft, term)
						: add_condition(&draft, term);
	if (can && set_target(&draft, term))
		append_rule(writer, &draft);
}

static void fill(struct xtables_table *table, int family, const void *terms)
{
	struct writer writer = { terms, table, family, 0, 0 };
	const struct term *hook = NULL;

	for_each_item(const struct term, term, writer.terms) {
		if (term->op == OP_HOOK &&
		    term->field == NF_INET_POST_ROUTING) {
			hook = term;
			writer.hook_chain = ++writer.last_chain;
			xtables_append(table, 0,
				       &(struct xtables_rule){
					       .jumps_to = writer.hook_chain });
		}
		if (term->op == OP_RULE && hook &&
		    !memcmp(term->bytes, hook->bytes, sizeof(term->bytes)))
			translate_rule(&writer, term);
	}
}

int filter_write_xtables(enum filter_table table, const struct array *terms,
			 unsigned int milliseconds)
{
	struct xtables_chain chain = { "mangle", "POSTROUTING",
				       filter_tables[table].name };

	if (terms->failed)
		return -ENOMEM;
	return terms->count
		       ? xtables_set_chain(&chain, milliseconds, fill, terms)
		       : xtables_remove_chain(&chain, milliseconds);
}
