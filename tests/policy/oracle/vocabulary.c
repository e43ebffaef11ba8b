#include "tests/policy/oracle/vocabulary.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "tests/policy/oracle/image.h"
#include "tests/policy/oracle/tool.h"

#define MAX_KEYWORD 24

/* The words that reach furthest, values of the usual kinds, and some that are cut short. */
static const char *const values[] = {
	"dev",
	"index",
	"oem0",
	"wlan0",
	"0",
	"7",
	"300",
	"1:1",
	"192.0.2.1",
	"10.0.0.0/8",
	"0.0.0.0/8",
	"2001:db8::1",
	"02:00:00:00:00:01",
	"1mbit",
	"7/",
	"/",
	":",
	"7:7:",
	",",
	"7@",
	"-",
};

static bool is_letter(char byte)
{
	return isalnum((unsigned char)byte) || byte == '_' || byte == '-';
}

static void add(struct vocabulary *vocabulary, const char *start, size_t length)
{
	for (size_t i = 0; i < vocabulary->count; i++)
		if (strncmp(vocabulary->words[i], start, length) == 0 &&
		    !vocabulary->words[i][length])
			return;
	if (vocabulary->count == VOCABULARY_MAX)
		abort();
	vocabulary->words[vocabulary->count++] = strndup(start, length);
}

static bool is_start_of_another(const struct vocabulary *vocabulary,
				const char *word)
{
	size_t length = strlen(word);

	for (size_t i = 0; i < vocabulary->count; i++)
		if (strncmp(vocabulary->words[i], word, length) == 0 &&
		    vocabulary->words[i][length])
			return true;
	return false;
}

/*
 * A keyword is a string of the tool's after which it reads on. The linker may have made it
 * the end of a longer string.
 */
static void add_keywords(struct vocabulary *found, const char **stem,
			 size_t count)
{
	static struct vocabulary taken;
	size_t size;
	const char *constants = image_constants(&size);

	for (const char *word = constants;
	     word + MAX_KEYWORD < constants + size; word++) {
		size_t length = 0;

		while (length < MAX_KEYWORD && is_letter(word[length]))
			length++;
		if (word[length] || length < 2 || isdigit((unsigned char)*word))
			continue;
		stem[count] = word;
		if (tool_reads_on(stem, count + 1))
			add(&taken, word, length);
	}
	for (size_t i = 0; i < taken.count; i++)
		if (!is_start_of_another(&taken, taken.words[i]))
			add(found, taken.words[i], strlen(taken.words[i]));
}

/* A help text has its placeholders in capitals, and some prose, which does no harm. */
static void add_help(struct vocabulary *found, const char **stem, size_t count)
{
	stem[count] = "help";
	tool_run(stem, count + 1);
	for (const char *text = tool_output(); *text;) {
		size_t length = 0;

		while (is_letter(text[length]))
			length++;
		if (length <= MAX_KEYWORD && islower((unsigned char)*text))
			add(found, text, length);
		text += length ? length : 1;
	}
}

void vocabulary_find(struct vocabulary *found, const char **stem, size_t count)
{
	/* Where the tool takes any word, only its help tells the keywords. */
	stem[count] = "zqzq";
	if (!tool_reads_on(stem, count + 1))
		add_keywords(found, stem, count);
	add_help(found, stem, count);
	for (size_t i = 0; i < sizeof(values) / sizeof(*values); i++)
		add(found, values[i], strlen(values[i]));
}

void vocabulary_abbreviate(struct vocabulary *vocabulary)
{
	for (size_t i = vocabulary->count; i-- > 0;) {
		const char *word = vocabulary->words[i];

		for (size_t length = 1;
		     isalpha((unsigned char)*word) && word[length]; length++)
			add(vocabulary, word, length);
	}
}
