/* The tokens of C and C++, as far as it takes to find their strings. */
#ifndef COMPANION_SCAN_FORMATS_C_TOKEN_H
#define COMPANION_SCAN_FORMATS_C_TOKEN_H

#include "companion/memory.h"

enum c_token_kind {
	C_END,
	C_STRING,
	C_NAME, /* or a number */
	C_JOIN, /* + or << */
	C_OPEN,
	C_CLOSE,
	C_COMMA,
	C_STOP, /* a semicolon, or the end of a directive */
	C_DEFINE,
	C_SCOPE, /* :: */
	C_OTHER
};

struct c_lexer {
	const char *at;
	size_t line;
	bool in_directive;
	/* The current token. */
	enum c_token_kind kind;
	size_t token_line;
	struct buffer text; /* a string's value, or a name */
};

/* Moves to the next token. The caller frees `text` in the end. */
void c_next(struct c_lexer *lexer);

#endif
