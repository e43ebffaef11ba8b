/*
 * Which words of a command may be an IPsec key. A key can be any text, and a slip can
 * move it anywhere. So from where a command starts to speak of an IPsec state, whatever
 * its tool, only the words that are known to be something else are shown.
 */
#include <string.h>

#include "policy/ip/xfrm.h"
#include "policy/refusal/refusal.h"

#define BLANKS " \t\r\n"
#define DIGITS "0123456789"
#define HEX_DIGITS DIGITS "abcdefABCDEF"

/* The shortest key in use, that of DES, has this many. */
#define KEY_HEX_DIGITS 16
/* Such as `esp`, `aes` or `128`. */
#define MAX_SHORT_WORD 3
#define MAX_SHORT_NUMBER 5

/* A word, or a part of it between blanks, since a caller may fail to split its command. */
struct token {
	const char *start;
	size_t length;
};

static bool starts(struct token token, const char *name)
{
	return token.length > 0 &&
	       strncmp(token.start, name, token.length) == 0;
}

static bool equals(struct token token, const char *name)
{
	return starts(token, name) && !name[token.length];
}

static bool takes_key(struct token token)
{
	return equals(token, "enc") || equals(token, "auth") ||
	       equals(token, "auth-trunc") || equals(token, "aead");
}

static bool word_takes_key(const char *word)
{
	return takes_key((struct token){ word, strlen(word) });
}

/* Any one of these signs may be misspelled, so there are several. */
static bool speaks_of_state(struct token first, struct token second)
{
	if (starts(first, "xfrm"))
		return starts(second, "state") || equals(second, "sa");
	if (equals(first, "state") || equals(first, "sa"))
		return equals(second, "add") || equals(second, "update");
	if (equals(first, "esp") || equals(first, "ah"))
		return equals(second, "spi");
	return takes_key(first) && memchr(second.start, '(', second.length);
}

/* Whether the words before `end` do. Past the limit of a command, they count as if so. */
static bool follows_state(const struct command *command, size_t end)
{
	struct token previous = { "", 0 };
	size_t bytes = 0;

	for (size_t i = 0; i < end; i++) {
		const char *rest = command->words[i];

		bytes += strnlen(rest, COMMAND_MAX_BYTES + 1);
		if (bytes > COMMAND_MAX_BYTES)
			return true;
		while (*(rest += strspn(rest, BLANKS))) {
			struct token token = { rest, strcspn(rest, BLANKS) };

			if (speaks_of_state(previous, token))
				return true;
			previous = token;
			rest += token.length;
		}
	}
	return false;
}

static bool has_long_hex(const char *word)
{
	while (*word) {
		size_t digits = strspn(word, HEX_DIGITS);

		if (digits >= KEY_HEX_DIGITS)
			return true;
		word += digits ? digits : 1;
	}
	return false;
}

static bool consists_of(const char *word, const char *bytes)
{
	return !word[strspn(word, bytes)];
}

static bool is_address(const char *word)
{
	return (strchr(word, '.') && consists_of(word, DIGITS "./")) ||
	       (strstr(word, "::") && consists_of(word, HEX_DIGITS ":./"));
}

/* The kernel's names are templates, such as cbc(aes), but for some older ones. */
static bool is_algorithm(const char *word)
{
	static const char older[][12] = { "cipher_null", "digest_null",
					  "des3_ede",	 "sha1",
					  "sha256",	 "blowfish" };

	for (size_t i = 0; i < sizeof(older) / sizeof(*older); i++)
		if (strcmp(word, older[i]) == 0)
			return true;
	return strchr(word, '(') &&
	       consists_of(word, "abcdefghijklmnopqrstuvwxyz" DIGITS "_,()");
}

static bool is_something_else(const struct command *command, size_t index)
{
	const char *word = command->words[index];
	size_t length = strlen(word);

	return length <= MAX_SHORT_WORD ||
	       (length <= MAX_SHORT_NUMBER && consists_of(word, DIGITS)) ||
	       is_address(word) || is_algorithm(word) ||
	       ip_xfrm_accounts_for(command, index);
}

bool refusal_hides(const struct command *command, size_t word)
{
	const char *const *words = command->words;
	bool has_blank = strpbrk(words[word], BLANKS);
	bool of_state = follows_state(command, has_blank ? word + 1 : word);

	if (!of_state && command->tool != TOOL_IP)
		return false;
	if (has_long_hex(words[word]) ||
	    (word >= 2 && word_takes_key(words[word - 2])))
		return true;
	if (word >= 1 && word_takes_key(words[word - 1]))
		of_state = true;
	return of_state && (has_blank || !is_something_else(command, word));
}
