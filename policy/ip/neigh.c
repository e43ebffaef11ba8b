/* ip neigh. */
#include "policy/ip/prefix.h"

enum {
	FILTER = IP_OWN_ID,
	GET,
	ADDRESS,
	PROXY
};

static const struct keyword verbs[] = {
	{ "add", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "change", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "chg", EXACT, 0, FIELD_NONE, IP_SYNONYM },
	{ "replace", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "delete", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "get", PREFIX, 0, FIELD_NONE, GET },
	{ "show", PREFIX, 0, FIELD_NONE, FILTER },
	{ "lst", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "list", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "flush", PREFIX, 0, FIELD_NONE, FILTER },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

/* An ip too old for one of these takes it for an address, and stops. */
static const struct keyword settings[] = {
	{ "lladdr", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "nud", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "proxy", PREFIX, 1, FIELD_NONE, PROXY },
	{ "router", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "use", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "managed", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "extern_learn", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "extern_valid", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "dev", EXACT, 1, FIELD_DEV, IP_PLAIN },
	{ "protocol", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "to", EXACT, 1, FIELD_NONE, ADDRESS },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword get_words[] = {
	{ "dev", EXACT, 1, FIELD_DEV, IP_PLAIN },
	{ "proxy", PREFIX, 1, FIELD_NONE, PROXY },
	{ "to", EXACT, 1, FIELD_NONE, ADDRESS },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword filters[] = {
	{ "dev", EXACT, 1, FIELD_DEV, IP_PLAIN },
	{ "master", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "vrf", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "nomaster", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "unused", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "nud", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "proxy", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "protocol", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "to", EXACT, 1, FIELD_NONE, ADDRESS },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

static bool set_address(struct ip_reader *ip, enum ip_prefix_form form)
{
	struct ip_prefix prefix;

	if (!ip_prefix_parse_family(ip, &prefix))
		return false;
	request_remove(ip->words.request, FIELD_ADDRESS);
	ip_prefix_add(ip, FIELD_ADDRESS, &prefix, form);
	return true;
}

static bool read_word(struct ip_reader *ip, const struct keyword *table)
{
	enum ip_prefix_form form =
		table == filters ? IP_AS_NETWORK : IP_AS_HOST;
	const struct keyword *keyword = ip_keyword(ip, table);

	if (!keyword)
		return ip_next(ip) && set_address(ip, form);
	if (!ip_values(ip, keyword))
		return false;
	if (keyword->id == PROXY)
		request_add(ip->words.request, FIELD_OPTION, keyword->name,
			    ip_at(ip) - 1);
	if (keyword->id == PROXY || keyword->id == ADDRESS)
		return set_address(ip, form);
	if (keyword->field == FIELD_NONE)
		ip_add_option(ip, keyword);
	return true;
}

bool ip_neigh_read(struct ip_reader *ip)
{
	const struct keyword *verb, *table = settings;

	ip->words.request->subject = SUBJECT_IP_NEIGH;
	verb = ip_verb(ip, verbs);
	if (!verb)
		return false;
	if (verb->id != IP_PLAIN)
		table = verb->id == GET ? get_words : filters;
	while (ip_more(ip))
		if (!read_word(ip, table))
			return false;
	return true;
}
