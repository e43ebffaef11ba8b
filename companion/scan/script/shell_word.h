/* What the two halves of the shell reader share: words, and lists of commands. */
#ifndef COMPANION_SCAN_SCRIPT_SHELL_WORD_H
#define COMPANION_SCAN_SCRIPT_SHELL_WORD_H

#include "companion/scan/script/script.h"

#define SHELL_MAX_NESTING 32
#define SHELL_MAX_PENDING 16
#define SHELL_WORD_ENDS " \t\n;&|<>()"
#define SHELL_NAME_CHARACTERS \
	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"

/* A here-document whose text starts after the current line. */
struct pending_document {
	char *delimiter;
	bool quoted, strips_tabs;
	size_t index;
};

struct shell {
	struct script *script;
	const char *at;
	size_t line;
	unsigned int nesting;
	struct pending_document pending[SHELL_MAX_PENDING];
	size_t pending_count;
};

/* Records the first error, and moves to the end of the text. */
void shell_fail(struct shell *shell, size_t line, const char *error);

/* Moves past `text` if that is next. It holds no newline. */
bool shell_skip(struct shell *shell, const char *text);

/* Moves past the bracket that is next, and all up to its partner. */
void shell_skip_brackets(struct shell *shell);

/* Reads a word, to free(). The commands that it substitutes become steps. */
char *shell_word(struct shell *shell);

/* Reads all that is left as the text of an unquoted here-document, to free(). */
char *shell_document(struct shell *shell);

/* Reads commands, as a block, up to the end or past the `)` that closes `$(`. */
void shell_commands(struct shell *shell, bool until_bracket);

#endif
