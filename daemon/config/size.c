#include "daemon/config/size.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"

#define DIGITS "0123456789"
#define MAX_DECIMALS 3
/* In thousandths of a percent. */
#define WHOLE 100000

/* A number that is copied from a web page may have a no-break space. */
static const char *skip_space(const char *text)
{
	static const char *const spaces[] = { " ", "\u00a0", "\u202f" };

	for (size_t i = 0; i < sizeof(spaces) / sizeof(*spaces); i++)
		if (!strncmp(text, spaces[i], strlen(spaces[i])))
			return text + strlen(spaces[i]);
	return text;
}

/* The bytes that it stands for, or 0. */
static uint64_t find_unit(const char *name)
{
	static const char prefixes[] = "kmgt";
	const char *prefix =
		*name ? strchr(prefixes, tolower((unsigned char)*name)) : NULL;
	bool is_binary = prefix && tolower((unsigned char)name[1]) == 'i';
	const char *rest = name + (prefix != NULL) + is_binary;
	uint64_t unit = 1;

	if (*rest && (tolower((unsigned char)*rest) != 'b' || rest[1]))
		return 0;
	for (const char *each = prefixes; prefix && each <= prefix; each++)
		unit *= is_binary ? 1024 : 1000;
	return unit;
}

/* Nobody means bits by `5gb`, but `5Gb` is how bits are written. */
static bool may_be_bits(const char *unit)
{
	return isupper((unsigned char)*unit) && strchr(unit, 'b');
}

enum size_fault size_parse(const char *word, uint64_t max, uint64_t *bytes)
{
	size_t length = strspn(word, DIGITS);
	bool has_point = word[length] == '.' || word[length] == ',';
	const char *decimals = word + length + has_point;
	size_t count = strspn(decimals, DIGITS);
	const char *name = skip_space(decimals + count);
	uint64_t unit = find_unit(name), whole, part = 0;

	if (word[length] == ',' && count >= MAX_DECIMALS && *word != '0')
		return SIZE_HAS_COMMA;
	if (!unit || !number_parse(word, length, 10, max / unit, &whole))
		return SIZE_IS_WRONG;
	if (may_be_bits(name))
		return SIZE_MAY_BE_BITS;
	if (has_point && (unit == 1 || count > MAX_DECIMALS ||
			  !number_parse(decimals, count, 10, 999, &part)))
		return SIZE_IS_WRONG;
	for (part *= unit; count; count--)
		part /= 10;
	*bytes = whole * unit + part;
	return part <= max - whole * unit ? SIZE_IS_FINE : SIZE_IS_WRONG;
}

enum size_fault size_parse_part(const char *word, uint64_t whole,
				uint64_t *bytes)
{
	size_t length = strspn(word, DIGITS ".,");
	const char *rest = skip_space(word + length);
	char thousandths[16];
	uint64_t part;

	snprintf(thousandths, sizeof(thousandths), "%.*sk", (int)length, word);
	if (length + 1 >= sizeof(thousandths) ||
	    (*rest && strcmp(rest, "%") != 0) ||
	    size_parse(thousandths, WHOLE, &part) || !part)
		return size_parse(word, whole, bytes);
	*bytes = whole / WHOLE * part +
		 (whole % WHOLE * part + WHOLE - 1) / WHOLE;
	return *rest ? SIZE_IS_FINE : SIZE_MAY_BE_PERCENT;
}

bool size_is_split(const char *number, const char *unit)
{
	return !number[strspn(number, DIGITS ".,")] &&
	       (isalpha((unsigned char)*unit) || *unit == '%');
}
