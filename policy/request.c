#include "policy/request.h"

#include "base/text.h"

#include <string.h>

const char caveat_negated[] =
	"is negated, so it covers other interfaces; name one interface, without !";

static const char too_much[] = "the command names too many things; split it";

void request_init(struct request *request)
{
	request->typo = NULL;
	request_restart(request);
}

void request_restart(struct request *request)
{
	request->subject = SUBJECT_COUNT;
	request->batch = false;
	request->batch_word = NO_WORD;
	request->fault = NULL;
	request->fault_word = NO_WORD;
	request->advice = ADVICE_NONE;
	request->present = 0;
	request->count = 0;
	request->pool_used = 0;
}

bool request_advise(struct request *request, size_t word, const char *fault,
		    enum advice advice)
{
	if (!request->fault) {
		request->fault = fault;
		request->fault_word = word;
		request->advice = advice;
	}
	return false;
}

bool request_fail(struct request *request, size_t word, const char *fault)
{
	return request_advise(request, word, fault, ADVICE_NONE);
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

static char *reserve(struct request *request, size_t size)
{
	size_t used = request->pool_used;

	if (size > sizeof(request->pool) - used)
		return NULL;
	request->pool_used += size;
	if (request->pool_used <= sizeof(request->first_pool))
		return request->first_pool + used;
	return request->pool + used;
}

void request_add_joined(struct request *request, enum field field,
			const char *const *parts, size_t count, size_t word)
{
	size_t size = 1;
	char *end;

	for (size_t i = 0; i < count; i++)
		size += strlen(parts[i]);
	end = reserve(request, size);
	if (!end) {
		request_fail(request, NO_WORD, too_much);
		return;
	}
	request_add(request, field, end, word);
	for (size_t i = 0; i < count; i++)
		end = mempcpy(end, parts[i], strlen(parts[i]));
	*end = '\0';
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
