/*
 * Tries a refusal's advice on a copy of the command, so that the refusal can
 * also name the faults that remain after it.
 */
#ifndef POLICY_EDIT_H
#define POLICY_EDIT_H

#include "policy/typo.h"
#include "policy/verdict.h"

#define EDIT_MAX_COUNT 4
#define EDIT_MAX_WORDS (COMMAND_MAX_WORDS + EDIT_MAX_COUNT)

struct edited_command {
	enum tool tool;
	size_t count;
	const char *words[EDIT_MAX_WORDS];
	/* Each word's index in the first command, or NO_WORD. */
	size_t origins[EDIT_MAX_WORDS];
};

#define EDIT_MAX_OPTIONS 16

/* A rule file of one line, which declares an extension as a command uses it. */
struct declaration {
	struct rule_file file;
	struct extension extension;
	struct iptables_option options[EDIT_MAX_OPTIONS];
};

struct editor {
	const struct verdict *first;
	/* The declarations so far, and then the rules in force. */
	struct rule_file *files;
	struct edited_command done; /* with every edit so far */
	struct edited_command trial;
	size_t edit_count;
	char new_words[EDIT_MAX_COUNT][TYPO_WORD_BYTES];
	struct declaration declarations[EDIT_MAX_COUNT];
	struct verdict verdict; /* after an edit, that of `done` */
};

/* What an edit did, where the fault's own words do not say it all. */
struct edit {
	/* If set, this took the place of the mistyped word. */
	const char *keyword;
	const char *mistyped;
	const struct extension *declared; /* if set, this was declared */
	size_t further_words; /* how many went with the word that was left out */
};

/* An editor to free(). NULL if the command cannot be edited, or memory ran out. */
struct editor *editor_new(const struct verdict *first);

/*
 * These mend a fault of `editor->done`, at most EDIT_MAX_COUNT times in all.
 * They return false if they cannot, and `editor->verdict` is then of no use.
 */

/* Replaces the word at `index` with a near keyword, if that mends the fault. */
bool edit_typo(struct editor *editor, size_t index, size_t fault_word,
	       struct edit *edit);

/* Declares the extension that the word at `index` names, if a rule file could. */
bool edit_declare(struct editor *editor, enum extension_kind kind, size_t index,
		  struct edit *edit);

/* Follows the advice, if it is one that changes the words or the tool. */
bool edit_as_advised(struct editor *editor, enum advice advice,
		     size_t fault_word, struct edit *edit);

#endif
