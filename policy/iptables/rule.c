#include "policy/iptables/rule.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "policy/rules/extension.h"
#include "policy/typo.h"

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

/* A number's first name is the one that rules see. */
static const struct protocol {
	char name[16];
	uint8_t number;
} protocols[] = {
	{ "tcp", 6 },
	{ "udp", 17 },
	{ "icmp", 1 },
	{ "icmpv6", 58 },
	{ "ipv6-icmp", 58 },
	{ "esp", 50 },
	{ "ah", 51 },
	{ "all", 0 },
	{ "ip", 0 },
	{ "igmp", 2 },
	{ "dccp", 33 },
	{ "gre", 47 },
	{ "ipcomp", 108 },
	{ "sctp", 132 },
	{ "mh", 135 },
	{ "ipv6-mh", 135 },
	{ "mobility-header", 135 },
	{ "udplite", 136 },
};

bool iptables_screen_name(struct request *request, const char *name,
			  size_t word)
{
	return !strchr(name, '/') ||
	       request_fail(
		       request, word,
		       "has a slash, so iptables may load a library by that path; use a plain name");
}

/* Adds [!]NAME[=VALUE[ VALUE]] to the `option` field. */
static void add_option(struct request *request,
		       const struct iptables_given *given, const char *between)
{
	const char *parts[] = { given->negated ? "!" : "",
				given->option->name,
				"=",
				given->values[0],
				between,
				given->values[1] };

	request_add_joined(request, FIELD_OPTION, parts, 2 + 2 * given->count,
			   given->word);
}

/* iptables 1.8.8 and 1.8.9 take all of -ioem0 or --jump=X for the name. */
static void add_whole_word(struct iptables_scan *scan,
			   const struct iptables_given *given, enum field field)
{
	if (given->attached)
		request_add_caveat(
			scan->request, field, scan->command->words[given->word],
			given->word,
			"is read differently by versions of iptables; give the name as a word of its own");
}

static void add_interface(struct iptables_scan *scan,
			  const struct iptables_given *given, enum field field)
{
	const char *name = given->values[0];
	size_t length = strlen(name);
	const char *caveat = NULL;

	if (given->negated)
		caveat = caveat_negated;
	else if (length > 0 && name[length - 1] == '+')
		caveat =
			"is a wildcard, so it covers other interfaces; name one interface";
	request_add_caveat(scan->request, field, name, given->value_words[0],
			   caveat);
	add_whole_word(scan, given, field);
	add_option(scan->request, given, " ");
	add_whole_word(scan, given, FIELD_OPTION);
}

static void offer_name(struct typo *typo, const char *name)
{
	typo_offer(typo, (struct typo_keyword){ .name = name,
						.length = strlen(name) });
}

static void offer_extensions(const struct iptables_scan *scan,
			     enum extension_kind kind)
{
	struct iptables_options table = iptables_matches();
	struct typo *typo = scan->request->typo;

	if (kind == EXTENSION_TARGET)
		table = iptables_targets();
	for (size_t i = 0; i < table.count; i++)
		if (i == 0 ||
		    strcmp(table.rows[i].owner, table.rows[i - 1].owner) != 0)
			offer_name(typo, table.rows[i].owner);
	for (const struct rule_file *file = scan->declared.files;
	     file != scan->declared.end; file = file->next)
		for (size_t i = 0; i < file->extension_count; i++)
			if (file->extensions[i].kind == kind)
				offer_name(typo, file->extensions[i].name);
}

static struct iptables_options find_declared(struct iptables_scan *scan,
					     enum extension_kind kind,
					     const char *name, size_t word)
{
	const struct extension *found = extension_find(
		scan->declared.files, scan->declared.end, kind, name);

	if (typo_wants(scan->request, word))
		offer_extensions(scan, kind);
	if (!found)
		return (struct iptables_options){ 0 };
	scan->unsure = true;
	return (struct iptables_options){ found->options, found->option_count,
					  found->name };
}

/* Whether a word that is still to come may be one of the target's options. */
static bool has_option_of(const struct iptables_scan *scan,
			  struct iptables_options target)
{
	for (size_t i = scan->next; i < scan->command->count; i++) {
		const char *word = scan->command->words[i];

		if (strncmp(word, "--", 2) != 0)
			continue;
		for (size_t row = 0; row < target.count; row++)
			if (!strncmp(target.rows[row].name, word + 2,
				     strcspn(word + 2, "=")))
				return true;
	}
	return false;
}

