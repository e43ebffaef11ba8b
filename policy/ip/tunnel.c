/*
 * ip tunnel. Each family has a parser of its own, which takes a keyword of the
 * other for the tunnel's name.
 */
#include <string.h>

#include "policy/ip/ip.h"
#include "policy/vocabulary.h"

enum {
	MODE = IP_OWN_ID,
	NAME
};

static const struct keyword verbs[] = {
	{ "add", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "change", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "delete", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "show", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "lst", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "list", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

const struct keyword ip_tunnel_ipv4_modes[] = {
	{ "ipip", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "ip/ip", EXACT, 0, FIELD_NONE, IP_SYNONYM },
	{ "gre", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "gre/ip", EXACT, 0, FIELD_NONE, IP_SYNONYM },
	{ "sit", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "ipv6/ip", EXACT, 0, FIELD_NONE, IP_SYNONYM },
	{ "isatap", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "vti", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

const struct keyword ip_tunnel_ipv6_modes[] = {
	{ "ip6ip6", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "ipv6/ipv6", EXACT, 0, FIELD_NONE, IP_SYNONYM },
	{ "ipip6", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "ip4ip6", EXACT, 0, FIELD_NONE, IP_SYNONYM },
	{ "ip/ipv6", EXACT, 0, FIELD_NONE, IP_SYNONYM },
	{ "ipv4/ipv6", EXACT, 0, FIELD_NONE, IP_SYNONYM },
	{ "ip6gre", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "gre/ipv6", EXACT, 0, FIELD_NONE, IP_SYNONYM },
	{ "vti6", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "any", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "any/ipv6", EXACT, 0, FIELD_NONE, IP_SYNONYM },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword shared_words[] = {
	{ "mode", EXACT, 0, FIELD_NONE, MODE },
	{ "name", EXACT, 1, FIELD_NONE, NAME },
	{ "dev", EXACT, 1, FIELD_LINK, IP_PLAIN },
	{ "local", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "remote", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "key", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "ikey", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "okey", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "seq", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "iseq", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "oseq", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "csum", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "icsum", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "ocsum", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "ttl", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "hoplimit", EXACT, 1, FIELD_NONE, IP_SYNONYM },
	{ "hlim", EXACT, 1, FIELD_NONE, IP_SYNONYM },
	{ "tos", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "tclass", EXACT, 1, FIELD_NONE, IP_SYNONYM },
	{ "dsfield", PREFIX, 1, FIELD_NONE, IP_SYNONYM },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword ipv4_words[] = {
	{ "pmtudisc", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "nopmtudisc", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

/* To ip 4.14 the last two are a second name, which is an error. */
static const struct keyword ipv6_words[] = {
	{ "encaplimit", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "flowlabel", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "fl", EXACT, 1, FIELD_NONE, IP_SYNONYM },
	{ "tc", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "dscp", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "allow-localremote", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "noallow-localremote", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

/* ip looks ahead for the first word `mode`, even if that is another's value. */
static void choose_family(struct ip_reader *ip)
{
	const struct command *command = ip->words.command;
	size_t at = ip->words.next;

	while (at < command->count && strcmp(command->words[at], "mode") != 0)
		at++;
	if (at + 1 < command->count &&
	    keyword_find(ip_tunnel_ipv6_modes, command->words[at + 1])) {
		ip->family = IP_IPV6;
		ip->family_word = at + 1;
	} else if (!ip->family) {
		ip->family = IP_IPV4;
	}
}

static bool read_word(struct ip_reader *ip)
{
	bool ipv6 = ip->family == IP_IPV6;
	const struct keyword *keyword = ip_keyword(ip, shared_words);

	if (!keyword)
		keyword = ip_keyword(ip, ipv6 ? ipv6_words : ipv4_words);
	if (!keyword)
		return ip_next(ip) && ip_add_device(ip);
	if (!ip_values(ip, keyword))
		return false;
	if (keyword->id == NAME)
		return ip_add_device(ip);
	if (keyword->id == MODE)
		return ip_read_choice(
			ip, ipv6 ? ip_tunnel_ipv6_modes : ip_tunnel_ipv4_modes,
			FIELD_KIND);
	if (keyword->field == FIELD_NONE)
		ip_add_option(ip, keyword);
	return true;
}

bool ip_tunnel_read(struct ip_reader *ip)
{
	ip->words.request->subject = SUBJECT_IP_TUNNEL;
	choose_family(ip);
	if (!ip_verb(ip, verbs))
		return false;
	while (ip_more(ip))
		if (!read_word(ip))
			return false;
	return true;
}
