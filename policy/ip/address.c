/* ip address, and the filter that ip link show shares with it. */
#include <string.h>

#include "policy/ip/prefix.h"

/* Of ip's 256 bytes, what the attributes that it adds last leave. */
#define MESSAGE_BYTES 208
#define ATTRIBUTE_BYTES 20 /* an IPv6 address, or a label that is valid */

enum {
	FILTER = IP_OWN_ID,
	ADDRESS,
	ATTRIBUTE,
	LABEL,
	DEVICE
};

static const struct keyword verbs[] = {
	{ "add", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "change", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "chg", EXACT, 0, FIELD_NONE, IP_SYNONYM },
	{ "replace", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "delete", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "show", PREFIX, 0, FIELD_NONE, FILTER },
	{ "list", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "lst", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "flush", PREFIX, 0, FIELD_NONE, FILTER },
	{ "save", PREFIX, 0, FIELD_NONE, IP_DUMP },
	{ "showdump", PREFIX, 0, FIELD_NONE, IP_DUMP },
	{ "restore", PREFIX, 0, FIELD_NONE, IP_DUMP },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

/* To ip 4.14, `p` is preferred_lft: one value too, and of no field. */
static const struct keyword settings[] = {
	{ "dev", EXACT, 1, FIELD_DEV, IP_PLAIN },
	{ "local", EXACT, 1, FIELD_NONE, ADDRESS },
	{ "peer", EXACT, 1, FIELD_NONE, ADDRESS },
	{ "remote", EXACT, 1, FIELD_NONE, IP_SYNONYM },
	{ "broadcast", PREFIX, 1, FIELD_NONE, ATTRIBUTE },
	{ "brd", EXACT, 1, FIELD_NONE, IP_SYNONYM },
	{ "anycast", EXACT, 1, FIELD_NONE, ATTRIBUTE },
	{ "scope", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "label", EXACT, 1, FIELD_LABEL, LABEL },
	{ "metric", PREFIX, 1, FIELD_NONE, ATTRIBUTE },
	{ "priority", PREFIX, 1, FIELD_NONE, IP_SYNONYM },
	{ "preference", PREFIX, 1, FIELD_NONE, IP_SYNONYM },
	{ "valid_lft", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "preferred_lft", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "proto", EXACT, 1, FIELD_NONE, ATTRIBUTE },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword flags[] = {
	{ "dynamic", EXACT, 0, FIELD_NONE, FILTER },
	{ "primary", EXACT, 0, FIELD_NONE, FILTER },
	{ "secondary", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "temporary", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "nodad", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "optimistic", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "dadfailed", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "home", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "deprecated", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "tentative", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "permanent", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "mngtmpaddr", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "noprefixroute", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "autojoin", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "stable-privacy", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

/*
 * Beside a device these only narrow. An ip too old for one of them takes it
 * for a second device, and stops.
 */
static const struct keyword filters[] = {
	{ "dev", EXACT, 1, FIELD_NONE, DEVICE },
	{ "to", EXACT, 1, FIELD_NONE, ADDRESS },
	{ "scope", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "up", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "down", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "label", EXACT, 1, FIELD_NONE, LABEL },
	{ "group", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "master", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "vrf", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "nomaster", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "type", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "proto", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "novf", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

static bool add_address(struct ip_reader *ip, enum ip_prefix_form form)
{
	struct ip_prefix prefix;

	if (!ip_prefix_parse_family(ip, &prefix))
		return false;
	ip_prefix_add(ip, FIELD_ADDRESS, &prefix, form);
	return true;
}

static bool read_setting(struct ip_reader *ip)
{
	const struct keyword *keyword = ip_keyword(ip, settings);
	size_t bytes = ATTRIBUTE_BYTES;

	if (!keyword) {
		keyword = ip_keyword(ip, flags);
		if (keyword)
			return keyword->id != FILTER ||
			       ip_forbid(ip, IP_UNKNOWN);
	}
	if (!(keyword ? ip_values(ip, keyword) : ip_next(ip)))
		return false;
	if (!keyword || keyword->id == ADDRESS) {
		if (!add_address(ip, IP_AS_ADDRESS))
			return false;
	} else if (keyword->id == LABEL) {
		bytes += strlen(ip_word(ip));
	} else if (keyword->id == IP_PLAIN) {
		return true;
	}
	return ip_reserve(ip, bytes, MESSAGE_BYTES);
}

static void set_label_filter(struct ip_reader *ip)
{
	struct request *request = ip->words.request;
	const char *label = ip_word(ip);

	request_remove(request, FIELD_LABEL);
	if (strpbrk(label, "*?[\\"))
		request_add_caveat(request, FIELD_LABEL, label, ip_at(ip),
				   "is a wildcard; name one label");
	else
		request_add(request, FIELD_LABEL, label, ip_at(ip));
}

static bool read_filter(struct ip_reader *ip)
{
	const struct keyword *keyword = ip_keyword(ip, filters);
	struct request *request = ip->words.request;

	if (!keyword) {
		if (!ip_next(ip))
			return false;
		return keyword_find(flags,
				    ip_word(ip) + (*ip_word(ip) == '-')) ||
		       ip_add_device(ip);
	}
	if (!ip_values(ip, keyword))
		return false;
	if (keyword->id == DEVICE)
		return ip_add_device(ip);
	if (request->subject != SUBJECT_IP_ADDRESS)
		return true;
	if (keyword->id == LABEL)
		set_label_filter(ip);
	if (keyword->id != ADDRESS)
		return true;
	request_remove(request, FIELD_ADDRESS);
	return add_address(ip, IP_AS_NETWORK);
}

bool ip_address_read_filter(struct ip_reader *ip)
{
	while (ip_more(ip))
		if (!read_filter(ip))
			return false;
	return true;
}

bool ip_address_read(struct ip_reader *ip)
{
	const struct keyword *verb;

	ip->words.request->subject = SUBJECT_IP_ADDRESS;
	verb = ip_verb(ip, verbs);
	if (!verb)
		return false;
	if (verb->id == FILTER)
		return ip_address_read_filter(ip);
	while (ip_more(ip))
		if (!read_setting(ip))
			return false;
	return true;
}
