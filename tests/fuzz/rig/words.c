#include "tests/fuzz/rig/words.h"

#include "tests/fuzz/rig/target.h"

#include <string.h>

static void add_bytes(struct words *words, const char *bytes, size_t size)
{
	char *word;

	if (words->count == WORDS_MAX)
		return;
	word = malloc(size + 1);
	REQUIRE(word);
	for (size_t i = 0; i < size; i++)
		word[i] = (char)(bytes[i] ? bytes[i] : ' ');
	word[size] = '\0';
	words->at[words->count++] = word;
}

void words_add(struct words *words, const char *word)
{
	add_bytes(words, word, strlen(word));
}

void words_split(struct words *words, const char *bytes, size_t size)
{
	const char *end = bytes + size, *space;

	while ((space = memchr(bytes, ' ', (size_t)(end - bytes)))) {
		add_bytes(words, bytes, (size_t)(space - bytes));
		bytes = space + 1;
	}
	add_bytes(words, bytes, (size_t)(end - bytes));
}

void words_replace(struct words *words, size_t index, const char *word)
{
	char *copy = strdup(word);

	REQUIRE(copy && index < words->count);
	free(words->at[index]);
	words->at[index] = copy;
}

void words_free(struct words *words)
{
	while (words->count)
		free(words->at[--words->count]);
}

bool words_command(const struct words *words, struct command *command)
{
	command->count = words->count - 1;
	command->words = (const char *const *)words->at + 1;
	return words->count > 0 && tool_find(words->at[0], "", &command->tool);
}

/* The start of the word that `at` is in. */
static size_t word_start(const uint8_t *data, size_t at)
{
	while (at > 0 && data[at - 1] != ' ' && data[at - 1] != '\n')
		at--;
	return at;
}

/* Up to about four words, or none. */
static size_t pick_words(const uint8_t *data, size_t size, size_t *start,
			 unsigned int *seed)
{
	size_t end;

	*start = word_start(data, (size_t)rand_r(seed) % (size + 1));
	end = *start + (size_t)rand_r(seed) % 32;
	return (end < size ? word_start(data, end) : size) - *start;
}

/* libFuzzer cuts anywhere. This puts whole words of one input into another. */
size_t LLVMFuzzerCustomCrossOver(const uint8_t *into, size_t into_size,
				 const uint8_t *from, size_t from_size,
				 uint8_t *out, size_t room, unsigned int seed)
{
	size_t cut, start;
	size_t dropped = pick_words(into, into_size, &cut, &seed);
	size_t added = pick_words(from, from_size, &start, &seed);

	if (rand_r(&seed) % 2)
		dropped = 0;
	if (into_size - dropped + added > room)
		return 0;
	memcpy(out, into, cut);
	memcpy(out + cut, from + start, added);
	memcpy(out + cut + added, into + cut + dropped,
	       into_size - cut - dropped);
	return into_size - dropped + added;
}
