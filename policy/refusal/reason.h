/* What the two halves of refusal_add_reason() share. */
#ifndef POLICY_REASON_H
#define POLICY_REASON_H

#include "policy/refusal/nearest.h"
#include "policy/refusal/refusal.h"

#define REASON_ALSO "; also, "
#define REASON_WORD_BYTES 48

struct reason {
	struct text *text;
	/* The command as the caller of refusal_add_reason() has it. */
	const struct command *shown;
	const struct verdict *first;
	/* The refusal that is being explained: the first, or one after an edit. */
	const struct verdict *verdict;
	/* Where its words stood in the first command. NULL if it is the first. */
	const size_t *origins;
	struct nearest nearest; /* for reason_add_misses() */
};

/* These take the index of a word in the refusal that is being explained. */

/* Whether the word only stood in for one that is not known, such as a variable. */
bool reason_is_stand_in(const struct reason *reason, size_t word);

/* Adds the word, or `text` which it gave, unless it may be a key. */
void reason_add_word(const struct reason *reason, size_t word);
void reason_add_text_of(const struct reason *reason, size_t word,
			const char *text);

/* Adds a fault or caveat, after the word that it reads on from, if any. */
void reason_add_remark(const struct reason *reason, size_t word,
		       const char *remark);

/* miss.c: explains the refusal of a command that was read in full. */
void reason_add_misses(const struct reason *reason);

#endif
