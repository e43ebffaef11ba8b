#include "policy/rules/pattern.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <stdlib.h>
#include <string.h>

/* Values are bytes, and a newline is one like any other. */
#define COMPILE_OPTIONS                                      \
	(PCRE2_ANCHORED | PCRE2_ENDANCHORED | PCRE2_DOTALL | \
	 PCRE2_DOLLAR_ENDONLY | PCRE2_NEVER_UTF | PCRE2_NEVER_UCP)

/* Enough to backtrack over the longest word, and about a millisecond. */
#define MATCH_LIMIT 100000
#define HEAP_LIMIT_KIB 1024

/*
 * PCRE2 starts with 20 KiB of frames unless its limit is lower, and a call
 * pays for each page that the heap grows by. This is enough for a name.
 */
#define FIRST_HEAP_LIMIT_KIB 3

/*
 * An image starts with the link size, the one thing that its layout depends on
 * and pcre2_serialize_decode() does not check. The rest stays aligned.
 */
#define IMAGE_HEADER 8

static uint8_t link_size(void)
{
	uint32_t size = 0;

	pcre2_config(PCRE2_CONFIG_LINKSIZE, &size);
	return (uint8_t)size;
}

static enum pattern_shape shape_of(const char *source)
{
	static const char plain[] = "abcdefghijklmnopqrstuvwxyz"
				    "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
				    "0123456789_-=,:/!|";

	if (strcmp(source, ".*") == 0)
		return PATTERN_ANY;
	return source[strspn(source, plain)] ? PATTERN_REGEX : PATTERN_WORDS;
}

static pcre2_code *compile(const char *source, int *status, size_t *offset)
{
	return pcre2_compile((PCRE2_SPTR)source, PCRE2_ZERO_TERMINATED,
			     COMPILE_OPTIONS, status, offset, NULL);
}

bool pattern_compile(struct pattern *pattern, const char *source,
		     struct pattern_error *error)
{
	int status;

	*pattern = (struct pattern){ source, shape_of(source), NULL, NULL };
	if (pattern->shape != PATTERN_REGEX)
		return true;
	pattern->code = compile(source, &status, &error->offset);
	if (!pattern->code)
		pcre2_get_error_message(status, (PCRE2_UCHAR *)error->message,
					sizeof(error->message));
	return pattern->code != NULL;
}

void pattern_free(struct pattern *pattern)
{
	pcre2_code_free(pattern->code);
	pattern->code = NULL;
}

uint8_t *pattern_save(const struct pattern *pattern, size_t *size)
{
	const pcre2_code *code = pattern->code;
	uint8_t *bytes, *image;

	if (pcre2_serialize_encode(&code, 1, &bytes, size, NULL) != 1)
		return NULL;
	image = calloc(1, IMAGE_HEADER + *size);
	if (image) {
		image[0] = link_size();
		memcpy(image + IMAGE_HEADER, bytes, *size);
		*size += IMAGE_HEADER;
	}
	pcre2_serialize_free(bytes);
	return image;
}

static pcre2_code *load(const struct pattern *pattern)
{
	const uint8_t *image = pattern->image;
	pcre2_code *code;
	size_t offset;
	int status;

	if (image && image[0] == link_size() &&
	    pcre2_serialize_decode(&code, 1, image + IMAGE_HEADER, NULL) == 1)
		return code;
	return compile(pattern->source, &status, &offset);
}

static int run(const pcre2_code *code, const char *value, uint32_t heap_kib)
{
	pcre2_match_context *limits = pcre2_match_context_create(NULL);
	pcre2_match_data *data = pcre2_match_data_create(1, NULL);
	int status = PCRE2_ERROR_NOMEMORY;

	if (code && limits && data) {
		pcre2_set_match_limit(limits, MATCH_LIMIT);
		pcre2_set_heap_limit(limits, heap_kib);
		status = pcre2_match(code, (PCRE2_SPTR)value, strlen(value), 0,
				     0, data, limits);
	}
	pcre2_match_data_free(data);
	pcre2_match_context_free(limits);
	return status;
}

static enum match match_regex(const pcre2_code *code, const char *value)
{
	int status = run(code, value, FIRST_HEAP_LIMIT_KIB);

	if (status == PCRE2_ERROR_HEAPLIMIT)
		status = run(code, value, HEAP_LIMIT_KIB);
	if (status >= 0)
		return MATCH_YES;
	return status == PCRE2_ERROR_NOMATCH ? MATCH_NO : MATCH_FAILED;
}

static enum match match_words(const char *words, const char *value)
{
	for (;; words++) {
		const char *rest = value;

		while (*rest && *rest == *words && *words != '|') {
			rest++;
			words++;
		}
		if (!*rest && (!*words || *words == '|'))
			return MATCH_YES;
		words = strchr(words, '|');
		if (!words)
			return MATCH_NO;
	}
}

enum match pattern_match(struct pattern *pattern, const char *value)
{
	if (pattern->shape == PATTERN_ANY)
		return MATCH_YES;
	if (pattern->shape == PATTERN_WORDS)
		return match_words(pattern->source, value);
	if (!pattern->code)
		pattern->code = load(pattern);
	return match_regex(pattern->code, value);
}
