/* ip link. */
#include "policy/ip/link.h"

#include <string.h>

#include "policy/vocabulary.h"

enum {
	CREATE = IP_OWN_ID,
	SHOW,
	OWN_FIELD,
	NAME,
	DEVICE,
	GROUP,
	MTU,
	PARENT,
	TYPE
};

static const struct keyword verbs[] = {
	{ "add", PREFIX, 0, FIELD_NONE, CREATE },
	{ "set", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "change", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "replace", PREFIX, 0, FIELD_NONE, CREATE },
	{ "delete", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "show", PREFIX, 0, FIELD_NONE, SHOW },
	{ "lst", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "list", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

/*
 * The name of an entry that read_setting() has no case for is a value of `setting`.
 * ip 4.14 ignores the words after an alias. Later versions heed them, so they count.
 */
const struct keyword ip_link_settings[] = {
	{ "dev", EXACT, 1, FIELD_NONE, DEVICE },
	{ "up", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "down", EXACT, 0, FIELD_NONE, IP_PLAIN },
	{ "name", EXACT, 1, FIELD_NONE, NAME },
	{ "index", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "link", PREFIX, 1, FIELD_LINK, OWN_FIELD },
	{ "address", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "broadcast", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "brd", EXACT, 1, FIELD_NONE, IP_SYNONYM },
	{ "txqueuelen", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "qlen", EXACT, 1, FIELD_NONE, IP_SYNONYM },
	{ "txqlen", PREFIX, 1, FIELD_NONE, IP_SYNONYM },
	{ "mtu", EXACT, 1, FIELD_NONE, MTU },
	{ "inet", EXACT, 0, FIELD_NONE, IP_UNKNOWN },
	{ "xdp", EXACT, 0, FIELD_NONE, IP_BPF },
	{ "xdpgeneric", EXACT, 0, FIELD_NONE, IP_BPF },
	{ "xdpdrv", EXACT, 0, FIELD_NONE, IP_BPF },
	{ "xdpoffload", EXACT, 0, FIELD_NONE, IP_BPF },
	{ "netns", EXACT, 0, FIELD_NONE, IP_NAMESPACE },
	{ "multicast", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "allmulticast", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "promisc", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "trailers", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "arp", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "carrier", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "vf", EXACT, 0, FIELD_NONE, IP_UNKNOWN },
	{ "master", PREFIX, 1, FIELD_MASTER, OWN_FIELD },
	{ "vrf", EXACT, 1, FIELD_NONE, IP_SYNONYM },
	{ "nomaster", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "dynamic", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "type", PREFIX, 0, FIELD_NONE, TYPE },
	{ "alias", PREFIX, 1, FIELD_NONE, IP_TEXT },
	{ "group", EXACT, 1, FIELD_NONE, GROUP },
	{ "mode", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "state", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "numtxqueues", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "numrxqueues", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "addrgenmode", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "link-netnsid", PREFIX, 0, FIELD_NONE, IP_NAMESPACE },
	{ "protodown", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "protodown_reason", EXACT, 2, FIELD_NONE, IP_PLAIN },
	{ "gso_max_size", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "gso_max_segs", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "gro_max_size", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "gso_ipv4_max_size", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "gro_ipv4_max_size", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "parentdev", EXACT, 1, FIELD_NONE, PARENT },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

/* The indexes of the words after `dev` and `name`, or NO_WORD. */
struct link_names {
	size_t dev;
	size_t name;
};

static bool name_once(struct ip_reader *ip, size_t *word)
{
	if (*word != NO_WORD)
		return ip_fail(ip, "would be a second device; name one");
	*word = ip_at(ip);
	return true;
}

/* A group goes by its number, or by a name from a file of ip's. */
static bool add_group(struct ip_reader *ip)
{
	const char *word = ip_word(ip);
	uint32_t number = 0;

	if (ip_is_name(word) && strcmp(word, "default") != 0)
		request_add(ip->words.request, FIELD_GROUP, word, ip_at(ip));
	else if (ip_is_name(word) || ip_number(ip, word, strlen(word), &number))
		request_add_number(ip->words.request, FIELD_GROUP, number,
				   ip_at(ip));
	else
		return false;
	return true;
}

static bool read_setting(struct ip_reader *ip, struct link_names *names)
{
	const struct keyword *keyword = ip_keyword(ip, ip_link_settings);
	size_t word = ip_at(ip), bytes = LINK_ATTRIBUTE_BYTES;

	if (!keyword)
		return ip_next(ip) && name_once(ip, &names->dev);
	if (!ip_values(ip, keyword))
		return false;
	if (keyword->id == IP_TEXT || keyword->id == PARENT)
		bytes += strlen(ip_word(ip));
	if (!ip_reserve(ip, bytes, LINK_MESSAGE_BYTES))
		return false;
	switch (keyword->id) {
	case DEVICE:
		return name_once(ip, &names->dev);
	case NAME:
		return name_once(ip, &names->name);
	case TYPE:
		return ip_link_read_kind(ip);
	case GROUP:
		return add_group(ip);
	case OWN_FIELD:
		return true;
	default:
		break;
	}
	request_add(ip->words.request, FIELD_SETTING, keyword->name, word);
	if (keyword->id == PARENT)
		ip_add_option(ip, keyword);
	if (keyword->id == MTU)
		ip_add_number(ip, FIELD_MTU, ip_at(ip));
	return true;
}

static bool add_names(struct ip_reader *ip, struct link_names names,
		      bool create)
{
	const char *const *words = ip->words.command->words;
	struct request *request = ip->words.request;

	if (names.dev == NO_WORD) {
		if (names.name == NO_WORD)
			return true;
		if (!create && request_get(request, FIELD_GROUP))
			return request_fail(
				request, names.name,
				"selects no device in ip 4.14, which then changes the whole group");
		names.dev = names.name;
	}
	request_add(request, FIELD_DEV, words[names.dev], names.dev);
	if (names.name == NO_WORD ||
	    strcmp(words[names.name], words[names.dev]) == 0)
		return true;
	if (create)
		return request_fail(
			request, names.name,
			"is a second name for the new device, which can have only one");
	request_add(request, FIELD_NEW_NAME, words[names.name], names.name);
	return true;
}

bool ip_link_read(struct ip_reader *ip)
{
	struct link_names names = { NO_WORD, NO_WORD };
	const struct keyword *verb;

	ip->words.request->subject = SUBJECT_IP_LINK;
	verb = ip_verb(ip, verbs);
	if (!verb)
		return false;
	if (verb->id == SHOW)
		return ip_address_read_filter(ip);
	while (ip_more(ip))
		if (!read_setting(ip, &names))
			return false;
	return add_names(ip, names, verb->id == CREATE);
}
