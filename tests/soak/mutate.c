#include "tests/soak/mutate.h"

#include "tests/soak/vocabulary.h"

#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* `at` is the index of a word, and not of the tool's name. */
typedef void mutation(struct words *words, size_t at);

static size_t any_gap(const struct words *words)
{
	return chance_percent(30) ? words->count
				  : 1 + chance_below(words->count);
}

static void insert_from(struct words *words, size_t place, const char *name)
{
	struct words more;

	vocabulary_expand(&more, name);
	while (more.count > 0)
		words_insert(words, place, more.at[--more.count]);
}

/* The same from this tool's own texts: <ip-NAME>, <tc-NAME> or <iptables-NAME>. */
static void insert_own(struct words *words, size_t place, const char *name)
{
	char own[WORD_BYTES + 16];

	snprintf(own, sizeof(own), "%s-%s",
		 strstr(words->at[0], "tables") ? "iptables" : words->at[0],
		 name);
	insert_from(words, place, own);
}

static void abbreviate(struct words *words, size_t at)
{
	size_t length = strlen(words->at[at]);

	if (length > 1)
		words->at[at][1 + chance_below(length - 1)] = 0;
}

static void drop(struct words *words, size_t at)
{
	words_remove(words, at, 1 + chance_below(2));
}

static void negate(struct words *words, size_t at)
{
	words_insert(words, at, "!");
}

/* Says an option again somewhere, with the same value or another name. */
static void repeat(struct words *words, size_t at)
{
	size_t place = any_gap(words);
	struct words old = *words;

	if (at + 1 < old.count && chance_percent(40))
		words_insert(words, place, old.at[at + 1]);
	else
		insert_from(words, place, "name");
	words_insert(words, place, old.at[at]);
}

static void reorder(struct words *words, size_t at)
{
	struct words old = *words;
	size_t place;

	words_remove(words, at, 1 + chance_below(3));
	place = any_gap(words);
	for (size_t left = old.count - words->count; left > 0; left--)
		words_insert(words, place, old.at[at + left - 1]);
}

/* -A x to -Ax, -v -A to -vA, and --jump x to --jump=x. */
static void cluster(struct words *words, size_t at)
{
	char joined[2 * WORD_BYTES];
	const char *first = words->at[at], *second;
	bool is_long = strncmp(first, "--", 2) == 0;

	if (at + 1 == words->count)
		return;
	second = words->at[at + 1];
	snprintf(joined, sizeof(joined), "%s%s%s", first, is_long ? "=" : "",
		 second + (!is_long && second[0] == '-'));
	words_remove(words, at, 2);
	words_insert(words, at, joined);
}

static void put_name(struct words *words, size_t at)
{
	words_remove(words, at, 1);
	insert_from(words, at, "name");
}

static void put_odd_value(struct words *words, size_t at)
{
	words_remove(words, at, 1);
	insert_from(words, at, "odd-value");
}

static void put_keyword(struct words *words, size_t at)
{
	words_remove(words, at, chance_below(2));
	insert_own(words, at, "word");
}

/* An option takes the place of another's value, or follows it. */
static void add_phrase(struct words *words, size_t at)
{
	if (chance_percent(25))
		words_remove(words, at, 1);
	else
		at = any_gap(words);
	insert_own(words, at, "phrase");
}

void mutate_words(struct words *words)
{
	static mutation *const mutations[] = {
		abbreviate, abbreviate,	   abbreviate,	drop,	    negate,
		repeat,	    reorder,	   reorder,	cluster,    put_name,
		put_name,   put_odd_value, put_keyword, add_phrase, add_phrase,
	};

	if (words->count > 1)
		mutations[chance_below(COUNT(mutations))](
			words, 1 + chance_below(words->count - 1));
}

static void insert_bytes(struct call *call, size_t at, const char *bytes,
			 size_t size)
{
	if (size > INPUT_BYTES - call->input_size)
		return;
	memmove(call->input + at + size, call->input + at,
		call->input_size - at);
	memcpy(call->input + at, bytes, size);
	call->input_size += size;
}

/* Adds a comment whose end may fall just past iptables-restore's buffer. */
static void push_past_buffer(struct call *call, size_t at)
{
	char comment[10242];

	while (at > 0 && call->input[at - 1] != '\n')
		at--;
	memset(comment, '#', sizeof(comment));
	insert_bytes(call, at, "-F\n", 3);
	insert_bytes(call, at, comment, sizeof(comment) - chance_below(6));
}

void mutate_input(struct call *call)
{
	static const char
		*const pieces[] = {
			"\"",	"'",	 "\\",	 "#",	" #",  "\n",
			"\\\n", " \\\n", "\r",	 "\t",	" ",   "\v",
			"\"\"", "''",	 "\\\"", "\n#", "\\ ", "#\\\n",
			"\r\n", "\f",	 " \"",	 "\" ", "\n ", "[1:2] ",
			"\\\\", "", /* the last stands for a NUL */
		};
	const char *piece = pieces[chance_below(COUNT(pieces))];
	size_t at = chance_below(call->input_size + 1);

	if (chance_percent(70))
		while (at < call->input_size && !strchr(" \n", call->input[at]))
			at++;
	if (chance_percent(8)) {
		push_past_buffer(call, at);
	} else if (at < call->input_size && chance_percent(15)) {
		memmove(call->input + at, call->input + at + 1,
			--call->input_size - at);
	} else {
		insert_bytes(call, at, piece, *piece ? strlen(piece) : 1);
	}
}
