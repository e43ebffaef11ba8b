/* The table of the daemon's commands, and what netutilsctl reads from it. */
#include "tests/support/unit.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "daemon/client/ctl/explain.h"
#include "daemon/client/ctl/syntax.h"
#include "policy/verdict.h"

#define MAX_WORDS 32

#define for_each_form(row, form)                                   \
	for (const struct daemon_command *(row) = daemon_commands; \
	     (row)->words; (row)++)                                \
		for (size_t(form) = 0; (row)->forms[form]; (form)++)

struct line {
	char bytes[256];
	const char *words[MAX_WORDS];
	size_t count;
};

static void split(struct line *line, const char *text)
{
	char *rest = line->bytes;

	snprintf(line->bytes, sizeof(line->bytes), "%s", text);
	for (line->count = 0; rest; line->count++)
		line->words[line->count] = strsep(&rest, " ");
}

/* A command of the form, with the first choice of each part or else a number. */
static void make_example(const struct daemon_command *row, size_t form,
			 struct line *line)
{
	char bytes[256];
	struct text text = text_in(bytes, sizeof(bytes));
	struct usage usage;

	usage_split(row, form, &usage);
	for (size_t i = 0; i < usage.count; i++) {
		const struct value_type *type =
			syntax_value_type(&usage.parts[i]);
		const char *choices = usage.parts[i].text;
		char word[32];

		if (type)
			choices = type->choices ? type->choices : "7";
		if (type && !strcmp(type->name, "SERVER"))
			choices = "192.0.2.7";
		snprintf(word, sizeof(word), "%s%.*s", i ? " " : "",
			 (int)strcspn(choices, "|"), choices);
		text_add(&text, word);
	}
	split(line, bytes);
}

static void every_form_can_be_read(void **state)
{
	(void)state;
	for_each_form(row, form) {
		struct usage usage;

		usage_split(row, form, &usage);
		assert_in_range(usage.count, 1, USAGE_MAX_PARTS - 1);
		for (size_t i = 0; i < usage.count; i++) {
			const struct usage_part *part = &usage.parts[i];

			assert_true(strlen(part->text) + 1 <
				    sizeof(part->text));
			assert_int_equal(syntax_value_type(part) != NULL,
					 isupper((unsigned char)*part->text) !=
						 0);
		}
	}
}

static void every_form_leads_to_its_own_row(void **state)
{
	(void)state;
	for_each_form(row, form) {
		struct usage_bounds bounds = usage_bounds(row);
		struct progress progress;
		struct line line;

		make_example(row, form, &line);
		assert_ptr_equal(daemon_command_find(line.words, line.count),
				 row);
		assert_string_equal(daemon_command_group(row)->words,
				    line.words[0]);
		assert_in_range(line.count, bounds.least, bounds.most);
		syntax_follow(line.words, line.count, &progress);
		assert_int_equal(progress.words_read, line.count);
		assert_true(progress.complete);
	}
}

/* A command that is the platform's alone must be beyond every rule file. */
static void the_daemon_heeds_every_rule_that_the_wrapper_does(void **state)
{
	static struct verdict verdict;
	size_t open_to_rules = 0;

	(void)state;
	for_each_form(row, form) {
		struct command command = { .tool = TOOL_NDC };
		struct line line;

		make_example(row, form, &line);
		command.count = line.count;
		command.words = line.words;
		verdict_decide(&verdict, NULL, &command, NULL);
		if (verdict.request.fault)
			continue;
		open_to_rules++;
		assert_int_not_equal(row->access, ACCESS_PLATFORM);
		assert_int_not_equal(daemon_command_group(row)->access,
				     ACCESS_PLATFORM);
	}
	assert_true(open_to_rules > 30);
}

/* With no `error`, it explains the syntax. */
static void explains(const char *command, int error, const char *wanted)
{
	char bytes[512];
	struct text text = text_in(bytes, sizeof(bytes));
	struct line line;
	bool explained;

	split(&line, command);
	if (error)
		explained = explain_error(&text, line.words, line.count, error);
	else
		explained = explain_syntax(&text, line.words, line.count);
	assert_string_equal(bytes, wanted);
	assert_int_equal(explained, *wanted != '\0');
}

static void bad_syntax_names_the_word(void **state)
{
	(void)state;
	explains("network create 100", 0, "");
	explains("netwrok create", 0,
		 "netwrok is not a command; see `netutilsctl --help`");
	explains(
		"ipfwd", 0,
		"the command ends too soon; it needs enable, disable, add, remove or status");
	explains("network interface add 100", 0,
		 "the command ends too soon; it needs an interface");
	explains("network interface add 100 wlan0 up", 0,
		 "up comes after the command's last word; leave it out");
	explains("network route change", 0,
		 "change is not add|remove or legacy");
	explains("network create 100 system", 0,
		 "system is not a permission (NETWORK|SYSTEM) or vpn");
	explains("network create 200 vpn yes", 0, "yes is not a switch (0|1)");
	explains("network users add 200 5 9-3", 0,
		 "9-3 is not a uid or a range of uids");
	explains("firewall set_uid_rule standby 5 6 drop", 0,
		 "drop is not a uid or a range of uids or allow|deny");
	explains("traffic tag", 0, "the command ends too soon; it needs a tag");
	explains(
		"ipfwd status \033[2J", 0,
		"\"\\x1b[2J\" comes after the command's last word; leave it out");
}

static void an_errno_is_put_in_the_commands_terms(void **state)
{
	(void)state;
	explains("network destroy 102", ENONET,
		 "there is no network 102; `netutilsctl status` lists them");
	explains("network route legacy 7 add 100 wlan0 ::/0", ENOENT,
		 "wlan0 is in another network than 100");
	explains("ipfwd add a {FROM}", ESRCH,
		 "there is no interface \"{FROM}\"");
	explains("network destroy 102", ENOMEM, "");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_form_can_be_read),
		cmocka_unit_test(every_form_leads_to_its_own_row),
		cmocka_unit_test(
			the_daemon_heeds_every_rule_that_the_wrapper_does),
		cmocka_unit_test(bad_syntax_names_the_word),
		cmocka_unit_test(an_errno_is_put_in_the_commands_terms),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
