/* Keyword tables, searched as ip and tc search theirs. */
#ifndef POLICY_KEYWORD_H
#define POLICY_KEYWORD_H

#include "policy/request.h"

enum keyword_match {
	EXACT,
	PREFIX /* any start of the name, one letter or more, stands for it */
};

/* No pointers, which a static PIE would relocate at every start. */
struct keyword {
	char name[24];
	uint8_t match; /* enum keyword_match */
	uint8_t values; /* how many words after it are its own */
	uint8_t field; /* enum field, for its first value */
	uint8_t id; /* for the grammar that owns the table */
};

/* A grammar's place in a command. */
struct reader {
	const struct command *command;
	struct request *request;
	size_t next; /* the index of the first word not yet read */
};

/*
 * The first entry that `word` stands for, or NULL: the tools take the first
 * hit and never call a prefix ambiguous. A table ends at an empty name.
 */
const struct keyword *keyword_find(const struct keyword *table,
				   const char *word);

/* Offers one keyword to the search for a typo: see typo.h. */
void keyword_offer(struct typo *typo, const char *name,
		   enum keyword_match match);

/* Says that the next word could be one of the table's. */
void reader_offer(const struct reader *reader, const struct keyword *table);

/* The same for one keyword. */
void reader_offer_one(const struct reader *reader, const char *name,
		      enum keyword_match match);

/* The next word, left unread, or NULL at the end. */
const char *reader_peek(const struct reader *reader);

/* Reads the next word if it stands for an entry of the table. */
const struct keyword *reader_keyword(struct reader *reader,
				     const struct keyword *table);

/*
 * Reads the values of the keyword just read, and adds the first to its field,
 * if it has one. Fails the request if the command ends before they do.
 */
bool reader_values(struct reader *reader, const struct keyword *keyword);

/* Reads the `-` after the -batch just read, which makes the call a batch. */
bool reader_batch(struct reader *reader);

/* After a batch's options: the tools would ignore any further word. */
bool reader_end_batch(struct reader *reader);

#endif
