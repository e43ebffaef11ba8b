/* ip rule. */
#include <linux/fib_rules.h>
#include <string.h>

#include "base/number.h"
#include "policy/ip/prefix.h"
#include "policy/ip/routing.h"

#define MESSAGE_BYTES 1024
#define ATTRIBUTE_BYTES 20 /* an IPv6 address or an interface name */

enum {
	ADD = IP_OWN_ID,
	DELETE,
	NOT,
	FROM,
	TO,
	PRIORITY,
	FWMARK,
	TABLE,
	TABLE_OR_TUNNEL,
	L3MDEV,
	NAT,
	GOTO,
	NOP
};

static const struct keyword verbs[] = {
	{ "show", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "list", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "lst", PREFIX, 0, FIELD_NONE, IP_SYNONYM },
	{ "save", PREFIX, 0, FIELD_NONE, IP_DUMP },
	{ "restore", PREFIX, 0, FIELD_NONE, IP_DUMP },
	{ "add", PREFIX, 0, FIELD_NONE, ADD },
	{ "delete", PREFIX, 0, FIELD_NONE, DELETE },
	{ "flush", PREFIX, 0, FIELD_NONE, IP_PLAIN },
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "", 0, 0, 0, 0 }
};

/* The words of every verb. ip 4.14 reads `pro` as the action `prohibit`. */
static const struct keyword selectors[] = {
	{ "not", EXACT, 0, FIELD_NONE, NOT },
	{ "from", EXACT, 1, FIELD_NONE, FROM },
	{ "to", EXACT, 1, FIELD_NONE, TO },
	{ "priority", PREFIX, 1, FIELD_NONE, PRIORITY },
	{ "preference", PREFIX, 1, FIELD_NONE, IP_SYNONYM },
	{ "order", PREFIX, 1, FIELD_NONE, IP_SYNONYM },
	{ "fwmark", EXACT, 1, FIELD_NONE, FWMARK },
	{ "iif", EXACT, 1, FIELD_IIF, IP_PLAIN },
	{ "dev", EXACT, 1, FIELD_NONE, IP_SYNONYM },
	{ "oif", EXACT, 1, FIELD_OIF, IP_PLAIN },
	{ "t", EXACT, 1, FIELD_NONE, TABLE_OR_TUNNEL },
	{ "table", PREFIX, 1, FIELD_NONE, TABLE },
	{ "lookup", EXACT, 1, FIELD_NONE, IP_SYNONYM },
	{ "tos", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "dsfield", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "pro", EXACT, 0, FIELD_NONE, IP_AMBIGUOUS },
	{ "protocol", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "tun_id", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "l3mdev", EXACT, 0, FIELD_NONE, L3MDEV },
	{ "uidrange", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "ipproto", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "sport", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "dport", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "dscp", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "flowlabel", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "", 0, 0, 0, 0 }
};

/* What add and delete take besides. Any other word is an action. */
static const struct keyword settings[] = {
	{ "dsfield", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "realms", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "suppress_prefixlength", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "sup_pl", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "suppress_ifgroup", PREFIX, 1, FIELD_NONE, IP_PLAIN },
	{ "sup_group", EXACT, 1, FIELD_NONE, IP_PLAIN },
	{ "nat", EXACT, 1, FIELD_NONE, NAT },
	{ "map-to", PREFIX, 1, FIELD_NONE, IP_SYNONYM },
	{ "", 0, 0, 0, 0 }
};

static const struct keyword actions[] = {
	{ "help", PREFIX, 0, FIELD_NONE, IP_HELP },
	{ "goto", PREFIX, 1, FIELD_NONE, GOTO },
	{ "nop", PREFIX, 0, FIELD_NONE, NOP },
	{ "", 0, 0, 0, 0 }
};

/* What show and flush take besides. Any other word is a destination. */
static const struct keyword filters[] = {
	{ "lookup", PREFIX, 1, FIELD_NONE, TABLE },
	{ "from", PREFIX, 1, FIELD_NONE, FROM },
	{ "src", PREFIX, 1, FIELD_NONE, IP_SYNONYM },
	{ "dst", PREFIX, 1, FIELD_NONE, TO },
	{ "", 0, 0, 0, 0 }
};

/* What cannot be added until the last word is read. */
struct rule_words {
	bool filter; /* the verb is show or flush */
	struct ip_prefix from, to;
	uint32_t mark, mask;
	size_t mark_word;
	struct ip_tables tables;
	size_t unsure_table_word;
	bool no_default_table;
};

/*
 * ip sends a route type's number as the action, so `local` is goto and
 * `broadcast` is nop. Those that the kernel has no name for drop the packet.
 */
static void set_action(struct ip_reader *ip, uint32_t action, size_t word)
{
	static const char names[][12] = {
		[FR_ACT_TO_TBL] = "lookup",
		[FR_ACT_GOTO] = "goto",
		[FR_ACT_NOP] = "nop",
		[FR_ACT_BLACKHOLE] = "blackhole",
		[FR_ACT_UNREACHABLE] = "unreachable",
		[FR_ACT_PROHIBIT] = "prohibit",
	};
	struct request *request = ip->words.request;

	request_remove(request, FIELD_ACTION);
	if (action <= FR_ACT_PROHIBIT && *names[action])
		request_add(request, FIELD_ACTION, names[action], word);
	else
		request_add_number(request, FIELD_ACTION, action, word);
}

