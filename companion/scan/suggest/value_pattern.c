#include "companion/scan/suggest/value_pattern.h"

#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/calls/stand_in.h"

#define F(name) FIELD_BIT(FIELD_##name)

#define ANY_ADDRESS "[0-9a-f:.]+"
/* A shorter prefix would select most of the platform's traffic. */
#define ANY_NETWORK \
	"([0-9.]+/([89]|[1-3][0-9])|[0-9a-f:.]+/(3[2-9]|[4-9][0-9]|1[0-2][0-9]))"

static const field_set address_fields =
	F(ADDRESS) | F(FROM) | F(TO) | F(DESTINATION) | F(GATEWAY);

void value_pattern_add_literal(struct buffer *pattern, const char *text,
			       size_t length)
{
	for (size_t i = 0; i < length; i++) {
		unsigned char c = (unsigned char)text[i];
		char code[5];

		if (c <= ' ' || c > '~' || strchr("\"#\\", c)) {
			snprintf(code, sizeof(code), "\\x%02x", c);
			buffer_add(pattern, code);
			continue;
		}
		if (strchr("^$.|?*+()[]{}@", c))
			buffer_add_char(pattern, '\\');
		buffer_add_char(pattern, text[i]);
	}
}

static const char *number_pattern(const char *gap)
{
	return strchr("xX", gap[gap_length(gap) - 2]) ? "[0-9a-fA-F]+"
						      : "[0-9]+";
}

/* Gaps in a row share one `any`, since each more would slow a mismatch down. */
static void add_word(struct buffer *pattern, const char *word, const char *any)
{
	bool after_gap = false;

	for (const char *gap; (gap = gap_find(word));
	     word = gap + gap_length(gap)) {
		value_pattern_add_literal(pattern, word, (size_t)(gap - word));
		if (!after_gap || gap > word)
			buffer_add(pattern,
				   gap_is_number(gap) &&
						   gap_find(gap + 1) !=
							   gap + gap_length(gap)
					   ? number_pattern(gap)
					   : any);
		after_gap = true;
	}
	value_pattern_add_literal(pattern, word, strlen(word));
}

/* Where `word` stands whole in `text`, from `from` on; or NULL. */
static const char *find_word(const char *text, const char *from,
			     const char *word)
{
	for (; (from = strstr(from, word)); from++)
		if ((from == text || strchr("= ,", from[-1])) &&
		    strchr(" ,", from[strlen(word)]))
			return from;
	return NULL;
}

static size_t next_gap(const struct finding *finding, const struct value *value,
		       size_t start)
{
	if (!finding->with_gaps)
		return NO_WORD;
	return stand_in_behind(finding->with_gaps, finding->verdict, value,
			       start);
}

/* The fields `in` and `out` bound these already, unless they have a caveat. */
static bool repeats_interface(const struct value *value)
{
	return value->field == FIELD_OPTION &&
	       fnmatch("@(in|out)-interface=*[!+]", value->text,
		       FNM_EXTMATCH) == 0;
}

bool value_is_open(const struct finding *finding, const struct value *value)
{
	return !repeats_interface(value) &&
	       next_gap(finding, value, 0) != NO_WORD;
}

/* False if the grammar has respelled a word, so that its parts are lost. */
static bool add_parts(struct buffer *pattern, const struct finding *finding,
		      const struct value *value)
{
	/* ndc's words are joined into one value, and a gap must not add any. */
	const char *any =
		value->field == FIELD_ARGUMENTS ? "\\S*" : PATTERN_FOR_ANY;
	const char *rest = value->text;

	for (size_t word = next_gap(finding, value, 0); word != NO_WORD;
	     word = next_gap(finding, value, word + 1)) {
		const char *filled = finding->verdict->command.words[word];
		const char *at = find_word(value->text, rest, filled);

		if (!at)
			return false;
		value_pattern_add_literal(pattern, rest, (size_t)(at - rest));
		add_word(pattern, finding->with_gaps->words[word], any);
		rest = at + strlen(filled);
	}
	value_pattern_add_literal(pattern, rest, strlen(rest));
	return true;
}

bool value_has_open_family(const struct finding *finding)
{
	const struct request *request = &finding->verdict->request;
	const struct value *family = request_get(request, FIELD_FAMILY);
	bool has_open = false;

	if (family && family->word != NO_WORD &&
	    *finding->command.words[family->word] == '-')
		return value_is_open(finding, family);
	for (size_t i = 0; i < request->count; i++) {
		if (!(address_fields & FIELD_BIT(request->values[i].field)) ||
		    !strchr(request->values[i].text, '/'))
			continue;
		if (!value_is_open(finding, &request->values[i]))
			return false;
		has_open = true;
	}
	return has_open || (family && value_is_open(finding, family));
}

/* ip respells an address, so only the length of its prefix is kept. */
static char *address_pattern(const char *word)
{
	const char *length = strrchr(word, '/');

	if (length && length[1] &&
	    !length[1 + strspn(length + 1, "0123456789")])
		return memory_join(ANY_ADDRESS, length, "");
	return memory_copy(ANY_NETWORK);
}

/* For a word that starts with a gap: what its field holds, or NULL. */
static char *pattern_by_field(const struct finding *finding,
			      const struct value *value, const char *word)
{
	enum subject subject = finding->verdict->request.subject;
	const struct subject_info *info = subject_info(subject);
	field_set bit = FIELD_BIT(value->field);

	if (info->interfaces & bit)
		return memory_copy("@interface");
	if (info->chains & bit)
		return memory_copy("@chain");
	if ((bit & (F(ADDRESS) | F(FROM) | F(TO))) && strchr(value->text, '/'))
		return address_pattern(word);
	return NULL;
}

/* A program that has a gap for the operation adds its rule and takes it away. */
static char *open_pattern(const struct finding *finding,
			  const struct value *value)
{
	size_t at = next_gap(finding, value, 0);
	const char *word = at == NO_WORD ? "" : finding->with_gaps->words[at];

	if (*word && value->field == FIELD_OP)
		return memory_copy(finding->verdict->request.subject ==
						   SUBJECT_IPTABLES
					   ? "append|insert|delete"
					   : "add|delete");
	/* A mark of 0 would select every packet that has none. */
	if (*word && value->field == FIELD_FWMARK)
		return memory_copy("[1-9][0-9]*");
	return gap_find(word) == word ? pattern_by_field(finding, value, word)
				      : NULL;
}

char *value_pattern(const struct finding *finding, const struct value *value)
{
	struct buffer pattern = { 0 };
	const char *equals = strchr(value->text, '=');
	char *open;

	if (value->caveat || explain_hides(&finding->command, value))
		return NULL;
	if (repeats_interface(value))
		return memory_format("%.*s" PATTERN_FOR_ANY,
				     (int)(equals + 1 - value->text),
				     value->text);
	open = open_pattern(finding, value);
	if (open)
		return open;
	if (!*value->text)
		return memory_copy("()");
	if (add_parts(&pattern, finding, value))
		return buffer_take(&pattern);
	free(buffer_take(&pattern));
	/* The name of an option or a setting is still known. */
	if (equals)
		value_pattern_add_literal(&pattern, value->text,
					  (size_t)(equals + 1 - value->text));
	buffer_add(&pattern, PATTERN_FOR_ANY);
	return buffer_take(&pattern);
}
