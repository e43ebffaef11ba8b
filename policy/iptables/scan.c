#include "policy/iptables/scan.h"

#include <string.h>

#include "base/text.h"
#include "policy/typo.h"

/* The name in a long option's word, which `=` may end. */
struct spelling {
	const char *text;
	size_t length;
};

/* What a spelling stands for: `option`, if there is exactly one hit. */
struct lookup {
	const struct iptables_option *option;
	size_t hits;
	bool base;
};

void iptables_scan_init(struct iptables_scan *scan,
			const struct command *command, struct request *request,
			struct iptables_declared declared)
{
	scan->command = command;
	scan->request = request;
	scan->declared = declared;
	scan->unsure = false;
	scan->ipv6 = command->tool == TOOL_IP6TABLES;
	scan->next = 0;
	scan->cluster = "";
	scan->protocol = (struct iptables_options){ 0 };
	scan->loaded[0].options = iptables_base_options();
	scan->loaded_count = 1;
}

/*
 * Returns which instance of the extension this is, or 0 on a fault. Only the
 * first brings options, so a second does not move them ahead of others.
 */
static unsigned int load(struct iptables_scan *scan,
			 struct iptables_options extension, size_t word)
{
	for (size_t i = 1; i < scan->loaded_count; i++)
		if (scan->loaded[i].options.name == extension.name)
			return ++scan->loaded[i].instances;
	if (scan->loaded_count == IPTABLES_MAX_LOADED) {
		request_fail(scan->request, word,
			     "is one extension too many; split the rule");
		return 0;
	}
	scan->loaded[scan->loaded_count++] =
		(struct iptables_loaded){ extension, 1 };
	return 1;
}

bool iptables_load_match(struct iptables_scan *scan,
			 struct iptables_options match, size_t word)
{
	unsigned int instance = load(scan, match, word);

	if (instance == 1) {
		request_add(scan->request, FIELD_MATCH, match.name, word);
	} else if (instance > 1) {
		char digits[12];
		struct text number = text_in(digits, sizeof(digits));
		const char *parts[] = { match.name, "#", digits };

		text_add_number(&number, instance);
		request_add_joined(scan->request, FIELD_MATCH, parts, 3, word);
	}
	return instance > 0;
}

bool iptables_load_target(struct iptables_scan *scan,
			  struct iptables_options target, size_t word)
{
	request_add(scan->request, FIELD_TARGET, target.name, word);
	return load(scan, target, word) > 0;
}

static bool at_end(const struct iptables_scan *scan)
{
	return scan->next == scan->command->count;
}

static bool at_soft_word(const struct iptables_scan *scan)
{
	if (at_end(scan))
		return false;

	char first = scan->command->words[scan->next][0];

	return first != '-' && first != '!';
}

static bool needs_value(const struct iptables_option *option)
{
	return option->values >= ONE_VALUE;
}

static bool may_spell(const struct iptables_scan *scan,
		      struct spelling spelling,
		      const struct iptables_option *option)
{
	return option->name[0] == spelling.text[0] &&
	       strncmp(option->name, spelling.text, spelling.length) == 0 &&
	       iptables_option_exists(option, scan->ipv6);
}

/* A whole name beats a prefix: the base's first, then the newest extension's. */
static struct lookup look_up(const struct iptables_scan *scan,
			     struct spelling spelling)
{
	struct lookup found = { NULL, 0, false };

	for (size_t i = 0; i < scan->loaded_count; i++) {
		struct iptables_options options =
			scan->loaded[i ? scan->loaded_count - i : 0].options;

		for (size_t row = 0; row < options.count; row++) {
			const struct iptables_option *option =
				&options.rows[row];

			if (!may_spell(scan, spelling, option))
				continue;
			if (option->name[spelling.length] == '\0')
				return (struct lookup){ option, 1, i == 0 };
			found = (struct lookup){ option, found.hits + 1,
						 i == 0 };
		}
	}
	return found;
}

static bool has_rival(const struct iptables_scan *scan,
		      struct iptables_options options, struct spelling spelling,
		      const struct iptables_option *option)
{
	for (size_t row = 0; row < options.count; row++)
		if (may_spell(scan, spelling, &options.rows[row]) &&
		    needs_value(&options.rows[row]) != needs_value(option))
			return true;
	return false;
}

/*
 * Where the tool or the kernel lacks an extension's option, the word falls to
 * any other that it may spell. If only one of the two needs a value, the next
 * word is a value in one reading and an option in the other, and could be
 * --modprobe. A soft word is no danger: left over, it stops the tool.
 *
 * The word cannot fall to a base option. With both in sight only a whole name
 * is unambiguous, and every name that starts a base option's is STEADY.
 */
static bool may_split_otherwise(const struct iptables_scan *scan,
				struct spelling spelling,
				const struct iptables_option *option)
{
	if ((option->flags & STEADY) || at_end(scan) || at_soft_word(scan))
		return false;
	for (size_t i = 1; i < scan->loaded_count; i++)
		if (has_rival(scan, scan->loaded[i].options, spelling, option))
			return true;
	return has_rival(scan, scan->protocol, spelling, option);
}

static void add_value(struct iptables_given *given, const char *value,
		      size_t word)
{
	given->values[given->count] = value;
	given->value_words[given->count++] = word;
}

static void take_word(struct iptables_scan *scan, struct iptables_given *given)
{
	add_value(given, scan->command->words[scan->next], scan->next);
	scan->next++;
}

/*
 * Takes a required value that is no soft word.
 *
 * An unsure extension can make the tool take an option for a value, or a value
 * for an option. So from there on, no value in a word of its own may look like one.
 */
