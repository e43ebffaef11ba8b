#include "policy/ip/routing.h"

#include <linux/rtnetlink.h>
#include <string.h>

static const struct keyword fixed_tables[] = {
	{ "main", EXACT, 0, FIELD_NONE, RT_TABLE_MAIN },
	{ "local", EXACT, 0, FIELD_NONE, RT_TABLE_LOCAL },
	{ "default", EXACT, 0, FIELD_NONE, RT_TABLE_DEFAULT },
	{ "unspec", EXACT, 0, FIELD_NONE, RT_TABLE_UNSPEC },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword types[] = {
	{ "local", EXACT, 0, FIELD_NONE, RTN_LOCAL },
	{ "nat", EXACT, 0, FIELD_NONE, RTN_NAT },
	{ "broadcast", PREFIX, 0, FIELD_NONE, RTN_BROADCAST },
	{ "brd", EXACT, 0, FIELD_NONE, RTN_BROADCAST },
	{ "anycast", PREFIX, 0, FIELD_NONE, RTN_ANYCAST },
	{ "multicast", PREFIX, 0, FIELD_NONE, RTN_MULTICAST },
	{ "prohibit", PREFIX, 0, FIELD_NONE, RTN_PROHIBIT },
	{ "unreachable", PREFIX, 0, FIELD_NONE, RTN_UNREACHABLE },
	{ "blackhole", PREFIX, 0, FIELD_NONE, RTN_BLACKHOLE },
	{ "xresolve", PREFIX, 0, FIELD_NONE, RTN_XRESOLVE },
	{ "unicast", PREFIX, 0, FIELD_NONE, RTN_UNICAST },
	{ "throw", EXACT, 0, FIELD_NONE, RTN_THROW },
	{ "", 0, 0, 0, 0 }
};

/* A table as a word gives it: a number, or a name that only ip can look up. */
struct table_word {
	bool named;
	uint32_t number;
};

static bool parse_table(struct ip_reader *ip, struct table_word *table)
{
	const char *word = ip_word(ip);
	const struct keyword *fixed = keyword_find(fixed_tables, word);

	*table = (struct table_word){ .named = !fixed && ip_is_name(word) };
	if (fixed)
		table->number = fixed->id;
	return fixed || table->named ||
	       ip_number(ip, word, strlen(word), &table->number);
}

static void add_table(struct ip_reader *ip, enum field field,
		      struct table_word table, const char *zero)
{
	struct request *request = ip->words.request;
	const struct keyword *fixed = fixed_tables;

	while (*fixed->name && fixed->id != table.number)
		fixed++;
	if (table.named)
		request_add(request, field, ip_word(ip), ip_at(ip));
	else if (table.number == 0)
		request_add(request, field, zero, ip_at(ip));
	else if (*fixed->name)
		request_add(request, field, fixed->name, ip_at(ip));
	else
		request_add_number(request, field, table.number, ip_at(ip));
}

bool ip_table_add(struct ip_reader *ip, struct ip_tables *tables,
		  const char *zero)
{
	struct table_word table;

	if (!parse_table(ip, &table))
		return false;
	if (table.number > UINT8_MAX || (!tables->large && !tables->named)) {
		request_remove(ip->words.request, FIELD_TABLE);
		*tables =
			(struct ip_tables){ .large = table.number > UINT8_MAX };
	} else if (tables->large && !table.named) {
		return true;
	}
	tables->named |= table.named;
	add_table(ip, FIELD_TABLE, table, zero);
	return true;
}

bool ip_table_add_to(struct ip_reader *ip, enum field field)
{
	struct table_word table;

	if (!parse_table(ip, &table))
		return false;
	add_table(ip, field, table, "0");
	return true;
}

const struct keyword *ip_route_type(struct ip_reader *ip)
{
	const struct keyword *type = reader_keyword(&ip->words, types);

	return type && strcmp(type->name, "brd") == 0 ? type - 1 : type;
}
