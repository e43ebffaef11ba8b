#include "policy/ip_routing.h"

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

static void add_number(struct ip_reader *ip, uint32_t number, const char *zero)
{
	const struct keyword *fixed = fixed_tables;

	while (*fixed->name && fixed->id != number)
		fixed++;
	if (*fixed->name)
		request_add(ip->words.request, FIELD_TABLE,
			    number ? fixed->name : zero, ip_at(ip));
	else
		request_add_number(ip->words.request, FIELD_TABLE, number,
				   ip_at(ip));
}

bool ip_table_add(struct ip_reader *ip, struct ip_tables *tables,
		  const char *zero)
{
	const char *word = ip_word(ip);
	const struct keyword *fixed = keyword_find(fixed_tables, word);
	bool named = !fixed && ip_is_name(word);
	uint32_t number = fixed ? fixed->id : 0;

	if (!fixed && !named && !ip_number(ip, word, strlen(word), &number))
		return false;
	if (number > UINT8_MAX || (!tables->large && !tables->named)) {
		request_remove(ip->words.request, FIELD_TABLE);
		*tables = (struct ip_tables){ .large = number > UINT8_MAX };
	} else if (tables->large && !named) {
		return true;
	}
	tables->named |= named;
	if (named)
		request_add(ip->words.request, FIELD_TABLE, word, ip_at(ip));
	else
		add_number(ip, number, zero);
	return true;
}

const struct keyword *ip_route_type(struct ip_reader *ip)
{
	const struct keyword *type = reader_keyword(&ip->words, types);

	return type && strcmp(type->name, "brd") == 0 ? type - 1 : type;
}
