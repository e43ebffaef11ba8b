/* A call as an input spells it: words with a space between, the tool first. */
#ifndef TESTS_FUZZ_RIG_WORDS_H
#define TESTS_FUZZ_RIG_WORDS_H

#include "policy/command.h"

/* Past the wrapper's limit, so that an input can cross it. */
#define WORDS_MAX (COMMAND_MAX_WORDS + 16)

/* Each word is a block of its own, so that ASan sees a read past its end. */
struct words {
	size_t count;
	char *at[WORDS_MAX];
};

/* These drop what is past WORDS_MAX. */
void words_add(struct words *words, const char *word);
/* A NUL stands for a space within a word, so any argument can be spelled. */
void words_split(struct words *words, const char *bytes, size_t size);

void words_replace(struct words *words, size_t index, const char *word);
void words_free(struct words *words);

/* False if the first word is no tool. The command points into the words. */
bool words_command(const struct words *words, struct command *command);

#endif