/* Most devices lack a phone maker's target, and may have a chain of its name. */
static struct iptables_options find_built_in_target(
	const struct iptables_scan *scan, const char *name)
{
	struct iptables_options target = iptables_find_target(name, scan->ipv6);

	if (iptables_is_makers_target(name) && !has_option_of(scan, target))
		return (struct iptables_options){ 0 };
	return target;
}

static bool add_jump(struct iptables_scan *scan,
		     const struct iptables_given *given)
{
	const char *name = given->values[0];
	size_t word = given->value_words[0];
	enum field field = FIELD_TARGET;

	if (iptables_is_verdict(name)) {
		request_add(scan->request, field, name, word);
	} else {
		struct iptables_options target =
			find_built_in_target(scan, name);

		if (!target.name)
			target = find_declared(scan, EXTENSION_TARGET, name,
					       word);
		if (!target.name) {
			field = FIELD_JUMP;
			scan->unsure |= iptables_may_be_target(name);
			request_add(scan->request, field, name, word);
		} else if (!iptables_load_target(scan, target, word)) {
			return false;
		}
	}
	add_whole_word(scan, given, field);
	return iptables_screen_name(scan->request, name, word);
}

static bool add_match(struct iptables_scan *scan,
		      const struct iptables_given *given)
{
	const char *name = given->values[0];
	struct iptables_options match = iptables_find_match(name, scan->ipv6);
	size_t word = given->value_words[0];

	if (!match.name)
		match = find_declared(scan, EXTENSION_MATCH, name, word);
	if (match.name)
		return iptables_load_match(scan, match, word);
	return iptables_screen_name(scan->request, name, word) &&
	       request_advise(scan->request, word,
			      scan->ipv6 ? "is not a known IPv6 match"
					 : "is not a known IPv4 match",
			      ADVICE_DECLARE_MATCH);
}

static bool protocol_number(const char *text, uint64_t *number)
{
	for (size_t i = 0; i < COUNT(protocols); i++) {
		if (text_equals_in_any_case(text, protocols[i].name)) {
			*number = protocols[i].number;
			return true;
		}
	}
	return number_parse(text, strlen(text), 0, UINT8_MAX, number);
}

static const char *protocol_name(uint64_t number)
{
	for (size_t i = 0; i < COUNT(protocols); i++)
		if (protocols[i].number == number)
			return protocols[i].name;
	return NULL;
}

static bool add_protocol(struct iptables_scan *scan,
			 const struct iptables_given *given)
{
	struct iptables_given folded = *given;
	char digits[4];
	uint64_t number;

	if (protocol_number(given->values[0], &number)) {
		folded.values[0] = protocol_name(number);
		if (folded.values[0]) {
			scan->protocol = iptables_find_match(folded.values[0],
							     scan->ipv6);
		} else {
			struct text text = text_in(digits, sizeof(digits));

			text_add_number(&text, number);
			folded.values[0] = digits;
		}
	}
	add_option(scan->request, &folded, " ");
	return iptables_screen_name(scan->request, given->values[0],
				    given->value_words[0]);
}

static bool add_counters(struct request *request,
			 const struct iptables_given *given)
{
	if (given->count != (strchr(given->values[0], ',') ? 1 : 2))
		return request_fail(request, given->word,
				    "needs two counts; give PACKETS,BYTES");
	add_option(request, given, ",");
	return true;
}

bool iptables_rule_add(struct iptables_scan *scan,
		       const struct iptables_given *given)
{
	switch (given->base ? given->option->owner[0] : '\0') {
	case 'i':
		add_interface(scan, given, FIELD_IN);
		return true;
	case 'o':
		add_interface(scan, given, FIELD_OUT);
		return true;
	case 'j':
		return add_jump(scan, given);
	case 'g':
		request_add(scan->request, FIELD_GOTO, given->values[0],
			    given->value_words[0]);
		return iptables_screen_name(scan->request, given->values[0],
					    given->value_words[0]);
	case 'm':
		return add_match(scan, given);
	case 'p':
		return add_protocol(scan, given);
	case 'c':
		return add_counters(scan->request, given);
	default:
		if (!strcmp(given->option->owner, "TEE") &&
		    !strcmp(given->option->name, "oif"))
			request_add(scan->request, FIELD_MIRROR,
				    given->values[0], given->value_words[0]);
		add_option(scan->request, given, " ");
		return true;
	}
}
