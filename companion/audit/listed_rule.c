#include "companion/audit/listed_rule.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

#define BLANKS " \t"
#define TARGET_WIDTH 9
#define GOTO "[goto]"

/* A column that the listing lacks is "". */
struct row {
	const char *rest;
	struct strings words; /* these own the columns */
	const char *target, *fragment, *in, *out, *source, *destination;
	char *protocol;
	struct counters counters;
	bool is_rounded;
};

bool listed_rule_read_columns(const char *text, struct columns *columns)
{
	if (fnmatch("*target*prot*opt*source*destination", text, 0) != 0)
		return false;
	columns->numbered = strncmp(text, "num", strlen("num")) == 0;
	columns->verbose = strstr(text, "pkts");
	return true;
}

static char *next_word(struct row *row)
{
	const char *start = row->rest + strspn(row->rest, BLANKS);
	size_t length = strcspn(start, BLANKS);

	row->rest = start + length;
	strings_add(&row->words, memory_check(strndup(start, length)));
	return row->words.items[row->words.count - 1];
}

/* Without -x, a large count is rounded to thousands, as in 1234K. */
static bool read_count(struct row *row, uint64_t *count)
{
	static const char units[] = "KMGT";
	const char *word = next_word(row);
	size_t digits = strspn(word, "0123456789");
	const char *unit = strchr(units, word[digits]);

	if (!word[digits])
		return number_parse(word, digits, 10, UINT64_MAX, count);
	if (!unit || word[digits + 1] ||
	    !number_parse(word, digits, 10, UINT64_MAX, count))
		return false;
	row->is_rounded = true;
	for (const char *each = units; each <= unit; each++)
		if (__builtin_mul_overflow(*count, 1000, count))
			return false;
	return true;
}

static bool is_fragment_flag(const char *word, size_t length)
{
	return length == 2 &&
	       (!strncmp(word, "--", 2) || !strncmp(word, "-f", 2) ||
		!strncmp(word, "!f", 2));
}

static bool fragment_flag_is_next(const struct row *row)
{
	const char *next = row->rest + strspn(row->rest, BLANKS);

	return is_fragment_flag(next, strcspn(next, BLANKS));
}

/* A rule may have no target. Pasted text may have lost the blanks that show it. */
static void read_target_and_protocol(struct row *row)
{
	bool is_blank = strspn(row->rest, BLANKS) > TARGET_WIDTH;
	char *first = next_word(row);

	if (is_blank || fragment_flag_is_next(row) || !strcmp(first, "all")) {
		row->target = "";
		row->protocol = first;
	} else {
		row->target = first;
		row->protocol = next_word(row);
	}
}

/* Before 1.8.9, ip6tables leaves this column blank. A long protocol runs into it. */
static void read_fragment_flag(struct row *row)
{
	size_t length = strlen(row->protocol);

	row->fragment = "";
	if (fragment_flag_is_next(row)) {
		row->fragment = next_word(row);
	} else if (length > 2 &&
		   is_fragment_flag(row->protocol + length - 2, 2)) {
		strings_add(&row->words,
			    memory_copy(row->protocol + length - 2));
		row->fragment = row->words.items[row->words.count - 1];
		row->protocol[length - 2] = '\0';
	}
}

static bool is_ipv6_address(const char *word)
{
	return strstr(word, "::") || fnmatch("*:*:*:*", word, 0) == 0 ||
	       !strcmp(word, "anywhere");
}

static bool read_row(struct row *row, struct columns columns)
{
	uint64_t number;

	if (columns.numbered && !read_count(row, &number))
		return false;
	if (columns.verbose && !(read_count(row, &row->counters.packets) &&
				 read_count(row, &row->counters.bytes)))
		return false;
	row->counters.known = columns.verbose;
	read_target_and_protocol(row);
	read_fragment_flag(row);
	row->in = columns.verbose ? next_word(row) : "";
	row->out = columns.verbose ? next_word(row) : "";
	row->source = next_word(row);
	row->destination = next_word(row);
	row->rest += strspn(row->rest, BLANKS);
	return *row->destination && (*row->fragment || columns.verbose ||
				     is_ipv6_address(row->source) ||
				     is_ipv6_address(row->destination));
}

static bool matches_all(const char *value)
{
	static const char *const words[] = { "",     "*",	  "any",
					     "all",  "0",	  "anywhere",
					     "::/0", "0.0.0.0/0", NULL };

	for (size_t i = 0; words[i]; i++)
		if (!strcmp(value, words[i]))
			return true;
	return false;
}

static void add_option(struct buffer *text, const char *option,
		       const char *value)
{
	if (matches_all(value))
		return;
	if (*value == '!')
		buffer_add(text, " !");
	buffer_add(text, option);
	buffer_add(text, value + (*value == '!'));
}

/*
 * The rest of a row has the matches, and then the target's options. A comment may
 * hold the marks that enclose it, so all between the outermost is taken for one.
 */
static bool rest_has_match(const char *rest, const char *target)
{
	const char *end;

	if (!strncmp(rest, "/*", 2))
		while ((end = strstr(rest, "*/")))
			rest = end + 2 + strspn(end + 2, BLANKS);
	return *rest &&
	       strncmp(rest, "reject-with", strlen("reject-with")) != 0 &&
	       !(*target && strcspn(rest, BLANKS) == strlen(target) &&
		 !strncmp(rest, target, strlen(target)));
}

/* The columns are written as iptables-save's options, and the rest as it stands. */
static void describe(const struct row *row, struct firewall_rule *rule)
{
	bool is_goto = !strncmp(row->rest, GOTO, strlen(GOTO));
	const char *rest = row->rest + (is_goto ? strlen(GOTO) : 0);
	struct buffer text = { 0 };

	rest += strspn(rest, BLANKS);
	add_option(&text, " -s ", row->source);
	add_option(&text, " -d ", row->destination);
	add_option(&text, " -i ", row->in);
	add_option(&text, " -o ", row->out);
	add_option(&text, " -p ", row->protocol);
	if (strchr(row->fragment, 'f'))
		buffer_add(&text, *row->fragment == '!' ? " ! -f" : " -f");
	rule->conditional = text.length || rest_has_match(rest, row->target);
	if (*row->target) {
		buffer_add(&text, is_goto ? " -g " : " -j ");
		buffer_add(&text, row->target);
	}
	rule->options_length = text.length ? text.length - 1 : 0;
	if (*rest) {
		buffer_add(&text, " (");
		buffer_add(&text, rest);
		buffer_add(&text, ")");
	}
	rule->text = memory_copy(text.length ? text.bytes + 1 : "");
	free(text.bytes);
}

static char *copy_interface(const char *name)
{
	return matches_all(name) || *name == '!' ? NULL : memory_copy(name);
}

static void add_rule(struct firewall_table *table, struct firewall_chain *chain,
		     const struct row *row)
{
	struct firewall_rule *rule = APPEND(chain->rules, chain->rule_count);

	describe(row, rule);
	rule->in = copy_interface(row->in);
	rule->out = copy_interface(row->out);
	rule->target = *row->target ? memory_copy(row->target) : NULL;
	rule->counters = row->counters;
	table->has_rounded_counters |= row->is_rounded;
	firewall_guess_family(table, row->source);
	firewall_guess_family(table, row->destination);
}

bool listed_rule_read(struct firewall_table *table,
		      struct firewall_chain *chain, struct columns columns,
		      const char *text)
{
	struct row row = { .rest = text };
	bool is_row = read_row(&row, columns);

	if (is_row)
		add_rule(table, chain, &row);
	strings_free(&row.words);
	return is_row;
}
