/* The words for all that the rules have against a command that was read in full. */
#include "policy/refusal/reason.h"

#include <string.h>

#include "base/net_id.h"
#include "base/number.h"
#include "policy/rules/permit.h"

#define MAX_MISSES 6
#define NOT_ALLOWED " is not allowed here"
#define NO_WAIT "the command does not wait for the xtables lock; add -w"
#define ADD_A_RULE "; a device can add one in a rule file"

/* A field that is not here has the tool's own word for its name. */
static const char nouns[FIELD_COUNT][24] = {
	[FIELD_ARGUMENTS] = "request",
	[FIELD_CAN] = "CAN setting",
	[FIELD_DEV] = "device",
	[FIELD_ENCAP] = "encapsulation",
	[FIELD_ENCAP_DEV] = "encapsulation's device",
	[FIELD_ENCAP_TABLE] = "encapsulation's table",
	[FIELD_FROM] = "source",
	[FIELD_GOTO] = "goto target",
	[FIELD_IN] = "input interface",
	[FIELD_JUMP] = "jump target",
	[FIELD_LINK] = "underlying link",
	[FIELD_MIRROR] = "mirror device",
	[FIELD_NET_ID] = "network",
	[FIELD_NEW_NAME] = "new name",
	[FIELD_NHID] = "next-hop id",
	[FIELD_OUT] = "output interface",
	[FIELD_POSITION] = "rule number",
	[FIELD_SPI] = "SPI",
	[FIELD_TO] = "destination",
	[FIELD_UID] = "legacy route for uid",
};

/* Operations that no rule allows for a reason that is worth saying. */
static const struct {
	char op[16];
	char why[48];
} platform_ops[] = {
	{ "create-vpn", "VPNs are the platform's" },
	{ "default-clear", "the default network is the platform's" },
	{ "default-set", "the default network is the platform's" },
	{ "policy", "a chain's policy is the platform's" },
};

static void say(const struct reason *reason, const char *words)
{
	text_add(reason->text, words);
}

static const char *noun_of(enum field field)
{
	return nouns[field][0] ? nouns[field] : field_name(field);
}

/* The values of these two fields are NAME=VALUE. */
static void add_field_text(const struct reason *reason, enum field field,
			   size_t word, const char *text)
{
	const char *equals = strchr(text, '=');
	char name[REASON_WORD_BYTES] = "";

	if ((field != FIELD_OPTION && field != FIELD_CAN) || !equals ||
	    (size_t)(equals - text) >= sizeof(name)) {
		reason_add_text_of(reason, word, text);
		return;
	}
	memcpy(name, text, (size_t)(equals - text));
	reason_add_text_of(reason, word, name);
	say(reason, " with the value ");
	reason_add_text_of(reason, word, equals + 1);
}

/* Also names the caller's word, where the value does not show it. */
static void add_value(const struct reason *reason, const struct value *value)
{
	const char *const *words = reason->verdict->command.words;

	add_field_text(reason, value->field, value->word, value->text);
	if (value->word == NO_WORD || strstr(value->text, words[value->word]))
		return;
	say(reason, " (written ");
	reason_add_word(reason, value->word);
	say(reason, ")");
}

static bool is_oem_network(const char *net_id)
{
	uint64_t number;

	return number_parse(net_id, strlen(net_id), 10, NET_ID_LAST_OEM,
			    &number) &&
	       number > 0;
}

static void add_wrong_value(const struct reason *reason,
			    const struct value *value)
{
	if (value->field == FIELD_NOT) {
		reason_add_remark(
			reason, value->word,
			"inverts the rule, so it covers all other traffic; leave it out");
	} else if (value->field == FIELD_WAIT) {
		reason_add_remark(reason, value->word, "is not allowed here");
	} else if (value->field == FIELD_KEYS) {
		say(reason,
		    "the command would print the platform's IPsec keys");
	} else if (value->field == FIELD_AUTO_INDEX) {
		say(reason, "the action ");
		add_value(reason, value);
		say(reason,
		    " has no index, so it would take one that the platform may name");
	} else if (value->field == FIELD_NETWORK) {
		reason_add_remark(reason, value->word,
				  "is not an allowed way to name a network");
	} else if (value->field == FIELD_NET_ID &&
		   !is_oem_network(value->text)) {
		reason_add_remark(reason, value->word, "is not an OEM network");
	} else if (value->field == FIELD_BLOCK || value->field == FIELD_INDEX) {
		say(reason, value->field == FIELD_BLOCK
				    ? "block "
				    : "the action with index ");
		add_value(reason, value);
		say(reason, " is shared with other interfaces");
	} else {
		say(reason, "the ");
		say(reason, noun_of(value->field));
		say(reason, " ");
		add_value(reason, value);
		say(reason, NOT_ALLOWED);
	}
}

