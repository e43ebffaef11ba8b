/*
 * The keywords that a word may have been meant as. A refusal reads the command
 * again with `request->typo` set, and the grammar offers each keyword that it
 * could have taken in the word's place.
 */
#ifndef POLICY_TYPO_H
#define POLICY_TYPO_H

#include "policy/request.h"

#define TYPO_MAX_GUESSES 6
#define TYPO_WORD_BYTES 96

struct typo_guess {
	char word[TYPO_WORD_BYTES];
	unsigned int distance;
};

struct typo {
	size_t index;
	const char *word;
	bool is_keyword; /* the word is spelled right, so its guesses are void */
	size_t count;
	struct typo_guess guesses[TYPO_MAX_GUESSES]; /* the nearest first */
};

struct typo_keyword {
	/* What comes before the name, such as a long option's dashes, or NULL. */
	const char *start;
	const char *name;
	size_t length; /* of the name */
	bool may_be_short; /* the tool also takes a start of the name */
};

void typo_init(struct typo *typo, const struct command *command, size_t index);

/* Whether the keywords for the word at this index are of interest. */
static inline bool typo_wants(const struct request *request, size_t index)
{
	return request->typo && request->typo->index == index;
}

void typo_offer(struct typo *typo, struct typo_keyword keyword);

#endif
