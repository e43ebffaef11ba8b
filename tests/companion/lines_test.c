#include "companion/lines.h"
#include "tests/support/unit.h"

#include <stdio.h>
#include <string.h>

/* Takes over the file. */
static struct lines *lines_of(FILE *file)
{
	struct lines *lines;
	char path[32];

	assert_int_equal(fflush(file), 0);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fileno(file));
	lines = lines_open(path);
	assert_non_null(lines);
	fclose(file);
	return lines;
}

/* Ten bytes a line, so reads end within a surrogate pair and within CRLF. */
static void decodes_across_reads(void **state)
{
	static const char line[] = "a\0\x3d\xd8\xf6\xdc\r\0\n\0";
	FILE *file = tmpfile();
	struct lines *lines;

	(void)state;
	fputs("\xff\xfe", file);
	for (size_t i = 0; i < LINES_READ_BYTES; i++)
		fwrite(line, 1, sizeof(line) - 1, file);
	lines = lines_of(file);
	while (lines_next(lines))
		assert_string_equal(lines->text, "a\xf0\x9f\x93\xb6");
	assert_int_equal(lines->number, LINES_READ_BYTES);
	assert_true(lines_close(lines));
}

static void gives_a_long_line_in_pieces(void **state)
{
	const size_t length = (size_t)3 * LINES_MAX_BYTES + 1;
	FILE *file = tmpfile();
	struct lines *lines;
	size_t seen = 0;

	(void)state;
	fprintf(file, "%*s\nlast", (int)length, "");
	lines = lines_of(file);
	do {
		assert_true(lines_next(lines));
		assert_int_equal(lines->number, 1);
		seen += strlen(lines->text);
	} while (lines->partial);
	assert_int_equal(seen, length);
	assert_true(lines_next(lines));
	assert_string_equal(lines->text, "last");
	assert_int_equal(lines->number, 2);
	assert_false(lines_next(lines));
	assert_true(lines_close(lines));
}

static void ends_lines_at_a_lone_cr(void **state)
{
	FILE *file = tmpfile();
	struct lines *lines;

	(void)state;
	fputs("one\r\rthree\r\r", file);
	lines = lines_of(file);
	for (int i = 0; i < 3; i++)
		assert_true(lines_next(lines));
	assert_string_equal(lines->text, "three");
	assert_true(lines_close(lines));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(decodes_across_reads),
		cmocka_unit_test(gives_a_long_line_in_pieces),
		cmocka_unit_test(ends_lines_at_a_lone_cr),
	};

	return cmocka_run_group_tests_name("cli_lines", tests, NULL, NULL);
}
