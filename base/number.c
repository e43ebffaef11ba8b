#include "base/number.h"

#include <string.h>

/* 16 or more for what is no digit. */
static unsigned int digit_value(char c)
{
	if (c >= '0' && c <= '9')
		return (unsigned int)(c - '0');
	if (c >= 'a' && c <= 'f')
		return (unsigned int)(c - 'a') + 10;
	if (c >= 'A' && c <= 'F')
		return (unsigned int)(c - 'A') + 10;
	return 16;
}

bool number_parse(const char *text, size_t length, unsigned int base,
		  uint64_t max, uint64_t *number)
{
	uint64_t sum = 0;
	size_t i = 0;

	if (length == 0)
		return false;
	if (base != 10 && length > 2 && text[0] == '0' &&
	    (text[1] == 'x' || text[1] == 'X')) {
		base = 16;
		i = 2;
	} else if (base == 0) {
		base = text[0] == '0' ? 8 : 10;
	}
	for (; i < length; i++) {
		unsigned int digit = digit_value(text[i]);

		if (digit >= base || digit > max || sum > (max - digit) / base)
			return false;
		sum = sum * base + digit;
	}
	*number = sum;
	return true;
}

bool number_parse_range(const char *word, unsigned int base, uint64_t max,
			uint64_t *first, uint64_t *last)
{
	size_t length = strcspn(word, "-");
	const char *end = word[length] ? word + length + 1 : word;

	return number_parse(word, length, base, max, first) &&
	       number_parse(end, strlen(end), base, max, last) &&
	       *first <= *last;
}
