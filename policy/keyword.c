#include "policy/keyword.h"

#include <string.h>

#include "policy/typo.h"

static bool stands_for(const char *word, const struct keyword *keyword)
{
	size_t i = 0;

	while (word[i] && word[i] == keyword->name[i])
		i++;
	return i > 0 && !word[i] &&
	       (keyword->match == PREFIX || !keyword->name[i]);
}

const struct keyword *keyword_find(const struct keyword *table,
				   const char *word)
{
	for (; table->name[0]; table++)
		if (stands_for(word, table))
			return table;
	return NULL;
}

void keyword_offer(struct typo *typo, const char *name,
		   enum keyword_match match)
{
	typo_offer(typo,
		   (struct typo_keyword){ .name = name,
					  .length = strlen(name),
					  .may_be_short = match == PREFIX });
}

void reader_offer_one(const struct reader *reader, const char *name,
		      enum keyword_match match)
{
	if (typo_wants(reader->request, reader->next))
		keyword_offer(reader->request->typo, name, match);
}

void reader_offer(const struct reader *reader, const struct keyword *table)
{
	if (!typo_wants(reader->request, reader->next))
		return;
	for (; table->name[0]; table++)
		reader_offer_one(reader, table->name, table->match);
}

const char *reader_peek(const struct reader *reader)
{
	if (reader->next >= reader->command->count)
		return NULL;
	return reader->command->words[reader->next];
}

const struct keyword *reader_keyword(struct reader *reader,
				     const struct keyword *table)
{
	const char *word = reader_peek(reader);
	const struct keyword *keyword = word ? keyword_find(table, word) : NULL;

	reader_offer(reader, table);
	if (keyword)
		reader->next++;
	return keyword;
}

bool reader_values(struct reader *reader, const struct keyword *keyword)
{
	size_t first = reader->next;

	if (keyword->values > reader->command->count - first)
		return request_fail(reader->request, first - 1,
				    "lacks a value; give it one");
	if (keyword->values > 0 && keyword->field != FIELD_NONE)
		request_add(reader->request, keyword->field,
			    reader->command->words[first], first);
	reader->next += keyword->values;
	return true;
}

bool reader_batch(struct reader *reader)
{
	const char *file = reader_peek(reader);
	struct request *request = reader->request;
	size_t word = reader->next - 1;

	if (!file || strcmp(file, "-") != 0)
		return request_fail(
			request, word,
			"reads commands from a file; use -batch - and standard input");
	if (request->batch)
		return request_fail(request, word,
				    "is given twice; give it once");
	reader->next++;
	request->batch = true;
	request->batch_word = word;
	return true;
}

bool reader_end_batch(struct reader *reader)
{
	return !reader_peek(reader) ||
	       request_fail(
		       reader->request, reader->next,
		       "is ignored in a batch; put commands on standard input");
}
