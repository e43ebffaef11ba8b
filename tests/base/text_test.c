/* Text in and out: numbers, encodings and escapes. */
#include "base/encoding.h"
#include "base/number.h"
#include "base/text.h"
#include "tests/support/unit.h"

#include <string.h>

static char bytes[4096];

/* -1 if it is no number. */
static int64_t number(const char *text, unsigned int base, uint64_t max)
{
	uint64_t value;

	return number_parse(text, strlen(text), base, max, &value)
		       ? (int64_t)value
		       : -1;
}

static void numbers_parse_in_their_base(void **state)
{
	(void)state;
	assert_int_equal(number("010", 0, 99), 8);
	assert_int_equal(number("010", 10, 99), 10);
	assert_int_equal(number("0XfF", 0, 255), 255);
	assert_int_equal(number("ff", 16, 255), 255);
	assert_int_equal(number("256", 10, 255), -1);
	assert_int_equal(number("2", 10, 1), -1);
	assert_int_equal(number("18446744073709551616", 10, UINT64_MAX), -1);
	assert_int_equal(number("08", 0, 99), -1);
	assert_int_equal(number("0x", 0, 99), -1);
	assert_int_equal(number("0x1", 10, 99), -1);
	assert_int_equal(number("+1", 10, 99), -1);
	assert_int_equal(number("", 10, 99), -1);
}

/* Byte by byte, so that every piece ends within something. */
static const char *decoded(const char *in, size_t size)
{
	struct decoder decoder;
	size_t length = 0;

	for (size_t i = decoder_start(&decoder, in, size); i < size; i++)
		length += decoder_run(&decoder, in + i, 1, bytes + length);
	bytes[length] = '\0';
	return bytes;
}

#define decodes(in, out) assert_string_equal(decoded(in, sizeof(in) - 1), out)

static void encodings_become_utf8(void **state)
{
	(void)state;
	decodes("x\xe9", "x\xe9");
	decodes("\xef\xbb\xbfx", "x");
	decodes("x\0y\0", "xy");
	decodes("\0x\0y", "xy");
	decodes("\xff\xfe\xe9\0\xac\x20", "\xc3\xa9\xe2\x82\xac");
	decodes("\xfe\xff\xd8\x3d\xde\x00", "\xf0\x9f\x98\x80");
	decodes("\xfe\xff\xd8\x3d\0x\xde\x00", "\xef\xbf\xbdx\xef\xbf\xbd");
}

static const char *word(const char *raw, size_t limit)
{
	struct text text = text_in(bytes, sizeof(bytes));

	text_add_word(&text, raw, limit);
	return bytes;
}

static void words_keep_their_bounds(void **state)
{
	(void)state;
	assert_string_equal(word("a-1.2/3:!", 99), "a-1.2/3:!");
	assert_string_equal(word("", 99), "\"\"");
	assert_string_equal(word("#", 99), "\"#\"");
	assert_string_equal(word("<hidden>", 99), "\"<hidden>\"");
	assert_string_equal(word("\"\\ \n\x7f\xff", 99),
			    "\"\\\"\\\\ \\x0a\\x7f\\xff\"");
	assert_string_equal(word("abc d", 3), "abc[...]");
}

static void a_full_text_takes_no_more(void **state)
{
	struct text text = text_in(bytes, 4);

	(void)state;
	text_add(&text, "ab");
	text_add_number(&text, 10);
	text_add(&text, "c");
	assert_true(text.cut);
	assert_string_equal(bytes, "ab");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(numbers_parse_in_their_base),
		cmocka_unit_test(encodings_become_utf8),
		cmocka_unit_test(words_keep_their_bounds),
		cmocka_unit_test(a_full_text_takes_no_more),
	};

	return cmocka_run_group_tests_name("text", tests, NULL, NULL);
}
