#include "cli/examples.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>
#include <string.h>

#define MAX_LENGTH 64
#define MATCH_LIMIT 1000
/* Where any digit may follow, this many, or they crowd out all else. */
#define MAX_FREE_DIGITS 2
#define DIGITS "0123456789"

struct search {
	pcre2_code *code;
	pcre2_match_data *data;
	pcre2_match_context *limits;
	struct strings starts;
	size_t max_starts;
	bool complete;
};

/* A match, a partial match or neither. */
static int attempt(struct search *search, const char *word, uint32_t options)
{
	int status = pcre2_match(search->code, (PCRE2_SPTR)word, strlen(word),
				 0, options, search->data, search->limits);

	if (status < 0 && status != PCRE2_ERROR_NOMATCH &&
	    status != PCRE2_ERROR_PARTIAL)
		search->complete = false;
	return status;
}

static size_t count_digits(const char *word)
{
	size_t count = 0;

	for (; *word; word++)
		count += *word >= '0' && *word <= '9';
	return count;
}

static void extend(struct search *search, const char *start)
{
	size_t length = strlen(start), count = 0;
	char word[MAX_LENGTH + 2] = "", next[256] = "";

	memcpy(word, start, length + 1);
	for (int c = 1; c <= 0xff; c++) {
		int status;

		word[length] = (char)c;
		status = attempt(search, word, PCRE2_PARTIAL_SOFT);
		if (status >= 0 || status == PCRE2_ERROR_PARTIAL)
			next[count++] = (char)c;
	}
	for (size_t i = 0; i < count; i++) {
		word[length] = next[i];
		if (length < MAX_LENGTH &&
		    search->starts.count < search->max_starts &&
		    !(strchr(DIGITS, next[i]) && strstr(next, DIGITS) &&
		      count_digits(start) >= MAX_FREE_DIGITS))
			strings_add(&search->starts, memory_copy(word));
		else
			search->complete = false;
	}
}

bool examples_find(const char *pattern, size_t limit, struct strings *examples)
{
	/* PCRE2_ENDANCHORED does not go with partial matching. */
	char *whole = memory_join("(?:", pattern, "\\E)\\z");
	struct search search = { .max_starts = limit, .complete = true };
	size_t offset;
	int status;

	search.code = pcre2_compile((PCRE2_SPTR)whole, PCRE2_ZERO_TERMINATED,
				    PCRE2_ANCHORED | PCRE2_DOTALL, &status,
				    &offset, NULL);
	free(whole);
	if (!search.code)
		return false;
	search.data = memory_check(pcre2_match_data_create(1, NULL));
	search.limits = memory_check(pcre2_match_context_create(NULL));
	pcre2_set_match_limit(search.limits, MATCH_LIMIT);

	strings_add(&search.starts, memory_copy(""));
	for (size_t i = 0; i < search.starts.count; i++) {
		const char *start = search.starts.items[i];

		if (attempt(&search, start, 0) >= 0)
			strings_add(examples, memory_copy(start));
		if (search.complete || search.starts.count < limit)
			extend(&search, start);
	}
	strings_free(&search.starts);
	pcre2_match_context_free(search.limits);
	pcre2_match_data_free(search.data);
	pcre2_code_free(search.code);
	return search.complete;
}
