/* ip's global options and its choice of object. */
#include "policy/ip/ip.h"

#include <string.h>

#include "policy/grammar.h"
#include "policy/vocabulary.h"

enum {
	FAMILY = IP_OWN_ID,
	IPV4,
	IPV6,
	LINK_LAYER,
	BATCH,
	ADDRESS,
	ROUTE,
	RULE,
	NEIGH,
	LINK,
	TUNNEL,
	TUNTAP,
	XFRM
};

/* With its dash, since a lone one is short for the first. */
static const struct keyword options[] = {
	{ "-loops", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "-family", PREFIX, 0, FIELD_NONE, FAMILY },
	{ "-4", EXACT, 0, FIELD_NONE, IPV4 },
	{ "-6", EXACT, 0, FIELD_NONE, IPV6 },
	{ "-0", EXACT, 0, FIELD_NONE, LINK_LAYER },
	{ "-M", EXACT, 0, FIELD_NONE, IP_OTHER_FAMILY },
	{ "-B", EXACT, 0, FIELD_NONE, IP_OTHER_FAMILY },
	{ "-human-readable", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-iec", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-stats", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-statistics", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-details", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-resolve", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-oneline", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-timestamp", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-tshort", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-Version", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "-force", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-batch", PREFIX, 0, FIELD_NONE, BATCH },
	{ "-brief", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-json", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-pretty", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-rcvbuf", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "-color", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "-netns", PREFIX, 0, FIELD_NONE, IP_NAMESPACE },
	{ "-Numeric", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "-all", PREFIX, 0, FIELD_NONE, IP_NAMESPACE },
	{ "-echo", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword families[] = {
	{ "inet", EXACT, 0, FIELD_NONE, IPV4 },
	{ "inet6", EXACT, 0, FIELD_NONE, IPV6 },
	{ "link", EXACT, 0, FIELD_NONE, LINK_LAYER },
	{ "", 0, 0, 0, 0 }
};

/* None of ip's other objects comes before one of these with its prefix. */
const struct keyword ip_objects[] = {
	{ "address", PREFIX, 0, FIELD_NONE, ADDRESS },
	{ "route", PREFIX, 0, FIELD_NONE, ROUTE },
	{ "rule", PREFIX, 0, FIELD_NONE, RULE },
	{ "neighbor", PREFIX, 0, FIELD_NONE, NEIGH },
	{ "neighbour", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "link", PREFIX, 0, FIELD_NONE, LINK },
	{ "tunnel", PREFIX, 0, FIELD_NONE, TUNNEL },
	{ "tunl", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "tuntap", PREFIX, 0, FIELD_NONE, TUNTAP },
	{ "tap", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "xfrm", PREFIX, 0, FIELD_NONE, XFRM },
	{ "", 0, 0, 0, 0 }
};

/* Those of ip's other objects that would look like a slip for one of ours. */
static const struct keyword other_objects[] = {
	{ "addrlabel", PREFIX, 0, FIELD_NONE, IP_UNKNOWN },
	{ "fou", PREFIX, 0, FIELD_NONE, IP_UNKNOWN },
	{ "maddress", PREFIX, 0, FIELD_NONE, IP_UNKNOWN },
	{ "mroute", PREFIX, 0, FIELD_NONE, IP_UNKNOWN },
	{ "mrule", PREFIX, 0, FIELD_NONE, IP_UNKNOWN },
	{ "", 0, 0, 0, 0 }
};

/* -c[olor]=WHEN, the one option that holds its value. */
static bool is_color_choice(const char *word)
{
	size_t length = strcspn(word, "=");
	const char *when = word + length;

	return length > 1 && strncmp(word, "-color", length) == 0 &&
	       (strcmp(when, "=always") == 0 || strcmp(when, "=auto") == 0 ||
		strcmp(when, "=never") == 0);
}

static bool read_option(struct ip_reader *ip)
{
	const struct keyword *option;
	const char *word;

	reader_offer(&ip->words, options);
	ip->words.next++;
	word = ip_word(ip);
	if (word[1] == '-')
		word++;
	option = keyword_find(options, word);
	if (!option)
		return is_color_choice(word) || ip_forbid(ip, IP_UNKNOWN);
	if (!ip_values(ip, option))
		return false;
	if (option->id == BATCH)
		return reader_batch(&ip->words);
	if (option->id == FAMILY) {
		option = ip_keyword(ip, families);
		if (!option)
			return ip_next(ip) && ip_forbid(ip, IP_OTHER_FAMILY);
	}
	if (option->id != IP_PLAIN) {
		ip->family = (enum ip_family)(IP_IPV4 + option->id - IPV4);
		ip->family_word = ip_at(ip);
	}
	return true;
}

static bool read_object(struct ip_reader *ip)
{
	const struct keyword *object;

	reader_offer(&ip->words, other_objects);
	object = ip_keyword(ip, ip_objects);
	if (!object && !ip_more(ip))
		return request_fail(
			ip->words.request, NO_WORD,
			"ip needs an object, such as address or link");
	if (!object)
		return ip_next(ip) &&
		       ip_fail(ip,
			       "is not an object that the wrapper checks, so no rule can allow it");
	if (object->id == ADDRESS)
		return ip_address_read(ip);
	if (object->id == LINK)
		return ip_link_read(ip);
	if (ip->family == IP_LINK_LAYER) {
		ip->words.next = ip->family_word + 1;
		return ip_forbid(ip, IP_OTHER_FAMILY);
	}
	switch (object->id) {
	case ROUTE:
		return ip_route_read(ip);
	case RULE:
		return ip_rule_read(ip);
	case NEIGH:
		return ip_neigh_read(ip);
	case TUNNEL:
		return ip_tunnel_read(ip);
	case TUNTAP:
		return ip_tuntap_read(ip);
	default:
		return ip_xfrm_read(ip);
	}
}

bool ip_read(const struct command *command, struct request *request)
{
	static const char names[][5] = {
		[IP_IPV4] = "ipv4", [IP_IPV6] = "ipv6", [IP_LINK_LAYER] = "link"
	};
	struct ip_reader ip = { .words = { command, request, 0 },
				.family_word = NO_WORD };

	while (ip_more(&ip) && !ip_accept(&ip, "--") &&
	       *reader_peek(&ip.words) == '-')
		if (!read_option(&ip))
			return false;
	if (request->batch)
		return reader_end_batch(&ip.words);
	if (!read_object(&ip))
		return false;
	if (ip.family && subject_has(request->subject, FIELD_FAMILY))
		request_add(request, FIELD_FAMILY, names[ip.family],
			    ip.family_word);
	return true;
}
