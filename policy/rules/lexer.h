/* A rule file's text, as statements of words that know their place. */
#ifndef POLICY_RULES_LEXER_H
#define POLICY_RULES_LEXER_H

#include "policy/rules/rule.h"

struct lexer {
	char *next;
	char *end;
	struct place place;
	char held; /* the byte at `next`, which a terminator may have replaced */
};

enum token_kind {
	TOKEN_END, /* of the statement */
	TOKEN_WORD,
	TOKEN_QUOTED,
	TOKEN_BAD /* the text says what is wrong */
};

struct token {
	enum token_kind kind;
	struct place place;
	const char *text;
};

/* Words are terminated in place. There must be room for a byte at text[size]. */
void lexer_start(struct lexer *lexer, char *text, size_t size);

/* The statement's next token; TOKEN_END again and again at its end. */
struct token lexer_token(struct lexer *lexer);

/* Passes what is left of the statement. False at the end of the text. */
bool lexer_next_statement(struct lexer *lexer);

#endif
