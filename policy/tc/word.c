/* The steps that every part of the tc grammar takes. */
#include "policy/tc/tc.h"

#include <string.h>

#include "base/number.h"

bool tc_refuse(struct reader *reader, const char *fault)
{
	if (!reader_peek(reader))
		return request_fail(
			reader->request, reader->next - 1,
			"ends the command too soon; add what it needs");
	return request_fail(reader->request, reader->next, fault);
}

bool tc_unknown(struct reader *reader)
{
	return tc_refuse(
		reader,
		"is not a known tc keyword in this place; check the spelling and the order");
}

bool tc_skip(struct reader *reader)
{
	if (!reader_peek(reader))
		return tc_unknown(reader);
	reader->next++;
	return true;
}

bool tc_accept(struct reader *reader, const char *name,
	       enum keyword_match match)
{
	const char *word = reader_peek(reader);

	reader_offer_one(reader, name, match);
	if (!word || word[0] != name[0] ||
	    strncmp(word, name, strlen(word) + (match == EXACT)) != 0)
		return false;
	reader->next++;
	return true;
}

bool tc_read_setting(struct reader *reader, const char *name,
		     enum keyword_match match)
{
	return !tc_accept(reader, name, match) || tc_skip(reader);
}

bool tc_refuse_abbreviation(struct reader *reader)
{
	return tc_refuse(
		reader,
		"is an abbreviation that versions of tc read differently; write the whole word");
}

bool tc_read_one(struct reader *reader, const struct keyword *table)
{
	const struct keyword *keyword = reader_keyword(reader, table);

	return keyword ? reader_values(reader, keyword) : tc_unknown(reader);
}

bool tc_read_any(struct reader *reader, const struct keyword *table)
{
	const struct keyword *keyword;

	while ((keyword = reader_keyword(reader, table)))
		if (!reader_values(reader, keyword))
			return false;
	return true;
}

static bool read_number(struct reader *reader, enum field field,
			unsigned int base, const char *fault)
{
	const char *word = reader_peek(reader);
	uint64_t number;

	if (!word ||
	    !number_parse(word, strlen(word), base, UINT32_MAX, &number))
		return tc_refuse(reader, fault);
	request_add_number(reader->request, field, number, reader->next++);
	return true;
}

bool tc_read_block(struct reader *reader, unsigned int base)
{
	return read_number(
		reader, FIELD_BLOCK, base,
		"is not the number of a shared block; use the interface's own filters");
}

/* Unlike other numbers, zero is the same with any sign on every machine. */
static bool is_zero(const char *word, unsigned int base)
{
	word += strspn(word, " \t\n\v\f\r");
	if (*word == '+' || *word == '-')
		word++;
	/* A C library that does not know 0b makes tc fail. */
	if (base == 0 && word[0] == '0' && strspn(word + 1, "xXbB") == 1)
		word += 2;
	return *word == '0' && !word[strspn(word, "0")];
}

void tc_add_auto_index(struct request *request)
{
	for (size_t i = request->count; i-- > 0;) {
		const struct value *value = &request->values[i];

		if (value->field == FIELD_ACTION)
			request_add(request, FIELD_AUTO_INDEX, value->text,
				    value->word);
		if (value->field == FIELD_ACTION ||
		    value->field == FIELD_AUTO_INDEX)
			return;
	}
}

/*
 * An index names an action of the whole namespace. If it exists, the filter
 * gets that action, whatever parameters the command gives. Zero is what tc
 * sends when there is no index, and the kernel then makes a new action.
 */
bool tc_read_index(struct reader *reader, unsigned int base)
{
	const char *word = reader_peek(reader);

	if (word && is_zero(word, base)) {
		tc_add_auto_index(reader->request);
		return tc_skip(reader);
	}
	return read_number(reader, FIELD_INDEX, base,
			   "is not an action's index; leave the index out");
}

bool tc_read_device(struct reader *reader, enum field field)
{
	const char *name = reader_peek(reader);

	if (!name)
		return tc_unknown(reader);
	request_add(reader->request, field, name, reader->next++);
	return true;
}
