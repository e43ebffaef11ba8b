#include "policy/refusal.h"

#include <string.h>

#define COMMAND_SHOWN_BYTES 3000
#define WORD_SHOWN_BYTES 512
#define CAUSE_SHOWN_BYTES 48

/* The shortest key in use, that of DES, has this many. */
#define KEY_HEX_DIGITS 16

static bool names_algorithm(const char *word)
{
	static const char kinds[][12] = { "enc", "auth", "auth-trunc", "aead",
					  "comp" };

	for (size_t i = 0; i < sizeof(kinds) / sizeof(*kinds); i++)
		if (strcmp(word, kinds[i]) == 0)
			return true;
	return false;
}

static bool has_long_hex(const char *word)
{
	static const char hex[] = "0123456789abcdefABCDEF";

	while (*word) {
		size_t digits = strspn(word, hex);

		if (digits >= KEY_HEX_DIGITS)
			return true;
		word += digits ? digits : 1;
	}
	return false;
}

/* By its place, or by its looks where a slip has moved it from there. */
bool refusal_hides(const struct command *command, size_t word)
{
	const char *const *words = command->words;

	if (command->tool != TOOL_IP)
		return false;
	return (word >= 2 && names_algorithm(words[word - 2])) ||
	       (word >= 1 && names_algorithm(words[word - 1]) &&
		strncmp(words[word], "0x", 2) == 0) ||
	       has_long_hex(words[word]);
}

/* Adds `shown`, which the word at that index gave. */
static void add_guarded(struct text *text, const struct command *command,
			size_t word, const char *shown, size_t limit)
{
	if (word != NO_WORD && refusal_hides(command, word))
		text_add(text, REFUSAL_HIDDEN);
	else
		text_add_word(text, shown, limit);
}

void refusal_add_command(struct text *text, const struct command *command)
{
	static const char rest[] = " [...]";
	size_t end = text->length + COMMAND_SHOWN_BYTES - sizeof(rest);

	text_add(text, tool_name(command->tool));
	for (size_t i = 0; i < command->count; i++) {
		char bytes[4 * WORD_SHOWN_BYTES + 16];
		struct text word = text_in(bytes, sizeof(bytes));

		text_add(&word, " ");
		add_guarded(&word, command, i, command->words[i],
			    WORD_SHOWN_BYTES);
		if (text->length + word.length > end) {
			text_add(text, rest);
			return;
		}
		text_add(text, bytes);
	}
}

/* Adds a fault or caveat, after the word that it reads on from. */
static void add_remark(struct text *text, const struct command *command,
		       size_t word, const char *remark)
{
	if (word != NO_WORD) {
		add_guarded(text, command, word, command->words[word],
			    CAUSE_SHOWN_BYTES);
		text_add(text, " ");
	}
	text_add(text, remark);
}

/* Names the caller's word, where the value does not: oem50 is net-id=51. */
static void add_origin(struct text *text, const struct command *command,
		       const struct value *value)
{
	if (value->word == NO_WORD ||
	    strstr(value->text, command->words[value->word]))
		return;
	add_guarded(text, command, value->word, command->words[value->word],
		    CAUSE_SHOWN_BYTES);
	text_add(text, ": ");
}

static void add_wrong_value(struct text *text, const struct command *command,
			    const struct miss *miss)
{
	enum name_set set = miss->condition ? miss->condition->set : SET_NONE;
	const struct value *value = miss->value;

	if (value->caveat) {
		add_remark(text, command, value->word, value->caveat);
		return;
	}
	if (set == SET_NONE) {
		add_origin(text, command, value);
		text_add(text, field_name(miss->field));
		text_add(text, "=");
	}
	add_guarded(text, command, value->word, value->text, CAUSE_SHOWN_BYTES);
	if (set == SET_INTERFACE)
		text_add(text, " is not a vendor interface");
	else if (set == SET_CHAIN)
		text_add(text, " is not a vendor chain");
	else
		text_add(text, " is not allowed");
}

static void add_missing_value(struct text *text, const struct miss *miss)
{
	text_add(text, "the command has no ");
	text_add(text, field_name(miss->field));
	if (miss->condition->test == TEST_SOME) {
		text_add(text, " ");
		text_add_word(text, miss->condition->pattern.source,
			      CAUSE_SHOWN_BYTES);
	}
}

static void add_miss(struct text *text, const struct command *command,
		     const struct verdict *verdict)
{
	const struct miss *miss = &verdict->miss;

	if (miss->failed) {
		text_add(
			text,
			"a pattern ran out of memory or past its match limit on the field ");
		text_add(text, field_name(miss->field));
	} else if (miss->field == FIELD_CALLER) {
		text_add(text, "only the caller ");
		text_add_word(text, miss->condition->pattern.source,
			      CAUSE_SHOWN_BYTES);
		text_add(text, " may do this");
	} else if (miss->value) {
		add_wrong_value(text, command, miss);
	} else {
		add_missing_value(text, miss);
	}
	if (verdict->rule->about) {
		text_add(text, "; allowed: ");
		text_add_printable(text, verdict->rule->about);
	} else {
		text_add(text, "; the nearest rule is ");
		text_add_word(text, verdict->rule->name, CAUSE_SHOWN_BYTES);
	}
}

void refusal_add_reason(struct text *text, const struct command *command,
			const struct verdict *verdict)
{
	const struct request *request = &verdict->request;
	const struct value *value = verdict->miss.value;

	if (request->fault) {
		add_remark(text, command, request->fault_word, request->fault);
	} else if (!verdict->rule) {
		text_add(text, "no rule allows any ");
		text_add(text, subject_info(request->subject)->name);
		text_add(text, " command; a device can add one in a rule file");
	} else if (value && value->field == FIELD_WAIT &&
		   strcmp(value->text, "no") == 0) {
		text_add(
			text,
			"the command does not wait for the xtables lock; add -w");
	} else {
		add_miss(text, command, verdict);
	}
}
