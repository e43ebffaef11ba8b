/* The daemon's command line, with more options than it has today. */
#include "tests/support/unit.h"

#include <getopt.h>

#include "daemon/server/options.h"

#define OPTIONS 300

static char names[OPTIONS][16];
static struct feature_option options[OPTIONS + 1];
static const struct feature many = { .options = options }, none;
static const struct feature *const features[] = { &none, &many, NULL };
static const char *last_argument;

static bool set_any(const char *argument)
{
	last_argument = argument;
	return true;
}

static bool parses(const char *option)
{
	char *words[] = { "netutilsd", (char *)option, "value", NULL };
	FILE *real_stderr = stderr;
	bool parsed;

	optind = 0;
	last_argument = NULL;
	/* The usage would fill the tests' output. */
	stderr = fopen("/dev/null", "w");
	parsed = options_parse(features, 3, words);
	fclose(stderr);
	stderr = real_stderr;
	return parsed;
}

static void every_option_is_taken(void **state)
{
	char word[32];

	(void)state;
	for (int i = 0; i < OPTIONS; i++) {
		snprintf(names[i], sizeof(names[i]), "option-%03d", i);
		options[i] = (struct feature_option){ names[i], "VALUE", "",
						      set_any };
	}
	for (int i = 0; i < OPTIONS; i++) {
		snprintf(word, sizeof(word), "--option-%03d", i);
		assert_true(parses(word));
		assert_string_equal(last_argument, "value");
	}
}

/* getopt reports these with `?`, which must not pass for the 63rd option. */
static void an_unknown_or_ambiguous_one_is_refused(void **state)
{
	(void)state;
	assert_false(parses("--other"));
	assert_false(parses("--option-0"));
	assert_null(last_argument);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_option_is_taken),
		cmocka_unit_test(an_unknown_or_ambiguous_one_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
