#include "policy/request.h"

#include "policy/text.h"

#include <string.h>

static const char too_much[] = "the command names too many things; split it";

void request_init(struct request *request)
{
	request->subject = SUBJECT_COUNT;
	request->batch = false;
	request->fault = NULL;
	request->fault_word = NO_WORD;
	request->present = 0;
	request->count = 0;
	request->pool_used = 0;
}

bool request_fail(struct request *request, size_t word, const char *fault)
{
	if (!request->fault) {
		request->fault = fault;
		request->fault_word = word;
	}
	return false;
}

void request_add_caveat(struct request *request, enum field field,
			const char *text, size_t word, const char *caveat)
{
	if (request->count == REQUEST_MAX_VALUES) {
		request_fail(request, NO_WORD, too_much);
		return;
	}
	request->values[request->count++] =
		(struct value){ field, word, text, caveat };
	request->present |= FIELD_BIT(field);
}

void request_add(struct request *request, enum field field, const char *text,
		 size_t word)
{
	request_add_caveat(request, field, text, word, NULL);
}

void request_add_joined(struct request *request, enum field field,
			const char *const *parts, size_t count, size_t word)
{
	char *start = request->pool + request->pool_used;
	size_t room = sizeof(request->pool) - request->pool_used;
	size_t length = 0;

	for (size_t i = 0; i < count; i++) {
		size_t more = strlen(parts[i]);

		if (more >= room - length)
			break;
		memcpy(start + length, parts[i], more);
		length += more;
		if (i + 1 == count) {
			start[length] = '\0';
			request->pool_used += length + 1;
			request_add(request, field, start, word);
			return;
		}
	}
	request_fail(request, NO_WORD, too_much);
}

void request_add_number(struct request *request, enum field field,
			uint64_t number, size_t word)
{
	char digits[24];
	struct text text = text_in(digits, sizeof(digits));
	const char *part = digits;

	text_add_number(&text, number);
	request_add_joined(request, field, &part, 1, word);
}

void request_remove(struct request *request, enum field field)
{
	size_t kept = 0;

	if (!(request->present & FIELD_BIT(field)))
		return;
	for (size_t i = 0; i < request->count; i++)
		if (request->values[i].field != field)
			request->values[kept++] = request->values[i];
	request->count = kept;
	request->present &= ~FIELD_BIT(field);
}

const struct value *request_get(const struct request *request, enum field field)
{
	for (size_t i = 0; i < request->count; i++)
		if (request->values[i].field == field)
			return &request->values[i];
	return NULL;
}
