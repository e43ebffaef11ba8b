#include "policy/refusal.h"

#include <string.h>

#define COMMAND_SHOWN_BYTES 3000
#define WORD_SHOWN_BYTES 512

/* The shortest key in use, that of DES, has this many. */
#define KEY_HEX_DIGITS 16

static bool names_algorithm(const char *word)
{
	static const char kinds[][12] = { "enc", "auth", "auth-trunc", "aead",
					  "comp" };

	for (size_t i = 0; i < sizeof(kinds) / sizeof(*kinds); i++)
		if (strcmp(word, kinds[i]) == 0)
			return true;
	return false;
}

static bool has_long_hex(const char *word)
{
	static const char hex[] = "0123456789abcdefABCDEF";

	while (*word) {
		size_t digits = strspn(word, hex);

		if (digits >= KEY_HEX_DIGITS)
			return true;
		word += digits ? digits : 1;
	}
	return false;
}

/* By its place, or by its looks where a slip has moved it from there. */
bool refusal_hides(const struct command *command, size_t word)
{
	const char *const *words = command->words;

	if (command->tool != TOOL_IP)
		return false;
	return (word >= 2 && names_algorithm(words[word - 2])) ||
	       (word >= 1 && names_algorithm(words[word - 1]) &&
		strncmp(words[word], "0x", 2) == 0) ||
	       has_long_hex(words[word]);
}

void refusal_add_command(struct text *text, const struct command *command)
{
	static const char rest[] = " [...]";
	size_t end = text->length + COMMAND_SHOWN_BYTES - sizeof(rest);

	text_add(text, tool_name(command->tool));
	for (size_t i = 0; i < command->count; i++) {
		char bytes[4 * WORD_SHOWN_BYTES + 16];
		struct text word = text_in(bytes, sizeof(bytes));

		text_add(&word, " ");
		if (refusal_hides(command, i))
			text_add(&word, REFUSAL_HIDDEN);
		else
			text_add_word(&word, command->words[i],
				      WORD_SHOWN_BYTES);
		if (text->length + word.length > end) {
			text_add(text, rest);
			return;
		}
		text_add(text, bytes);
	}
}
