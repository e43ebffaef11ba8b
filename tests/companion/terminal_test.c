#include "companion/terminal.h"
#include "tests/support/unit.h"

#include <stdlib.h>

static void escapes_all_but_printable_utf8(void **state)
{
	static const char *const cases[][2] = {
		{ "", "" },
		{ "oem_a \\ \"", "oem_a \\ \"" },
		{ "\xc3\xa9\xe8\xb5\xb7\xf0\x9f\x93\xb6",
		  "\xc3\xa9\xe8\xb5\xb7\xf0\x9f\x93\xb6" },
		{ "\t\n\033\177", "\\x09\\x0a\\x1b\\x7f" },
		{ "\xc2\x9b", "\\xc2\\x9b" }, /* CSI */
		{ "\xe2\x80\xa8", "\\xe2\\x80\\xa8" }, /* a line break */
		{ "\xe9t", "\\xe9t" }, /* Latin-1 */
		{ "\xc0\xaf", "\\xc0\\xaf" }, /* too long a form */
		{ "\xe8\xb5", "\\xe8\\xb5" }, /* cut short */
		{ "\xed\xa0\x80", "\\xed\\xa0\\x80" }, /* a surrogate */
		{ "\xf4\x90\x80\x80", "\\xf4\\x90\\x80\\x80" },
		{ "\xff", "\\xff" },
	};

	(void)state;
	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		char *escaped = terminal_escape(cases[i][0]);

		assert_string_equal(escaped, cases[i][1]);
		free(escaped);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(escapes_all_but_printable_utf8),
	};

	return cmocka_run_group_tests_name("cli_terminal", tests, NULL, NULL);
}
