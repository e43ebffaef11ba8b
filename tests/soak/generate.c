#include "tests/soak/generate.h"

#include "tests/soak/mutate.h"
#include "tests/soak/vocabulary.h"

#include <string.h>

static void maybe_mutate(struct words *words, size_t percent)
{
	if (chance_percent(percent))
		do
			mutate_words(words);
		while (chance_percent(35));
}

/* Takes a recent call that added something, and gives it another verb. */
static bool follow_up(struct words *words, const struct call *earlier,
		      size_t count)
{
	struct words verb;

	if (count == 0)
		return false;
	*words = earlier[count - 1 - chance_below(count < 16 ? count : 16)]
			 .words;
	for (size_t i = 1; i < words->count; i++) {
		if (strcmp(words->at[i], "-A") == 0)
			vocabulary_expand(&verb, "after-append");
		else if (strcmp(words->at[i], "-N") == 0)
			vocabulary_expand(&verb, "after-new-chain");
		else if (strcmp(words->at[i], "add") == 0)
			vocabulary_expand(&verb, "after-add");
		else
			continue;
		memcpy(words->at[i], verb.at[0], WORD_BYTES);
		return true;
	}
	return false;
}

static void add_text(struct call *call, const char *text)
{
	call_add_input(call, text, strlen(text));
}

/* Adds a line from <TOOL-NAME>, whose first word is the tool's name. */
static void add_line(struct call *call, const char *name)
{
	char own[WORD_BYTES + 16];
	struct words line;

	snprintf(own, sizeof(own), "%s-%s", call->words.at[0], name);
	vocabulary_expand(&line, own);
	maybe_mutate(&line, 10);
	for (size_t i = 1; i < line.count; i++) {
		const char *word = line.at[i];
		bool quoted = !*word || strchr(word, ' ') || chance_percent(3);

		add_text(call, quoted ? "\"" : "");
		add_text(call, word);
		add_text(call, quoted ? "\"" : "");
		add_text(call, i + 1 < line.count ? " " : "");
	}
	add_text(call, "\n");
}

static void generate_batch(struct call *call)
{
	bool restore;

	vocabulary_expand(&call->words, "batch");
	restore = strstr(call->words.at[0], "restore");
	do {
		if (restore)
			add_line(call, "table");
		do
			add_line(call, "line");
		while (chance_percent(50));
		if (restore)
			add_text(call, "COMMIT\n");
	} while (chance_percent(15));
	while (chance_percent(25))
		mutate_input(call);
	maybe_mutate(&call->words, 10);
}

void generate(struct call *call, const struct call *earlier, size_t count)
{
	call->input_size = 0;
	if (chance_percent(12)) {
		generate_batch(call);
		return;
	}
	if (!chance_percent(25) || !follow_up(&call->words, earlier, count))
		vocabulary_expand(&call->words, "command");
	maybe_mutate(&call->words, 35);
}
