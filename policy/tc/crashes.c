/* The values that tc crashes on, in the parsers whose values are otherwise left to it. */
#include "policy/tc/tc.h"

#include <string.h>

#include "base/number.h"

#define DIGITS "0123456789"

/* tc reads past the end of such a key or mask. */
bool tc_read_tunnel_option(struct reader *reader, bool is_gtp)
{
	const char *word = reader_peek(reader);
	const char *mask = word ? strchr(word, '/') : NULL;
	const char *colon = word ? strchr(word, ':') : NULL;
	bool is_whole = colon || mask;

	if (is_gtp && mask)
		is_whole = colon && colon < mask && strchr(mask, ':');
	if (!is_whole)
		return tc_refuse(
			reader,
			"lacks a part, and tc would crash; write the parts with : between them, in a mask too");
	return tc_skip(reader);
}

/* Whether a rate or a size is sure to come to one byte or more. */
static bool is_a_byte(const char *word, bool is_in_bits)
{
	size_t whole = strspn(word, DIGITS);
	const char *decimals = word + whole + (word[whole] == '.');
	const char *unit = decimals + strspn(decimals, DIGITS);
	uint64_t number = 0;

	/* An exponent, or a hexadecimal number. */
	if (strpbrk(unit, DIGITS "xX"))
		return false;
	if (whole > 0 && !number_parse(word, whole, 10, UINT64_MAX, &number))
		return true;
	if (*unit && strchr("kKmMgGtT", *unit))
		return number > 0 ||
		       (unit > decimals && strcspn(decimals, "123456789") < 2);
	if (*unit == '%' || strpbrk(unit, "pP"))
		is_in_bits = false;
	return number >= (is_in_bits ? 8 : 1);
}

/* A word that starts with a letter is no number to tc, and may be its next keyword. */
bool tc_check_divisor(struct reader *reader, bool is_rate)
{
	const char *word = reader_peek(reader);

	if (!word || (unsigned char)*word >= 'A' || is_a_byte(word, is_rate))
		return true;
	return tc_refuse(
		reader,
		"may be less than one byte, and tc would crash as it divides by that; give a larger decimal number");
}
