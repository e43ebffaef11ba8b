#include "policy/refusal/refusal.h"

#define COMMAND_SHOWN_BYTES 3000
#define WORD_SHOWN_BYTES 512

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
