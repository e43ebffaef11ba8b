/*
 * The words after a route's `encap`. A type takes its words before the route
 * sees them, so `table` and `oif` can be an encapsulation's. An ip that is too
 * old for one of them takes it for the destination and stops, but for `src`.
 */
#include "policy/ip/encap.h"

#include <string.h>

#include "policy/ip/routing.h"
#include "policy/vocabulary.h"

/* The most that each takes of ip's message. */
#define HEAD_BYTES 32 /* the type, and what it adds without a word */
#define ATTRIBUTE_BYTES 24
#define SEGMENT_BYTES 16
#define SEGMENT_HEAD_BYTES 64 /* with a spare segment and an HMAC */
#define OPTION_BYTES 48 /* beside its data */

enum {
	MPLS = IP_OWN_ID,
	IPV4,
	IPV6,
	ILA,
	SEG6,
	SEG6_LOCAL,
	RPL,
	IOAM6,
	XFRM,

	DEVICE,
	TABLE,
	SOURCE,
	SEGMENTS,
	ROUTING_HEADER,
	FLAVORS,
	BLOCK_LENGTH,
	OPTIONS
};

/* The value of mpls is its labels, and that of ila its locator. */
const struct keyword ip_encap_types[] = {
	{ "mpls", EXACT, 1, FIELD_NONE, MPLS },
	{ "ip", EXACT, 0, FIELD_NONE, IPV4 },
	{ "ip6", EXACT, 0, FIELD_NONE, IPV6 },
	{ "ila", EXACT, 1, FIELD_NONE, ILA },
	{ "bpf", EXACT, 0, FIELD_NONE, IP_BPF },
	{ "seg6", EXACT, 0, FIELD_NONE, SEG6 },
	{ "seg6local", EXACT, 0, FIELD_NONE, SEG6_LOCAL },
	{ "rpl", EXACT, 0, FIELD_NONE, RPL },
	{ "ioam6", EXACT, 0, FIELD_NONE, IOAM6 },
	{ "xfrm", EXACT, 0, FIELD_NONE, XFRM },
	{ "help", EXACT, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword mpls_words[] = {
	{ "ttl", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 },
};

/* What ip and ip6 both take. */
static const struct keyword tunnel_words[] = {
	{ "id", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "dst", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "src", EXACT, 1, FIELD_NONE, SOURCE },
	{ "geneve_opts", EXACT, 1, FIELD_NONE, OPTIONS },
	{ "vxlan_opts", EXACT, 1, FIELD_NONE, OPTIONS },
	{ "erspan_opts", EXACT, 1, FIELD_NONE, OPTIONS },
	{ "key", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "csum", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "seq", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword ipv4_words[] = {
	{ "tos", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "ttl", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword ipv6_words[] = {
	{ "tc", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "hoplimit", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword ila_words[] = {
	{ "csum-mode", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "ident-type", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "hook-type", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword seg6_words[] = {
	{ "mode", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "tunsrc", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "segs", EXACT, 1, FIELD_NONE, SEGMENTS },
	{ "hmac", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

/* The values of srh are the word segs and the segments. */
static const struct keyword seg6_local_words[] = {
	{ "action", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "table", EXACT, 1, FIELD_NONE, TABLE },
	{ "vrftable", EXACT, 1, FIELD_NONE, TABLE },
	{ "nh4", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "nh6", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "iif", EXACT, 1, FIELD_NONE, DEVICE },
	{ "oif", EXACT, 1, FIELD_NONE, DEVICE },
	{ "count", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "flavors", EXACT, 1, FIELD_NONE, FLAVORS },
	{ "lblen", EXACT, 1, FIELD_NONE, BLOCK_LENGTH },
	{ "nflen", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "srh", EXACT, 2, FIELD_NONE, ROUTING_HEADER },
	{ "hmac", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "endpoint", EXACT, 0, FIELD_NONE, IP_BPF },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword rpl_words[] = {
	{ "segs", EXACT, 1, FIELD_NONE, SEGMENTS },
	{ "", 0, 0, 0, 0 },
};

static const struct keyword ioam6_words[] = {
	{ "freq", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "mode", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "tunsrc", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "tundst", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "trace", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "prealloc", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "type", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "ns", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "size", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword xfrm_words[] = {
	{ "if_id", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "link_dev", EXACT, 1, FIELD_NONE, DEVICE },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword *tunnel_keyword(struct ip_reader *ip,
					    const struct keyword *own)
{
	const struct keyword *keyword = ip_keyword(ip, tunnel_words);

	return keyword ? keyword : ip_keyword(ip, own);
}

static const struct keyword *type_keyword(struct ip_reader *ip,
					  const struct keyword *type)
{
	switch (type->id) {
	case MPLS:
		return ip_keyword(ip, mpls_words);
	case IPV4:
		return tunnel_keyword(ip, ipv4_words);
	case IPV6:
		return tunnel_keyword(ip, ipv6_words);
	case ILA:
		return ip_keyword(ip, ila_words);
	case SEG6:
		return ip_keyword(ip, seg6_words);
	case SEG6_LOCAL:
		return ip_keyword(ip, seg6_local_words);
	case RPL:
		return ip_keyword(ip, rpl_words);
	case IOAM6:
		return ip_keyword(ip, ioam6_words);
	default:
		return ip_keyword(ip, xfrm_words);
	}
}

static size_t count_items(const char *list, char separator)
{
	size_t count = 1;

	for (; *list; list++)
		count += *list == separator;
	return count;
}

/* What a type or keyword takes of the message, with `value` as its last word. */
static size_t message_bytes(const struct keyword *keyword, const char *value)
{
	switch (keyword->id) {
	case MPLS:
		return ATTRIBUTE_BYTES +
		       sizeof(uint32_t) * count_items(value, '/');
	case SEGMENTS:
	case ROUTING_HEADER:
		return SEGMENT_HEAD_BYTES +
		       SEGMENT_BYTES * count_items(value, ',');
	case OPTIONS:
		return strlen(value) + OPTION_BYTES * count_items(value, ',');
	default:
		return ATTRIBUTE_BYTES;
	}
}

/*
 * Before ip 4.20, `src` is the route's own, and decides the family if no word
 * has yet. Later ones leave that to the other words, so the field gets both.
 */
static void add_older_family(struct ip_reader *ip)
{
	const char *family = strchr(ip_word(ip), ':') ? "ipv6" : "ipv4";

	if (!ip->family)
		request_add(ip->words.request, FIELD_FAMILY, family, ip_at(ip));
}

static bool read_values(struct ip_reader *ip, const struct keyword *keyword,
			size_t limit)
{
	if (!ip_values(ip, keyword) ||
	    !ip_reserve(ip, message_bytes(keyword, ip_word(ip)), limit))
		return false;
	if (keyword->id == TABLE)
		return ip_table_add_to(ip, FIELD_ENCAP_TABLE);
	if (keyword->id == DEVICE)
		request_add(ip->words.request, FIELD_ENCAP_DEV, ip_word(ip),
			    ip_at(ip));
	if (keyword->id == SOURCE)
		add_older_family(ip);
	return true;
}

/* Some of ip's parsers lose their place at the end of an encapsulation. */
static bool check_end(struct ip_reader *ip, const struct keyword *type,
		      const struct keyword *last)
{
	if (type->id == XFRM && ip_more(ip))
		return ip_next(ip) &&
		       ip_fail(ip,
			       "comes after encap xfrm, where ip ignores all the route's words");
	if (!ip_more(ip) && (type->id == IOAM6 || last->id == ROUTING_HEADER))
		return ip_fail(
			ip,
			"ends the command, so ip would read it again as a word of the route");
	if (!ip_more(ip) &&
	    (last->id == BLOCK_LENGTH ||
	     (last->id == FLAVORS && strstr(ip_word(ip), "next-csid"))))
		return ip_fail(
			ip,
			"ends the command, where ip reads past its last word and crashes");
	return true;
}

bool ip_encap_read(struct ip_reader *ip, size_t limit)
{
	const struct keyword *type = ip_keyword(ip, ip_encap_types);
	const struct keyword *keyword = type, *last = type;

	if (!type)
		return ip_unknown(ip);
	request_add(ip->words.request, FIELD_ENCAP, type->name, ip_at(ip));
	if (!ip_reserve(ip, HEAD_BYTES, limit))
		return false;
	for (; keyword; keyword = type_keyword(ip, type)) {
		if (!read_values(ip, keyword, limit))
			return false;
		last = keyword;
	}
	return check_end(ip, type, last);
}