static void add_wrong_name(const struct reason *reason, const struct miss *miss)
{
	const struct nearest *nearest = &reason->nearest;
	const struct value *value = miss->value,
			   *other = nearest->other_interface;

	if (other && value == nearest->miss.value &&
	    !reason_is_stand_in(reason, other->word)) {
		say(reason, "neither ");
		reason_add_text_of(reason, value->word, value->text);
		say(reason, " nor ");
		reason_add_text_of(reason, other->word, other->text);
		say(reason, " is a vendor interface");
		return;
	}
	reason_add_text_of(reason, value->word, value->text);
	say(reason, miss->condition->set == SET_CHAIN
			    ? " is not a vendor chain"
			    : " is not a vendor interface");
}

static void add_refused_value(const struct reason *reason,
			      const struct miss *miss)
{
	const struct value *value = miss->value;
	bool negated = value->caveat == caveat_negated && miss->condition &&
		       permit_text(reason->verdict->files, miss->condition,
				   value->text) == MATCH_NO;

	if (value->caveat && !negated)
		reason_add_remark(reason, value->word, value->caveat);
	else if (miss->condition && (miss->condition->set == SET_INTERFACE ||
				     miss->condition->set == SET_CHAIN))
		add_wrong_name(reason, miss);
	else
		add_wrong_value(reason, value);
	if (negated)
		say(reason, ", with or without the !");
}

static void add_missing_value(const struct reason *reason,
			      const struct miss *miss)
{
	const struct pattern *wanted = &miss->condition->pattern;

	say(reason, "the command has no ");
	say(reason, noun_of(miss->field));
	if (miss->condition->test != TEST_SOME)
		return;
	if (wanted->shape == PATTERN_WORDS || !reason->nearest.rule->about) {
		say(reason, " ");
		add_field_text(reason, miss->field, NO_WORD, wanted->source);
	} else {
		say(reason, " of the kind that is needed");
	}
}

static void add_miss(const struct reason *reason, const struct miss *miss)
{
	if (miss->failed) {
		say(reason,
		    "a pattern ran out of memory or past its match limit");
		if (miss->field != FIELD_NONE)
			say(reason, " on the field ");
		say(reason, field_name(miss->field));
	} else if (miss->field == FIELD_CALLER) {
		say(reason, "only the caller ");
		reason_add_text_of(reason, NO_WORD,
				   miss->condition->pattern.source);
		say(reason, " may do this");
	} else if (miss_is_no_wait(miss)) {
		say(reason, NO_WAIT);
	} else if (miss->value) {
		add_refused_value(reason, miss);
	} else {
		add_missing_value(reason, miss);
	}
}

/* A word can give several values, as a network gives its spelling and its id. */
static bool blames_same_word(const struct miss *a, const struct miss *b)
{
	if (!a->value || !b->value)
		return !a->value && !b->value && a->field == b->field &&
		       a->condition->test != TEST_SOME;
	if (a->value->word == NO_WORD)
		return a->value == b->value;
	return a->value->word == b->value->word &&
	       a->value->caveat == b->value->caveat;
}

static bool is_worth_saying(const struct reason *reason,
			    const struct miss *miss, const struct miss *end)
{
	if (miss_is_no_wait(miss) ||
	    (miss->value && reason_is_stand_in(reason, miss->value->word)))
		return false;
	for (const struct miss *later = miss + 1; later < end; later++)
		if (blames_same_word(miss, later))
			return false;
	return true;
}

/* Adds all but a lack of -w. Returns whether it has added any. */
static bool add_listed(const struct reason *reason, const struct miss *misses,
		       size_t count)
{
	bool any = false;

	for (size_t i = 0; i < count; i++) {
		if (!is_worth_saying(reason, &misses[i], misses + count))
			continue;
		if (any)
			say(reason, REASON_ALSO);
		add_miss(reason, &misses[i]);
		any = true;
	}
	if (any && count == MAX_MISSES)
		say(reason, REASON_ALSO "there may be more");
	return any;
}

