/* ip route. */
#include <linux/rtnetlink.h>
#include <string.h>

#include "policy/ip/encap.h"
#include "policy/ip/prefix.h"
#include "policy/ip/routing.h"

/* Of the 1024 bytes of ip 4.14, what its 256 of metrics and `dev` leave. */
#define MESSAGE_BYTES 752
#define ATTRIBUTE_BYTES 8 /* a number, or the head of a next hop */
#define ADDRESS_BYTES 16 /* what an address may take beyond that */

enum {
	DELETE = IP_OWN_ID,
	FILTER,
	GET,
	SOURCE,
	AS,
	VIA,
	LOCKABLE,
	TABLE,
	VRF,
	NEXT_HOP_ID,
	ENCAP,
	DEVICE,
	CACHE,
	TYPE,
	RANGE
};

static const struct keyword verbs[] = {
	{ "add", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "change", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "chg", EXACT, 0, FIELD_NONE, IP_SYNONYM },
	{ "replace", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "prepend", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "append", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "test", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "delete", PREFIX, 0, FIELD_NONE, DELETE },
	{ "show", PREFIX, 0, FIELD_NONE, FILTER },
	{ "list", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "lst", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "get", PREFIX, 0, FIELD_NONE, GET },
	{ "flush", PREFIX, 0, FIELD_NONE, FILTER },
	{ "save", PREFIX, 0, FIELD_NONE, IP_DUMP },
	{ "restore", PREFIX, 0, FIELD_NONE, IP_DUMP },
	{ "showdump", PREFIX, 0, FIELD_NONE, IP_DUMP },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword settings[] = {
	{ "dev", EXACT, 1, FIELD_DEV, IP_PLAIN },
	{ "oif", EXACT, 1, FIELD_NONE, IP_SYNONYM },
	{ "src", EXACT, 0, FIELD_NONE, SOURCE },
	{ "as", EXACT, 0, FIELD_NONE, AS },
	{ "via", EXACT, 0, FIELD_NONE, VIA },
	{ "from", EXACT, 0, FIELD_NONE, SOURCE },
	{ "tos", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "dsfield", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "expires", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "metric", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "priority", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "preference", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "scope", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "mtu", EXACT, 0, FIELD_NONE, LOCKABLE },
	{ "hoplimit", EXACT, 0, FIELD_NONE, LOCKABLE },
	{ "advmss", EXACT, 0, FIELD_NONE, LOCKABLE },
	{ "reordering", PREFIX, 0, FIELD_NONE, LOCKABLE },
	{ "rtt", EXACT, 0, FIELD_NONE, LOCKABLE },
	{ "rto_min", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "window", PREFIX, 0, FIELD_NONE, LOCKABLE },
	{ "cwnd", PREFIX, 0, FIELD_NONE, LOCKABLE },
	{ "initcwnd", PREFIX, 0, FIELD_NONE, LOCKABLE },
	{ "initrwnd", PREFIX, 0, FIELD_NONE, LOCKABLE },
	{ "features", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "quickack", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "congctl", PREFIX, 0, FIELD_NONE, LOCKABLE },
	{ "rttvar", PREFIX, 0, FIELD_NONE, LOCKABLE },
	{ "ssthresh", PREFIX, 0, FIELD_NONE, LOCKABLE },
	{ "realms", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "onlink", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "nhid", EXACT, 1, FIELD_NONE, NEXT_HOP_ID },
	{ "protocol", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "table", PREFIX, 1, FIELD_NONE, TABLE },
	{ "vrf", PREFIX, 1, FIELD_NONE, VRF },
	{ "pref", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "encap", EXACT, 0, FIELD_NONE, ENCAP },
	{ "ttl-propagate", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "fastopen_no_cookie", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword hop_settings[] = {
	{ "via", EXACT, 0, FIELD_NONE, VIA },
	{ "dev", EXACT, 1, FIELD_NONE, DEVICE },
	{ "weight", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "onlink", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "realms", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "encap", EXACT, 0, FIELD_NONE, ENCAP },
	{ "as", EXACT, 0, FIELD_NONE, AS },
	{ "", 0, 0, 0, 0 }
};

/* For show and flush. To ip 4.14, `m` is match. */
static const struct keyword filters[] = {
	{ "table", PREFIX, 1, FIELD_NONE, TABLE },
	{ "vrf", PREFIX, 1, FIELD_VRF, VRF },
	{ "cached", PREFIX, 0, FIELD_NONE, CACHE },
	{ "cloned", PREFIX, 0, FIELD_NONE, CACHE },
	{ "tos", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "dsfield", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "protocol", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "scope", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "type", PREFIX, 0, FIELD_NONE, TYPE },
	{ "dev", EXACT, 1, FIELD_DEV, IP_PLAIN },
	{ "oif", EXACT, 1, FIELD_NONE, IP_SYNONYM },
	{ "iif", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "mark", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "m", EXACT, 0, FIELD_NONE, IP_AMBIGUOUS },
	{ "metric", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "priority", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "preference", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "via", EXACT, 0, FIELD_NONE, VIA },
	{ "src", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "realms", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "from", PREFIX, 0, FIELD_NONE, SOURCE },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword filter_modes[] = {
	{ "root", PREFIX, 0, FIELD_NONE, RANGE },
	{ "match", PREFIX, 0, FIELD_NONE, RANGE },
	{ "exact", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword get_words[] = {
	{ "tos", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "dsfield", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "from", PREFIX, 0, FIELD_NONE, SOURCE },
	{ "iif", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "mark", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "oif", PREFIX, 1, FIELD_DEV, IP_PLAIN },
	{ "dev", EXACT, 1, FIELD_NONE, IP_SYNONYM },
	{ "notify", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "connected", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "vrf", PREFIX, 1, FIELD_DEV, IP_PLAIN },
	{ "uid", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "fibmatch", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "as", EXACT, 0, FIELD_NONE, AS },
	{ "sport", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "dport", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "ipproto", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "flowlabel", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static bool read_address(struct ip_reader *ip, struct ip_prefix *prefix)
{
	return ip_next(ip) && ip_prefix_parse_family(ip, prefix) &&
	       ip_reserve(ip, ADDRESS_BYTES, MESSAGE_BYTES);
}

static bool read_gateway(struct ip_reader *ip)
{
	struct ip_prefix gateway;
	enum ip_family family = IP_NO_FAMILY;

	if (ip_accept(ip, "inet"))
		family = IP_IPV4;
	else if (ip_accept(ip, "inet6"))
		family = IP_IPV6;
	if (!ip->family)
		ip->family = family;
	if (!read_address(ip, &gateway))
		return false;
	ip_prefix_add(ip, FIELD_GATEWAY, &gateway, IP_AS_HOST);
	return true;
}

/* ip takes the VRF `default` for the main table. */
static void add_table_of_vrf(struct ip_reader *ip)
{
	if (strcmp(ip_word(ip), "default") == 0)
		request_add(ip->words.request, FIELD_TABLE, "main", ip_at(ip));
}

/* The values of a keyword of any verb but show and flush. */
static bool read_values(struct ip_reader *ip, const struct keyword *keyword)
{
	struct ip_prefix address;

	if (!ip_values(ip, keyword) ||
	    !ip_reserve(ip, ATTRIBUTE_BYTES, MESSAGE_BYTES))
		return false;
	switch (keyword->id) {
	case VIA:
		return read_gateway(ip);
	case AS:
		ip_accept(ip, "to");
		return read_address(ip, &address);
	case SOURCE:
		return read_address(ip, &address);
	case LOCKABLE:
		ip_accept(ip, "lock");
		return ip_next(ip);
	case VRF:
		/* Which of several tables wins depends on their numbers. */
		request_add(ip->words.request, FIELD_VRF, ip_word(ip),
			    ip_at(ip));
		add_table_of_vrf(ip);
		return true;
	case NEXT_HOP_ID:
		return ip_set_number(ip, FIELD_NHID);
	case ENCAP:
		return ip_encap_read(ip, MESSAGE_BYTES);
	default:
		return true;
	}
}

static bool read_destination(struct ip_reader *ip)
{
	struct ip_prefix destination;

	if (!read_address(ip, &destination))
		return false;
	if (request_get(ip->words.request, FIELD_DESTINATION))
		return ip_fail(
			ip,
			"would be a second destination, and a route has one");
	ip_prefix_add(ip, FIELD_DESTINATION, &destination, IP_AS_NETWORK);
	return ip_reserve(ip, ATTRIBUTE_BYTES, MESSAGE_BYTES);
}

/* The words after one `nexthop`. */
static bool read_hop(struct ip_reader *ip)
{
	struct request *request = ip->words.request;
	size_t start = ip_at(ip), device = NO_WORD;
	const struct keyword *keyword;

	while ((keyword = ip_keyword(ip, hop_settings))) {
		if (!read_values(ip, keyword))
			return false;
		if (keyword->id == DEVICE)
			device = ip_at(ip);
	}
	if (device == NO_WORD)
		request_add_caveat(
			request, FIELD_DEV, "nexthop", start,
			"lets the kernel choose its device; add dev");
	else
		request_add(request, FIELD_DEV,
			    ip->words.command->words[device], device);
	return ip_reserve(ip, ATTRIBUTE_BYTES, MESSAGE_BYTES);
}

/* Nothing but next hops may follow the first. */
static bool read_hops(struct ip_reader *ip)
{
	do {
		if (!read_hop(ip))
			return false;
	} while (ip_accept(ip, "nexthop"));
	return !ip_more(ip) || ip_unknown(ip);
}

static bool read_target(struct ip_reader *ip, unsigned int *type)
{
	const struct keyword *keyword;

	ip_accept(ip, "to");
	keyword = ip_route_type(ip);
	if (keyword) {
		*type = keyword->id;
		request_add(ip->words.request, FIELD_TYPE, keyword->name,
			    ip_at(ip));
	}
	return read_destination(ip);
}

static bool read_change(struct ip_reader *ip, bool delete)
{
	struct request *request = ip->words.request;
	struct ip_tables tables = { 0 };
	unsigned int type = RTN_UNSPEC;
	bool read = true, local;

	while (read && ip_more(ip)) {
		const struct keyword *keyword = ip_keyword(ip, settings);

		if (keyword)
			read = read_values(ip, keyword) &&
			       (keyword->id != TABLE ||
				ip_table_add(ip, &tables, "main"));
		else if (ip_accept(ip, "nexthop"))
			read = read_hops(ip);
		else
			read = read_target(ip, &type);
	}
	if (type == RTN_UNSPEC && !delete)
		request_add(request, FIELD_TYPE, "unicast", NO_WORD);
	local = type == RTN_LOCAL || type == RTN_BROADCAST || type == RTN_NAT ||
		type == RTN_ANYCAST;
	if (!request_get(request, FIELD_TABLE) &&
	    !request_get(request, FIELD_VRF))
		request_add(request, FIELD_TABLE, local ? "local" : "main",
			    NO_WORD);
	return read;
}

/* A lookup follows the rules, into any table. */
static bool read_get(struct ip_reader *ip)
{
	request_add(ip->words.request, FIELD_TABLE, "all", NO_WORD);
	while (ip_more(ip)) {
		const struct keyword *keyword = ip_keyword(ip, get_words);

		if (!keyword)
			ip_accept(ip, "to");
		if (!(keyword ? read_values(ip, keyword)
			      : read_destination(ip)))
			return false;
	}
	return true;
}

/* To ip 4.14, `default` without a family selects every route, as `all` does. */
static bool read_destination_filter(struct ip_reader *ip)
{
	const struct keyword *mode;
	struct ip_prefix prefix;

	ip_accept(ip, "to");
	mode = ip_keyword(ip, filter_modes);
	if (!ip_next(ip) || !ip_prefix_parse(ip, &prefix))
		return false;
	request_remove(ip->words.request, FIELD_DESTINATION);
	if (mode && mode->id == RANGE)
		request_add_caveat(
			ip->words.request, FIELD_DESTINATION, ip_word(ip),
			ip_at(ip),
			"stands for many prefixes after root or match; name one");
	else if (prefix.family)
		ip_prefix_add(ip, FIELD_DESTINATION, &prefix, IP_AS_NETWORK);
	return true;
}

static bool read_filter(struct ip_reader *ip, size_t *cache_word)
{
	const struct keyword *keyword = ip_keyword(ip, filters);
	struct request *request = ip->words.request;

	if (!keyword)
		return read_destination_filter(ip);
	if (!ip_values(ip, keyword))
		return false;
	if (keyword->id == CACHE ||
	    (keyword->id == TABLE && strcmp(ip_word(ip), "cache") == 0)) {
		*cache_word = ip_at(ip);
		return true;
	}
	switch (keyword->id) {
	case TABLE:
		return ip_table_add(ip, &(struct ip_tables){ 0 }, "all");
	case VRF:
		/* It stays after a later table, so a rule has to name it. */
		request_remove(request, FIELD_TABLE);
		add_table_of_vrf(ip);
		return true;
	case TYPE:
		keyword = ip_route_type(ip);
		if (!keyword)
			return ip_unknown(ip);
		request_remove(request, FIELD_TYPE);
		request_add(request, FIELD_TYPE, keyword->name, ip_at(ip));
		return true;
	case VIA:
		request_remove(request, FIELD_GATEWAY);
		return read_gateway(ip);
	case SOURCE:
		ip_keyword(ip, filter_modes);
		return ip_next(ip);
	default:
		return true;
	}
}

/* No address sets the family here; without one, `table all` takes both. */
static bool read_filters(struct ip_reader *ip)
{
	struct request *request = ip->words.request;
	const struct ip_reader options = *ip;
	const struct value *table;
	size_t cache_word = NO_WORD;

	request_add(request, FIELD_TABLE, "main", NO_WORD);
	while (ip_more(ip))
		if (!read_filter(ip, &cache_word))
			return false;
	ip->family = options.family;
	ip->family_word = options.family_word;
	table = request_get(request, FIELD_TABLE);
	if (!ip->family && (!table || strcmp(table->text, "all") != 0))
		ip->family = IP_IPV4;
	if (cache_word != NO_WORD) {
		request_remove(request, FIELD_TABLE);
		request_add(request, FIELD_TABLE, "cache", cache_word);
	}
	return true;
}

bool ip_route_read(struct ip_reader *ip)
{
	const struct keyword *verb;

	ip->words.request->subject = SUBJECT_IP_ROUTE;
	verb = ip_verb(ip, verbs);
	if (!verb)
		return false;
	if (verb->id == FILTER)
		return read_filters(ip);
	if (!(verb->id == GET ? read_get(ip)
			      : read_change(ip, verb->id == DELETE)))
		return false;
	if (!ip->family) {
		ip->family = IP_IPV4;
		ip->family_word = NO_WORD;
	}
	return true;
}
