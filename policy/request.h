/* What a command means: a subject and the values of its fields. */
#ifndef POLICY_REQUEST_H
#define POLICY_REQUEST_H

#include "policy/command.h"
#include "policy/subject.h"

/* In place of a word's index: no word is behind this value or fault. */
#define NO_WORD ((size_t)-1)

#define REQUEST_MAX_VALUES COMMAND_MAX_WORDS
#define REQUEST_POOL_BYTES (COMMAND_MAX_BYTES + 32 * COMMAND_MAX_WORDS)

/* A field may have several values, and a rule has to match each. */
struct value {
	enum field field;
	size_t word; /* the index of the word that gave it */
	const char *text;
	/*
	 * If set, the text does not mean what it says, so it matches no
	 * pattern. It reads on from the word: "is a wildcard; name one
	 * interface".
	 */
	const char *caveat;
};

/* The way out of a fault. A refusal puts it into words, and tries it. */
enum advice {
	ADVICE_NONE, /* the fault's own text says what there is to say */
	ADVICE_LEAVE_OUT,
	ADVICE_LEAVE_OUT_WITH_VALUE,
	ADVICE_LEAVE_VALUE_OUT,
	ADVICE_LEAVE_NOT_OUT,
	ADVICE_USE_OTHER_FAMILY,
	ADVICE_ADD_NOFLUSH,
	ADVICE_ADD_WAIT,
	ADVICE_CHECK_OPTION,
	ADVICE_DECLARE_MATCH,
	ADVICE_DECLARE_TARGET,
	ADVICE_COUNT
};

/* The caveat of an interface after `!`. A refusal knows it by its address. */
extern const char caveat_negated[];

/*
 * Values point into the command's words and into `pool`, so a request is not
 * copied and does not outlive its command. It is large and only its used part
 * is touched: keep it off the stack and do not clear it.
 */
struct request {
	enum subject subject;
	bool batch; /* the commands are on standard input: see batch.h */
	size_t batch_word; /* the index of -batch, for ip and tc */
	/*
	 * If set, no rule can allow the command. It reads on from the word at
	 * `fault_word` ("runs a program"), or stands alone if that is NO_WORD.
	 */
	const char *fault;
	size_t fault_word;
	enum advice advice;
	struct typo *typo; /* set only while a refusal looks for one */
	field_set present;
	size_t count;
	size_t pool_used;
	char first_pool[256]; /* on the same page as the first values */
	struct value values[REQUEST_MAX_VALUES];
	char pool[REQUEST_POOL_BYTES];
};

void request_init(struct request *request);

/* Forgets what has been read, for another reading of the same command. */
void request_restart(struct request *request);

/* These record the fault, unless there is one already. They return false. */
bool request_fail(struct request *request, size_t word, const char *fault);
bool request_advise(struct request *request, size_t word, const char *fault,
		    enum advice advice);

/*
 * These add a value. A request that is full gets a fault instead, which
 * refuses it, so a grammar need not check.
 */
void request_add(struct request *request, enum field field, const char *text,
		 size_t word);
void request_add_caveat(struct request *request, enum field field,
			const char *text, size_t word, const char *caveat);
/* In decimal, so that one pattern covers every spelling. */
void request_add_number(struct request *request, enum field field,
			uint64_t number, size_t word);
/* The concatenation of `count` parts, which are copied. */
void request_add_joined(struct request *request, enum field field,
			const char *const *parts, size_t count, size_t word);

/* Drops a field's values: with an add after it, "the last one wins". */
void request_remove(struct request *request, enum field field);

/* The field's first value, or NULL. */
const struct value *request_get(const struct request *request,
				enum field field);

#endif
