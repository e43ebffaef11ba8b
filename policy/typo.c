#include "policy/typo.h"

#include <limits.h>
#include <string.h>

#include "base/text.h"

/* No keyword is longer. A guess also has room for a value of this length. */
#define MAX_LENGTH 40
#define SHORTEST_ABBREVIATION 3
#define SHORTEST_WITH_TWO_SLIPS 8

/* slips[i][k] is the distance of the word's first i bytes to the keyword's first k. */
typedef uint8_t slip_table[MAX_LENGTH + 1][MAX_LENGTH + 1];

void typo_init(struct typo *typo, const struct command *command, size_t index)
{
	*typo = (struct typo){ .index = index, .word = command->words[index] };
}

static bool same_letter(char a, char b)
{
	if (a >= 'A' && a <= 'Z')
		a |= ' ';
	if (b >= 'A' && b <= 'Z')
		b |= ' ';
	return a == b;
}

static unsigned int least(unsigned int a, unsigned int b)
{
	return a < b ? a : b;
}

/* A slip is a byte that is added, dropped, changed, or swapped with the next. */
static unsigned int slips_at(slip_table slips, const char *word, size_t i,
			     const char *keyword, size_t k)
{
	unsigned int best;

	if (i == 0 || k == 0)
		return (unsigned int)(i + k);
	best = slips[i - 1][k - 1] + !same_letter(word[i - 1], keyword[k - 1]);
	best = least(best, slips[i - 1][k] + 1U);
	best = least(best, slips[i][k - 1] + 1U);
	if (i > 1 && k > 1 && same_letter(word[i - 1], keyword[k - 2]) &&
	    same_letter(word[i - 2], keyword[k - 1]))
		best = least(best, slips[i - 2][k - 2] + 1U);
	return best;
}

static bool is_swap(const char *word, size_t length, const char *keyword)
{
	size_t i = 0;

	while (i < length && word[i] == keyword[i])
		i++;
	return i + 1 < length && keyword[i] && word[i] == keyword[i + 1] &&
	       word[i + 1] == keyword[i] &&
	       strncmp(word + i + 2, keyword + i + 2, length - i - 2) == 0;
}

/*
 * Twice the number of slips, or UINT_MAX if there are too many. A word that only
 * stops short counts 1. A slip in an abbreviation counts for more than one in a
 * whole keyword. Any very short word is one slip from something, so there only
 * a swap counts.
 */
static unsigned int distance(const char *word, size_t length,
			     const char *keyword, bool may_be_short)
{
	unsigned int most = length < SHORTEST_WITH_TWO_SLIPS ? 1 : 2;
	/* No more of the keyword than this can be within reach of the word. */
	size_t reach = strnlen(keyword, length + most);
	slip_table slips;

	if (length > reach + most ||
	    (length == 2 && !is_swap(word, length, keyword)))
		return UINT_MAX;
	for (size_t i = 0; i <= length; i++)
		for (size_t k = 0; k <= reach; k++)
			slips[i][k] =
				(uint8_t)slips_at(slips, word, i, keyword, k);
	if (length < reach && slips[length][length] == 0)
		return 1;
	if (!keyword[reach] && slips[length][reach] <= most)
		return 2U * slips[length][reach];
	if (!may_be_short || length < SHORTEST_ABBREVIATION)
		return UINT_MAX;
	if (is_swap(word, length, keyword))
		return 3;
	for (size_t k = length - 1; k <= reach; k++)
		if (length > SHORTEST_ABBREVIATION && slips[length][k] <= 1)
			return 4;
	return UINT_MAX;
}

static void add_guess(struct typo *typo, const char *keyword, const char *value,
		      unsigned int how_far)
{
	struct typo_guess guess = { .distance = how_far };
	struct text text = text_in(guess.word, sizeof(guess.word));
	size_t place = 0;

	text_add(&text, keyword);
	text_add(&text, value);
	for (; place < typo->count && typo->guesses[place].distance <= how_far;
	     place++)
		if (strcmp(typo->guesses[place].word, guess.word) == 0)
			return;
	if (text.cut || place == TYPO_MAX_GUESSES)
		return;
	if (typo->count < TYPO_MAX_GUESSES)
		typo->count++;
	memmove(&typo->guesses[place + 1], &typo->guesses[place],
		(typo->count - 1 - place) * sizeof(guess));
	typo->guesses[place] = guess;
}

void typo_offer(struct typo *typo, struct typo_keyword keyword)
{
	const char *word = typo->word,
		   *start = keyword.start ? keyword.start : "";
	/* A long option may have its value attached. */
	size_t length = strcspn(word, word[0] == '-' ? "=" : "");
	char whole[MAX_LENGTH + 1];
	unsigned int how_far;

	if (length < 2 || length > MAX_LENGTH || keyword.length == 0 ||
	    strlen(start) + keyword.length > MAX_LENGTH)
		return;
	*(char *)mempcpy(stpcpy(whole, start), keyword.name, keyword.length) =
		'\0';
	if (strncmp(word, whole, length) == 0 &&
	    (keyword.may_be_short || !whole[length]))
		typo->is_keyword = true;
	if (typo->is_keyword)
		return;
	how_far = distance(word, length, whole, keyword.may_be_short);
	if (how_far != UINT_MAX)
		add_guess(typo, whole, word + length, how_far);
}
