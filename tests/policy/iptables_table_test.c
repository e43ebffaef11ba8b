/* What the iptables grammar takes for granted about its tables. */
#include "policy/grammar.h"
#include "policy/iptables/scan.h"
#include "tests/support/unit.h"

#include <string.h>

typedef void row_check(struct iptables_options table, size_t row);

static struct request request;

static void check_extensions(row_check *check)
{
	const struct iptables_options tables[] = { iptables_matches(),
						   iptables_targets() };

	for (size_t i = 0; i < 2; i++)
		for (size_t row = 0; row < tables[i].count; row++)
			check(tables[i], row);
}

static void check_shape(struct iptables_options table, size_t row)
{
	const struct iptables_option *option = &table.rows[row];

	/* C drops the terminator of a string that just fits. */
	assert_int_equal(option->owner[sizeof(option->owner) - 1], 0);
	assert_int_equal(option->name[sizeof(option->name) - 1], 0);
	if (!(option->flags & ALIAS))
		return;
	assert_true(row > 0);
	assert_false(option[-1].flags & ALIAS);
	assert_string_equal(option[-1].owner, option->owner);
	assert_int_equal(option[-1].values, option->values);
}

static void names_end_and_aliases_follow_their_option(void **state)
{
	(void)state;
	check_extensions(check_shape);
	for (size_t row = 0; row < iptables_base_options().count; row++)
		check_shape(iptables_base_options(), row);
}

static void check_order(struct iptables_options table, size_t row)
{
	if (row && strcmp(table.rows[row - 1].owner, table.rows[row].owner) > 0)
		fail_msg("%s is out of order", table.rows[row].owner);
}

static void extensions_are_sorted(void **state)
{
	(void)state;
	check_extensions(check_order);
}

static void check_steady(struct iptables_options table, size_t row)
{
	const struct iptables_option *option = &table.rows[row];
	struct iptables_options base = iptables_base_options();
	size_t length = strlen(option->name);

	if (length == 0 || (option->flags & STEADY))
		return;
	for (size_t i = 0; i < base.count; i++)
		if (strncmp(base.rows[i].name, option->name, length) == 0)
			fail_msg("without %s's --%s, the word is --%s",
				 option->owner, option->name,
				 base.rows[i].name);
}

static void no_missing_option_turns_into_a_base_option(void **state)
{
	(void)state;
	check_extensions(check_steady);
}

/* Reads -A with as many different matches as fit, then the two words. */
static bool read_when_full(const char *first, const char *second)
{
	struct iptables_options matches = iptables_matches();
	const char *words[2 * IPTABLES_MAX_LOADED + 4] = { "-Aoem_x", "-pudp" };
	struct command command = { TOOL_IPTABLES, 2, words };

	for (size_t row = 0; command.count < (size_t)2 * IPTABLES_MAX_LOADED;) {
		const char *name = matches.rows[row++].owner;

		if (strcmp(name, words[command.count - 1]) != 0 &&
		    iptables_find_match(name, false).name) {
			words[command.count++] = "-m";
			words[command.count++] = name;
		}
	}
	words[command.count++] = first;
	words[command.count++] = second;
	request_init(&request);
	return iptables_read(&command, &request, NULL);
}

static void one_extension_too_many_is_a_fault(void **state)
{
	static const char *const loads[][2] = { { "-m", "u32" },
						{ "-j", "LOG" },
						{ "--no-such", "1" } };

	(void)state;
	assert_true(read_when_full("-m", "addrtype"));
	for (size_t i = 0; i < 3; i++) {
		assert_false(read_when_full(loads[i][0], loads[i][1]));
		assert_non_null(strstr(request.fault, "too many"));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(names_end_and_aliases_follow_their_option),
		cmocka_unit_test(extensions_are_sorted),
		cmocka_unit_test(no_missing_option_turns_into_a_base_option),
		cmocka_unit_test(one_extension_too_many_is_a_fault),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
