#include "companion/scan/calls/stand_in.h"

#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"

/*
 * Each list is tried in order until the grammar takes one. iptables gets no number,
 * which would pass for the optional one after -w or -I, where a script more likely has
 * the rest of a rule.
 */
#define FIRST_STAND_IN "fd00::1"
static const char *const for_iptables[] = { FIRST_STAND_IN, "-A", NULL };
static const char *const for_others[] = { FIRST_STAND_IN, "1",	 "192.0.2.1",
					  "fd00::/64",	  "1:1", "add",
					  "-4",		  NULL };

struct command stand_in_fill(const struct command *command, const char *filling,
			     struct strings *words)
{
	for (size_t i = 0; i < command->count; i++)
		strings_add(words, gap_fill(command->words[i], filling));
	return (struct command){ command->tool, command->count,
				 (const char *const *)words->items };
}

static bool has_gap(const struct command *command, size_t word)
{
	return word < command->count && gap_find(command->words[word]);
}

/* A grammar blames a bad value, or the keyword before it. */
size_t stand_in_at_fault(const struct command *command,
			 const struct verdict *verdict)
{
	size_t word = verdict->request.fault_word;

	if (!verdict->request.fault || word == NO_WORD)
		return NO_WORD;
	if (has_gap(command, word))
		return word;
	return has_gap(command, word + 1) ? word + 1 : NO_WORD;
}

struct command stand_in_decide(struct verdict *verdict, struct rule_file *files,
			       const struct command *command,
			       const char *caller, struct strings *words)
{
	struct command filled = stand_in_fill(command, FIRST_STAND_IN, words);
	bool is_iptables = command->tool == TOOL_IPTABLES ||
			   command->tool == TOOL_IP6TABLES;
	const char *const *stand_ins = is_iptables ? for_iptables : for_others;
	size_t last = 0, tried = 0;

	/* As in -%s, which is an operation of iptables or a family of ip. */
	for (size_t i = 0; i < command->count; i++)
		if (command->words[i][0] == '-' &&
		    gap_is_whole(command->words[i] + 1)) {
			free(words->items[i]);
			words->items[i] =
				memory_copy(is_iptables ? "-A" : "-4");
		}
	for (;;) {
		size_t word;

		verdict_decide(verdict, files, &filled, caller);
		word = stand_in_at_fault(command, verdict);
		tried = word == last ? tried + 1 : 1;
		if (word == NO_WORD || word < last || !stand_ins[tried])
			return filled;
		free(words->items[word]);
		words->items[word] =
			gap_fill(command->words[word], stand_ins[tried]);
		last = word;
	}
}

/* Two kinds of value also hold words after the one that gave them. */
static size_t last_word_of(const struct command *command,
			   const struct value *value)
{
	const char *values = strchr(value->text, '=');

	if (value->field == FIELD_ARGUMENTS)
		return command->count - 1;
	if (value->field != FIELD_OPTION || !values)
		return value->word;
	return value->word + (strpbrk(values, " ,") ? 2 : 1);
}

size_t stand_in_behind(const struct command *command,
		       const struct verdict *verdict, const struct value *value,
		       size_t start)
{
	if (value->word == NO_WORD)
		return NO_WORD;
	if (start <= value->word && has_gap(command, value->word))
		return value->word;
	for (size_t i = value->word + 1; i <= last_word_of(command, value);
	     i++) {
		if (i < start || !has_gap(command, i))
			continue;
		/* A first value may have been respelled, as -p 1 is to icmp. */
		if (strstr(value->text, verdict->command.words[i]) ||
		    (i == value->word + 1 && *command->words[i] != '-'))
			return i;
	}
	return NO_WORD;
}
