/* The steps that every part of the tc grammar takes. */
#include "policy/tc.h"

#include <string.h>

#include "policy/number.h"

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

bool tc_read_number(struct reader *reader, enum field field, unsigned int base)
{
	const char *word = reader_peek(reader);
	uint64_t number;

	if (!word ||
	    !number_parse(word, strlen(word), base, UINT32_MAX, &number))
		return tc_refuse(
			reader,
			"is not a 32-bit number; write one, with no sign or space");
	request_add_number(reader->request, field, number, reader->next++);
	return true;
}

bool tc_read_device(struct reader *reader, enum field field)
{
	const char *name = reader_peek(reader);

	if (!name)
		return tc_unknown(reader);
	request_add(reader->request, field, name, reader->next++);
	return true;
}