/* A mask outlives a later fwmark that has none. */
static bool read_mark(struct ip_reader *ip, struct rule_words *rule)
{
	const char *word = ip_word(ip);
	size_t length = strcspn(word, "/");
	const char *mask = word + length + 1;

	rule->mark_word = ip_at(ip);
	return ip_number(ip, word, length, &rule->mark) &&
	       (!word[length] ||
		ip_number(ip, mask, strlen(mask), &rule->mask));
}

static bool read_table(struct ip_reader *ip, struct rule_words *rule)
{
	if (rule->filter)
		rule->tables = (struct ip_tables){ 0 };
	rule->no_default_table = true;
	return ip_table_add(ip, &rule->tables, rule->filter ? "all" : "0");
}

static bool read_keyword(struct ip_reader *ip, struct rule_words *rule,
			 const struct keyword *keyword)
{
	size_t word = ip_at(ip);

	if (!ip_values(ip, keyword))
		return false;
	switch (keyword->id) {
	case FROM:
		return ip_prefix_parse(ip, &rule->from);
	case TO:
		return ip_prefix_parse(ip, &rule->to);
	case PRIORITY:
		return ip_set_number(ip, FIELD_PRIORITY);
	case FWMARK:
		return read_mark(ip, rule);
	case TABLE:
		return read_table(ip, rule);
	case GOTO:
		set_action(ip, FR_ACT_GOTO, word);
		return ip_set_number(ip, FIELD_GOTO);
	case NOP:
		set_action(ip, FR_ACT_NOP, word);
		break;
	case NAT:
		set_action(ip, RTN_NAT, word);
		break;
	case NOT:
		request_remove(ip->words.request, FIELD_NOT);
		request_add(ip->words.request, FIELD_NOT, "yes", word);
		break;
	case TABLE_OR_TUNNEL:
		rule->unsure_table_word = word;
		break;
	case L3MDEV:
		rule->no_default_table = true;
		ip_add_option(ip, keyword);
		break;
	default:
		if (!keyword->field)
			ip_add_option(ip, keyword);
		break;
	}
	return true;
}

static bool read_action(struct ip_reader *ip, struct rule_words *rule)
{
	const struct keyword *keyword;
	uint64_t number;

	rule->no_default_table = true;
	ip_accept(ip, "type");
	keyword = ip_keyword(ip, actions);
	if (keyword)
		return read_keyword(ip, rule, keyword);
	keyword = ip_route_type(ip);
	if (keyword)
		number = keyword->id;
	else if (!ip_next(ip))
		return false;
	else if (!number_parse(ip_word(ip), strlen(ip_word(ip)), 0, UINT8_MAX,
			       &number))
		return ip_forbid(ip, IP_UNKNOWN);
	set_action(ip, (uint32_t)number, ip_at(ip));
	return true;
}

static bool read_item(struct ip_reader *ip, struct rule_words *rule)
{
	const struct keyword *keyword = ip_keyword(ip, selectors);

	if (!keyword)
		keyword = ip_keyword(ip, rule->filter ? filters : settings);
	if (keyword)
		return read_keyword(ip, rule, keyword);
	if (rule->filter)
		return ip_next(ip) && ip_prefix_parse(ip, &rule->to);
	return read_action(ip, rule);
}

static void add_if_narrow(struct ip_reader *ip, enum field field,
			  const struct ip_prefix *prefix)
{
	if (!prefix->length)
		return;
	ip_prefix_add(ip, field, prefix, IP_AS_NETWORK);
	ip_prefix_add(ip, FIELD_ADDRESS, prefix, IP_AS_NETWORK);
}

static void finish(struct ip_reader *ip, const struct rule_words *rule,
		   bool add)
{
	struct request *request = ip->words.request;

	add_if_narrow(ip, FIELD_FROM, &rule->from);
	add_if_narrow(ip, FIELD_TO, &rule->to);
	if (rule->mark_word != NO_WORD)
		request_add_number(request, FIELD_FWMARK,
				   rule->mark & rule->mask, rule->mark_word);
	if (rule->unsure_table_word != NO_WORD)
		request_add_caveat(
			request, FIELD_TABLE, "t", rule->unsure_table_word,
			"is table to ip 4.14 and tun_id to later ones; spell it out");
	else if (add && !rule->no_default_table)
		request_add(request, FIELD_TABLE, "main", NO_WORD);
	if (!rule->filter && !request_get(request, FIELD_ACTION) &&
	    (add || request_get(request, FIELD_TABLE)))
		set_action(ip, FR_ACT_TO_TBL, NO_WORD);
	/* Whatever the addresses are. */
	if (!ip->family)
		ip->family = IP_IPV4;
}

bool ip_rule_read(struct ip_reader *ip)
{
	struct rule_words rule = { .mask = UINT32_MAX,
				   .mark_word = NO_WORD,
				   .unsure_table_word = NO_WORD };
	const struct keyword *verb;

	ip->words.request->subject = SUBJECT_IP_RULE;
	verb = ip_verb(ip, verbs);
	if (!verb)
		return false;
	rule.filter = verb->id == IP_PLAIN;
	while (ip_more(ip))
		if (!read_item(ip, &rule) ||
		    !ip_reserve(ip, ATTRIBUTE_BYTES, MESSAGE_BYTES))
			return false;
	finish(ip, &rule, verb->id == ADD);
	return true;
}
