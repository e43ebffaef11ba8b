#include "tests/soak/firewall.h"

#include "tests/soak/boundary.h"

#include <linux/netfilter/xt_socket.h>
#include <string.h>

void firewall_match(struct firewall_rule *rule, const char *name,
		    const void *data, size_t size)
{
	rule->conditions++;
	if (strcmp(name, "socket") == 0 && size > 0 &&
	    *(const uint8_t *)data ==
		    (XT_SOCKET_NOWILDCARD | XT_SOCKET_RESTORESKMARK))
		rule->restores_socket_mark = true;
}

static bool is_socket_rule(const struct firewall_rule *rule)
{
	return rule->ipv4 && strcmp(rule->table, "mangle") == 0 &&
	       strcmp(rule->chain, "PREROUTING") == 0 && rule->accepts &&
	       rule->restores_socket_mark && rule->conditions == 1;
}

static struct record *add(struct state *state, const char *kind, bool ipv4,
			  const char *table, const char *chain, bool vendor)
{
	struct record *record = state_add(state, kind, chain, vendor);

	record_number(record, ipv4);
	record_hash(record, table, strlen(table));
	return record;
}

struct record *firewall_add_chain(struct state *state, bool ipv4,
				  const char *table, const char *chain)
{
	return add(state, "chain", ipv4, table, chain, vendor_chain(chain));
}

/* The platform's rule before this one in its chain, to make order count. */
static const struct record *predecessor(const struct state *state,
					const struct record *record)
{
	for (const struct record *before = record; before-- > state->records;) {
		if (before->kind != record->kind ||
		    strcmp(before->place, record->place) != 0)
			break;
		if (!before->vendor)
			return before;
	}
	return NULL;
}

void firewall_add(struct state *state, const struct firewall_rule *rule)
{
	bool vendor = vendor_chain(rule->chain) || rule->on_vendor_interface ||
		      (rule->jump && vendor_chain(rule->jump)) ||
		      is_socket_rule(rule);
	struct record *record = add(state, "rule", rule->ipv4, rule->table,
				    rule->chain, vendor);
	const struct record *before =
		vendor ? NULL : predecessor(state, record);

	record_number(record, rule->content.hash);
	record_number(record, rule->packets >> PACKETS_SHIFT);
	if (before)
		record_number(record, before->hash);
}
