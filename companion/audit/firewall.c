#include "companion/audit/firewall.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

const char *const firewall_table_names[] = { "filter", "nat",	   "mangle",
					     "raw",    "security", NULL };

char *firewall_title(enum family family, const char *name)
{
	static const char *const starts[] = {
		[FAMILY_UNKNOWN] = "Table",
		[FAMILY_IPV4] = "IPv4",
		[FAMILY_IPV6] = "IPv6",
	};

	return memory_join(starts[family], " ", name);
}

static int compare(const void *a, const void *b)
{
	return strcmp(((const struct firewall_chain *)a)->name,
		      ((const struct firewall_chain *)b)->name);
}

struct firewall_table *firewall_add_table(struct firewall *firewall,
					  enum family family, const char *name)
{
	struct firewall_table *table =
		APPEND(firewall->tables, firewall->table_count);

	table->family = family;
	table->name = memory_copy(name);
	return table;
}

void firewall_move_table(struct firewall *to, struct firewall_table *table)
{
	*APPEND(to->tables, to->table_count) = *table;
	*table = (struct firewall_table){ .family = table->family };
}

void firewall_guess_family(struct firewall_table *table, const char *address)
{
	if (table->family != FAMILY_UNKNOWN)
		return;
	if (strchr(address, ':'))
		table->family = FAMILY_IPV6;
	else if (!address[strspn(address, "!0123456789./")])
		table->family = FAMILY_IPV4;
}

struct firewall_chain *firewall_find_chain(const struct firewall_table *table,
					   char *name)
{
	struct firewall_chain key = { .name = name };
	struct firewall_chain **found =
		name ? tfind(&key, &table->by_name, compare) : NULL;

	return found ? *found : NULL;
}

struct firewall_chain *firewall_add_chain(struct firewall_table *table,
					  const char *name)
{
	char *copy = memory_copy(name);
	struct firewall_chain *chain = firewall_find_chain(table, copy);

	if (chain) {
		free(copy);
		return chain;
	}
	chain = memory_check(calloc(1, sizeof(*chain)));
	chain->name = copy;
	memory_check(tsearch(chain, &table->by_name, compare));
	table->chains = memory_grow(table->chains, table->chain_count,
				    sizeof(struct firewall_chain *));
	table->chains[table->chain_count++] = chain;
	return chain;
}

void firewall_trace(struct firewall_table *table)
{
	/* A chain is queued when it is reached, and when it comes to see all. */
	struct firewall_chain **queue = memory_check(calloc(
		2 * table->chain_count + 1, sizeof(struct firewall_chain *)));
	size_t count = 0;

	for (size_t i = 0; i < table->chain_count; i++) {
		struct firewall_chain *chain = table->chains[i];

		chain->reached = chain->sees_all = chain->builtin;
		if (chain->builtin)
			queue[count++] = chain;
		for (size_t k = 0; k < chain->rule_count; k++) {
			struct firewall_chain *to = firewall_find_chain(
				table, chain->rules[k].target);

			if (to)
				to->references++;
		}
	}
	for (size_t i = 0; i < count; i++)
		for (size_t k = 0; k < queue[i]->rule_count; k++) {
			const struct firewall_rule *rule = &queue[i]->rules[k];
			struct firewall_chain *to =
				firewall_find_chain(table, rule->target);
			bool all = queue[i]->sees_all && !rule->conditional;

			if (!to || (to->reached && (to->sees_all || !all)))
				continue;
			to->reached = true;
			to->sees_all = all;
			queue[count++] = to;
		}
	free(queue);
}

static void free_chain(void *pointer)
{
	struct firewall_chain *chain = pointer;

	for (size_t i = 0; i < chain->rule_count; i++) {
		free(chain->rules[i].text);
		free(chain->rules[i].in);
		free(chain->rules[i].out);
		free(chain->rules[i].target);
		free(chain->rules[i].fault);
	}
	free(chain->rules);
	free(chain->name);
	free(chain);
}

void firewall_free(struct firewall *firewall)
{
	for (size_t i = 0; i < firewall->table_count; i++) {
		tdestroy(firewall->tables[i].by_name, free_chain);
		free(firewall->tables[i].chains);
		free(firewall->tables[i].name);
	}
	free(firewall->tables);
	strings_free(&firewall->missing);
}
