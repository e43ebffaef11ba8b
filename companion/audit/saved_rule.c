#include "companion/audit/saved_rule.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"

#define BLANKS " \t"

/* Cuts off the next word in place, without its quotes. NULL at the end. */
static char *next_word(char **text, bool *quoted)
{
	char *from = *text + strspn(*text, BLANKS), *word = from, *to = from;
	bool open = false;

	if (!*from)
		return NULL;
	*quoted = *from == '"';
	for (; *from && (open || !strchr(BLANKS, *from)); from++) {
		if (*from == '"')
			open = !open;
		else if (*from == '\\' && open && from[1])
			*to++ = *++from;
		else
			*to++ = *from;
	}
	*text = from + (*from != '\0');
	*to = '\0';
	return word;
}

void saved_rule_split(char *text, struct strings *words)
{
	bool quoted;

	for (const char *word; (word = next_word(&text, &quoted));)
		strings_add(words, memory_copy(word));
}

static bool read_number(const char *text, size_t length, uint64_t *number)
{
	return number_parse(text, length, 10, UINT64_MAX, number);
}

/* Reads "[PACKETS:BYTES]". */
static bool read_counters(const char *word, struct counters *counters)
{
	size_t colon = strcspn(word, ":"), end = strcspn(word, "]");

	counters->known =
		colon < end && word[end] &&
		read_number(word + 1, colon - 1, &counters->packets) &&
		read_number(word + colon + 1, end - colon - 1,
			    &counters->bytes);
	return counters->known;
}

/* Reads " -c PACKETS BYTES". Returns its length, or 0. */
static size_t read_counter_option(const char *text, struct counters *counters)
{
	const char *packets = text + strlen(" -c "), *bytes;

	if (strncmp(text, " -c ", strlen(" -c ")) != 0)
		return 0;
	bytes = strchr(packets, ' ');
	counters->known = bytes &&
			  read_number(packets, (size_t)(bytes - packets),
				      &counters->packets) &&
			  read_number(bytes + 1, strcspn(bytes + 1, " "),
				      &counters->bytes);
	return counters->known ? (size_t)(strchrnul(bytes + 1, ' ') - text) : 0;
}

/* `iptables -S -v` puts the counters among the options. */
static void take_counter_option(char *text, struct counters *counters)
{
	bool quoted = false;

	for (; *text && !counters->known; text++) {
		size_t length =
			quoted ? 0 : read_counter_option(text, counters);

		if (length)
			memmove(text, text + length, strlen(text + length) + 1);
		else if (*text == '\\' && quoted && text[1])
			text++;
		else if (*text == '"')
			quoted = !quoted;
	}
}

static void keep(char **field, const char *word)
{
	free(*field);
	*field = memory_copy(word);
}

/* The letter of one of iptables' own options that takes a value, or 0. */
static char letter_of(const char *word)
{
	static const char *const names[] = {
		"i--in-interface", "o--out-interface", "j--jump", "g--goto",
		"s--source",	   "d--destination",   "m--match"
	};

	for (size_t i = 0; i < sizeof(names) / sizeof(*names); i++)
		if (!strcmp(word, names[i] + 1) ||
		    (word[0] == '-' && word[1] == *names[i] && !word[2]))
			return *names[i];
	return 0;
}

/* What follows the target is its own, unless the line was written by hand. */
static void read_options(struct firewall_table *table,
			 struct firewall_rule *rule, char *text)
{
	bool quoted, negated = false;

	for (char *word; (word = next_word(&text, &quoted));
	     negated = strcmp(word, "!") == 0) {
		int letter = quoted ? 0 : letter_of(word);
		bool is_text = !quoted && (strcmp(word, "--comment") == 0);
		char *value =
			letter || is_text ? next_word(&text, &quoted) : NULL;

		if (value && (letter == 'j' || letter == 'g'))
			keep(&rule->target, value);
		else if (value ? !is_text && strcmp(value, "comment") != 0
			       : !rule->target)
			rule->conditional = true;
		if (value && !negated && (letter == 'i' || letter == 'o'))
			keep(letter == 'i' ? &rule->in : &rule->out, value);
		if (value && (letter == 's' || letter == 'd'))
			firewall_guess_family(table, value);
	}
}

const char *saved_rule_read(struct firewall_table *table, char *text)
{
	struct counters counters = { 0 };
	struct firewall_chain *chain;
	struct firewall_rule *rule;
	bool quoted;
	char *word = next_word(&text, &quoted);

	if (word && *word == '[' && read_counters(word, &counters))
		word = next_word(&text, &quoted);
	if (!word || strcmp(word, "-A") != 0)
		return "is not a line that iptables-save writes";
	take_counter_option(text, &counters);
	/* A chain's name is written bare, whatever it holds. */
	text += strspn(text, BLANKS);
	chain = firewall_find_chain(table, strsep(&text, BLANKS));
	if (!chain)
		return "adds to a chain that the table does not declare";
	rule = APPEND(chain->rules, chain->rule_count);
	rule->counters = counters;
	rule->text = memory_copy(text ? text + strspn(text, BLANKS) : "");
	rule->options_length = strlen(rule->text);
	if (text)
		read_options(table, rule, text);
	return NULL;
}
