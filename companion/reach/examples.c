#include "companion/reach/examples.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>
#include <string.h>

#define MAX_LENGTH 64
#define MATCH_LIMIT 1000
/* In a sparse search, a run of this many characters gives only its first. */
#define LONG_RUN 10

struct search {
	pcre2_code *code;
	pcre2_match_data *data;
	pcre2_match_context *limits;
	struct strings starts;
	size_t max_starts;
	bool sparse;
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

static size_t thin_out(char *choices)
{
	size_t count = 0, run;

	for (const char *at = choices; *at; at += run) {
		size_t kept;

		for (run = 1; at[run] && at[run] == (char)(at[run - 1] + 1);
		     run++)
			;
		kept = run < LONG_RUN ? run : 1;
		memmove(choices + count, at, kept);
		count += kept;
	}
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
	if (search->sparse)
		count = thin_out(next);
	for (size_t i = 0; i < count; i++) {
		word[length] = next[i];
		if (length < MAX_LENGTH &&
		    search->starts.count < search->max_starts)
			strings_add(&search->starts, memory_copy(word));
		else
			search->complete = false;
	}
}

static void explore(struct search *search, struct strings *examples)
{
	strings_add(&search->starts, memory_copy(""));
	for (size_t i = 0; i < search->starts.count; i++) {
		const char *start = search->starts.items[i];

		if (attempt(search, start, 0) >= 0)
			strings_add(examples, memory_copy(start));
		if (search->complete ||
		    search->starts.count < search->max_starts)
			extend(search, start);
	}
	strings_free(&search->starts);
}

static bool begin(struct search *search, const char *pattern)
{
	/* PCRE2_ENDANCHORED does not go with partial matching. */
	char *whole = memory_join("(?:", pattern, "\\E)\\z");
	size_t offset;
	int status;

	search->code = pcre2_compile((PCRE2_SPTR)whole, PCRE2_ZERO_TERMINATED,
				     PCRE2_ANCHORED | PCRE2_DOTALL, &status,
				     &offset, NULL);
	free(whole);
	if (!search->code)
		return false;
	search->data = memory_check(pcre2_match_data_create(1, NULL));
	search->limits = memory_check(pcre2_match_context_create(NULL));
	pcre2_set_match_limit(search->limits, MATCH_LIMIT);
	return true;
}

static void end(struct search *search)
{
	pcre2_match_context_free(search->limits);
	pcre2_match_data_free(search->data);
	pcre2_code_free(search->code);
}

bool examples_may_start(const char *pattern, const char *start)
{
	struct search search = { 0 };
	int status;

	if (!begin(&search, pattern))
		return false;
	status = attempt(&search, start, PCRE2_PARTIAL_SOFT);
	end(&search);
	return status >= 0 || status == PCRE2_ERROR_PARTIAL;
}

bool examples_find(const char *pattern, size_t limit, struct strings *examples)
{
	struct search search = { .max_starts = limit, .complete = true };

	if (!begin(&search, pattern))
		return false;
	explore(&search, examples);
	/* A few [0-9]+ use up the limit before any long word is reached. */
	search.sparse = !search.complete;
	if (search.sparse)
		explore(&search, examples);
	end(&search);
	return search.complete;
}
