/* ip tuntap. */
#include "policy/ip/ip.h"

enum {
	ADD = IP_OWN_ID,
	SHOW,
	MODE,
	NAME
};

static const struct keyword verbs[] = {
	{ "add", PREFIX, 0, FIELD_NONE, ADD },
	{ "delete", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "show", PREFIX, 0, FIELD_NONE, SHOW },
	{ "lst", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "list", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword modes[] = {
	{ "tun", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "tap", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

/* To `delete` these are names. */
static const struct keyword owners[] = {
	{ "user", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "group", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword settings[] = {
	{ "mode", PREFIX, 0, FIELD_NONE, MODE },
	{ "pi", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "one_queue", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "vnet_hdr", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "multi_queue", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "dev", PREFIX, 1, FIELD_NONE, NAME },
	{ "name", PREFIX, 1, FIELD_NONE, NAME },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

static bool read_word(struct ip_reader *ip, bool takes_owners)
{
	const struct keyword *keyword = ip_keyword(ip, settings);

	if (!keyword && takes_owners)
		keyword = ip_keyword(ip, owners);
	if (!keyword)
		return ip_next(ip) && ip_add_device(ip);
	if (!ip_values(ip, keyword))
		return false;
	if (keyword->id == NAME)
		return ip_add_device(ip);
	if (keyword->id == MODE)
		return ip_read_choice(ip, modes, FIELD_KIND);
	ip_add_option(ip, keyword);
	return true;
}

bool ip_tuntap_read(struct ip_reader *ip)
{
	const struct keyword *verb;

	ip->words.request->subject = SUBJECT_IP_TUNTAP;
	verb = ip_verb(ip, verbs);
	if (!verb)
		return false;
	if (verb->id == SHOW && ip_more(ip))
		return ip_next(ip) &&
		       ip_fail(ip,
			       "is ignored by ip, which lists every device; use ip link show");
	while (ip_more(ip))
		if (!read_word(ip, verb->id == ADD))
			return false;
	return true;
}
