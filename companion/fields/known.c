#include "companion/fields/known.h"

#include <stdlib.h>
#include <string.h>

#include "policy/grammar.h"
#include "policy/ip/ip.h"
#include "policy/tc/tc.h"
#include "policy/vocabulary.h"

/* A table can also hold synonyms, and words that no rule may allow. */
typedef bool is_value_fn(const struct keyword *keyword);

static bool is_ip_value(const struct keyword *keyword)
{
	return keyword->id == IP_PLAIN || keyword->id >= IP_OWN_ID;
}

/* The table has the words of other fields too, so this asks the grammar. */
static bool is_link_setting(const struct keyword *keyword)
{
	static struct request request;
	const char *const words[] = { "link", "set", keyword->name, "1", "1" };
	const struct command command = { TOOL_IP, 3U + keyword->values, words };

	request_init(&request);
	return keyword->id != IP_SYNONYM &&
	       grammar_read(&command, &request, NULL) &&
	       request_get(&request, FIELD_SETTING);
}

static bool is_tc_action(const struct keyword *keyword)
{
	return keyword->id != TC_XTABLES;
}

static const struct listing {
	enum subject subject;
	enum field field;
	const struct keyword *table;
	is_value_fn *is_value; /* NULL if every entry is one */
} listings[] = {
	{ SUBJECT_IP_LINK, FIELD_SETTING, ip_link_settings, is_link_setting },
	{ SUBJECT_IP_LINK, FIELD_KIND, ip_link_kinds, is_ip_value },
	{ SUBJECT_IP_LINK, FIELD_CAN, ip_can_words, is_ip_value },
	{ SUBJECT_IP_ROUTE, FIELD_ENCAP, ip_encap_types, is_ip_value },
	{ SUBJECT_IP_TUNNEL, FIELD_KIND, ip_tunnel_ipv4_modes, is_ip_value },
	{ SUBJECT_IP_TUNNEL, FIELD_KIND, ip_tunnel_ipv6_modes, is_ip_value },
	{ SUBJECT_TC_QDISC, FIELD_KIND, tc_qdisc_kinds, NULL },
	{ SUBJECT_TC_FILTER, FIELD_KIND, tc_filter_kinds, NULL },
	{ SUBJECT_TC_FILTER, FIELD_ACTION, tc_action_kinds, is_tc_action },
	{ SUBJECT_TC_CHAIN, FIELD_KIND, tc_filter_kinds, NULL },
	{ SUBJECT_TC_CHAIN, FIELD_ACTION, tc_action_kinds, is_tc_action },
};

static void add_once(struct strings *words, const char *word)
{
	strings_add_once(words, memory_copy(word));
}

static void add_keywords(struct strings *words, const struct keyword *table,
			 is_value_fn *is_value)
{
	for (; *table->name; table++)
		if (!is_value || is_value(table))
			add_once(words, table->name);
}

static void add_ops(struct strings *words, enum subject subject)
{
	char *ops = memory_copy(subject_info(subject)->ops), *rest = ops;

	while (rest)
		add_once(words, strsep(&rest, "|"));
	free(ops);
}

static void add_extensions(struct strings *words, struct iptables_options table)
{
	for (size_t i = 0; i < table.count; i++)
		add_once(words, table.rows[i].owner);
}

void known_values(struct strings *words, enum subject subject, enum field field)
{
	if (field == FIELD_OP)
		add_ops(words, subject);
	if (subject == SUBJECT_IPTABLES && field == FIELD_MATCH)
		add_extensions(words, iptables_matches());
	if (subject == SUBJECT_IPTABLES && field == FIELD_TARGET)
		add_extensions(words, iptables_targets());
	for (size_t i = 0; i < sizeof(listings) / sizeof(*listings); i++)
		if (listings[i].subject == subject &&
		    listings[i].field == field)
			add_keywords(words, listings[i].table,
				     listings[i].is_value);
}

static void add_aliases(struct strings *words, struct iptables_options table)
{
	for (size_t i = 1; i < table.count; i++) {
		const struct iptables_option *row = &table.rows[i];

		if (row->flags & ALIAS)
			strings_add_once(words, memory_join(row->name, "=",
							    row[-1].name));
	}
}

void known_aliases(struct strings *words)
{
	add_aliases(words, iptables_base_options());
	add_aliases(words, iptables_matches());
	add_aliases(words, iptables_targets());
}

void known_ip_objects(struct strings *words)
{
	add_keywords(words, ip_objects, is_ip_value);
}

void known_extended_matches(struct strings *words)
{
	add_keywords(words, tc_ematch_kinds, NULL);
}