static void add_way_out(const struct reason *reason, const struct rule *rule)
{
	if (rule->about) {
		say(reason, "; allowed: ");
		text_add_printable(reason->text, rule->about);
	} else {
		say(reason, "; the nearest rule is ");
		reason_add_text_of(reason, NO_WORD, rule->name);
	}
}

static bool allows_two_steps(const struct verdict *verdict, bool with_wait)
{
	const struct request *request = &verdict->request;
	const char *add =
		request->subject == SUBJECT_IPTABLES ? "insert" : "add";

	return nearest_allows_op(verdict, "delete", with_wait) &&
	       nearest_allows_op(verdict, add, with_wait);
}

/* What overwrites can also be done in two steps, which a rule may allow. */
static bool add_two_steps(const struct reason *reason)
{
	const struct verdict *verdict = reason->verdict;
	const struct value *op = request_get(&verdict->request, FIELD_OP);

	if (strcmp(op->text, "replace") != 0 && strcmp(op->text, "change") != 0)
		return false;
	if (!allows_two_steps(verdict, true))
		return false;
	reason_add_word(reason, op->word);
	if (verdict->request.subject == SUBJECT_IPTABLES)
		say(reason, NOT_ALLOWED ", but -D and -I are");
	else
		say(reason, NOT_ALLOWED ", but delete and add are");
	if (!allows_two_steps(verdict, false))
		say(reason, REASON_ALSO NO_WAIT);
	return true;
}

/* In the tool's words: "ip link add", "iptables --policy", "ndc nat". */
static void add_operation(const struct reason *reason, const char *op)
{
	enum subject subject = reason->verdict->request.subject;
	const char *object = strchr(subject_info(subject)->name, '.');

	say(reason, tool_name(reason->verdict->command.tool));
	if (object && subject != SUBJECT_NDC_OTHER) {
		say(reason, " ");
		say(reason, object + 1);
	}
	say(reason, subject == SUBJECT_IPTABLES ? " --" : " ");
	say(reason, op);
}

static void add_no_rule(const struct reason *reason)
{
	const struct request *request = &reason->verdict->request;
	const struct miss *miss = &reason->nearest.miss;
	const struct value *op = miss->value;

	if (miss->field != FIELD_OP) {
		say(reason, "no rule allows any ");
		say(reason, subject_info(request->subject)->name);
		say(reason, " command" ADD_A_RULE);
		return;
	}
	if (!op)
		op = request_get(request, FIELD_OP);
	for (size_t i = 0; i < sizeof(platform_ops) / sizeof(*platform_ops);
	     i++) {
		if (strcmp(op->text, platform_ops[i].op) == 0) {
			say(reason, platform_ops[i].why);
			say(reason, ", so ");
		}
	}
	say(reason, "no rule allows ");
	add_operation(reason, op->text);
	say(reason, ADD_A_RULE);
	if (request->subject == SUBJECT_IP_XFRM)
		say(reason, ", such as rules/add-ons/all-ipsec.rules");
}

static void add_nearest_rule(const struct reason *reason)
{
	const struct nearest *nearest = &reason->nearest;
	struct miss misses[MAX_MISSES];
	size_t count = nearest_list_misses(reason->verdict, nearest->rule,
					   misses, MAX_MISSES);
	bool listed = add_listed(reason, misses, count), no_wait = false;

	for (size_t i = 0; i < count; i++)
		no_wait |= miss_is_no_wait(&misses[i]);
	if (!listed && no_wait) {
		say(reason, NO_WAIT);
		return;
	}
	if (!listed)
		add_miss(reason, &nearest->miss);
	add_way_out(reason, nearest->rule);
	if (no_wait)
		say(reason, REASON_ALSO NO_WAIT);
}

void reason_add_misses(const struct reason *reason)
{
	const struct nearest *nearest = &reason->nearest;

	if (nearest->miss.failed || miss_is_no_wait(&nearest->miss))
		add_miss(reason, &nearest->miss);
	else if (add_two_steps(reason))
		return;
	else if (nearest->rule)
		add_nearest_rule(reason);
	else
		add_no_rule(reason);
}