static bool take_required(struct iptables_scan *scan,
			  struct iptables_given *given)
{
	if (at_end(scan))
		return request_fail(scan->request, given->word,
				    "needs a value; add one");
	if (scan->unsure)
		return request_fail(
			scan->request, scan->next,
			"looks like an option, so it cannot be a value after an extension that is not built in");
	take_word(scan, given);
	return true;
}

static bool read_values(struct iptables_scan *scan,
			struct iptables_given *given, const char *attached)
{
	enum iptables_values values = given->option->values;

	if (given->option->flags & ALIAS)
		given->option--;
	given->attached = attached != NULL;
	if (values == NO_VALUE)
		return !attached ||
		       request_advise(scan->request, given->word,
				      "takes no value", ADVICE_LEAVE_VALUE_OUT);

	if (attached)
		add_value(given, attached, given->word);
	else if (at_soft_word(scan))
		take_word(scan, given);
	else if (needs_value(given->option) && !take_required(scan, given))
		return false;

	if (values != ONE_VALUE && values != UP_TO_ONE && at_soft_word(scan))
		take_word(scan, given);
	else if (values == TWO_VALUES)
		return request_fail(scan->request, given->word,
				    "needs two values; add the second");
	return true;
}

bool iptables_may_be_target(const char *name)
{
	return name[0] >= 'A' && name[0] <= 'Z';
}

/* A chain has no options, so the name after -j was meant as a target. */
static bool fail_unknown_option(struct iptables_scan *scan, size_t word)
{
	const struct value *jump = request_get(scan->request, FIELD_JUMP);

	if (jump && iptables_may_be_target(jump->text))
		return request_advise(scan->request, jump->word,
				      scan->ipv6 ? "is not a known IPv6 target"
						 : "is not a known IPv4 target",
				      ADVICE_DECLARE_TARGET);
	return request_advise(scan->request, word, "is not a known option here",
			      ADVICE_CHECK_OPTION);
}

static bool read_long(struct iptables_scan *scan, struct iptables_given *given,
		      const char *name)
{
	struct spelling spelling = { name, strcspn(name, "=") };
	const char *attached =
		name[spelling.length] ? name + spelling.length + 1 : NULL;
	struct lookup found = look_up(scan, spelling);

	if (found.hits != 1 && scan->protocol.count > 0) {
		if (!iptables_load_match(scan, scan->protocol, given->word))
			return false;
		scan->protocol.count = 0;
		found = look_up(scan, spelling);
	}
	if (found.hits == 0)
		return fail_unknown_option(scan, given->word);
	if (typo_wants(scan->request, given->word))
		scan->request->typo->is_keyword = true;
	if (found.hits > 1)
		return request_fail(scan->request, given->word,
				    "is ambiguous; spell it in full");
	/* If the extension has an option --out, that beats --out-interface. */
	if (found.base && scan->unsure && found.option->name[spelling.length])
		return request_fail(
			scan->request, given->word,
			"may be an option of the extension before it; spell it in full");
	if (!found.base && !attached &&
	    may_split_otherwise(scan, spelling, found.option))
		return request_fail(
			scan->request, given->word,
			"may be read as another extension's option; spell it in full, before that extension's -m or -j");

	given->option = found.option;
	given->base = found.base;
	return read_values(scan, given, attached);
}

/* The first letter that takes a value takes the rest of the word for it. */
static bool read_letter(struct iptables_scan *scan,
			struct iptables_given *given)
{
	struct iptables_options base = scan->loaded[0].options;
	char letter = *scan->cluster++;
	const char *attached = NULL;
	size_t row = 0;

	while (row < base.count && base.rows[row].owner[0] != letter)
		row++;
	if (row == base.count ||
	    !iptables_option_exists(&base.rows[row], scan->ipv6))
		return request_fail(
			scan->request, given->word,
			"is not a known option; check its spelling");

	given->option = &base.rows[row];
	given->base = true;
	if (given->option->values != NO_VALUE && *scan->cluster) {
		attached = scan->cluster;
		scan->cluster = "";
	}
	return read_values(scan, given, attached);
}

static void offer_options(struct typo *typo, struct iptables_options options)
{
	for (size_t row = 0; row < options.count; row++) {
		const char *name = options.rows[row].name;

		typo_offer(typo,
			   (struct typo_keyword){ .start = "--",
						  .name = name,
						  .length = strlen(name) });
	}
}

static void offer_known_options(const struct iptables_scan *scan)
{
	for (size_t i = 0; i < scan->loaded_count; i++)
		offer_options(scan->request->typo, scan->loaded[i].options);
	offer_options(scan->request->typo, scan->protocol);
}

bool iptables_scan_next(struct iptables_scan *scan,
			struct iptables_given *given)
{
	const char *const *words = scan->command->words;

	*given = (struct iptables_given){ .word = scan->next - 1 };
	if (*scan->cluster)
		return read_letter(scan, given);
	if (at_end(scan))
		return false;

	given->negated = strcmp(words[scan->next], "!") == 0;
	if (given->negated)
		scan->next++;
	if (at_end(scan))
		return request_fail(scan->request, scan->next - 1,
				    "negates nothing; put it before an option");

	const char *word = words[scan->next];

	given->word = scan->next++;
	if (typo_wants(scan->request, given->word))
		offer_known_options(scan);
	if (strcmp(word, "--") == 0 && at_end(scan) && !given->negated)
		return false;
	if (word[0] != '-' || word[1] == '\0' || strcmp(word, "--") == 0)
		return request_advise(
			scan->request, given->word,
			"is neither an option nor an option's value",
			ADVICE_LEAVE_OUT);
	if (word[1] == '-')
		return read_long(scan, given, word + 2);
	scan->cluster = word + 1;
	return read_letter(scan, given);
}
