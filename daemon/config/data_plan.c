#include "daemon/config/data_plan.h"

#include <string.h>

#include "base/number.h"
#include "daemon/facts/fact.h"

#define DIGITS "0123456789"
#define LAST_DAY 31
#define DEFAULT_WARNING "80%"
/* Far below where a sum with the kernel's totals could overflow. */
#define LARGEST_CAP (UINT64_C(1) << 60)

static uint64_t find_unit(const char *name)
{
	static const struct {
		char name[4];
		uint64_t bytes;
	} units[] = {
		{ "", 1 },
		{ "kb", 1000 },
		{ "mb", 1000000 },
		{ "gb", 1000000000 },
		{ "tb", 1000000000000 },
		{ "kib", UINT64_C(1) << 10 },
		{ "mib", UINT64_C(1) << 20 },
		{ "gib", UINT64_C(1) << 30 },
		{ "tib", UINT64_C(1) << 40 },
	};

	/* A small b would be bits. */
	if (strchr(name, 'b'))
		return 0;
	for (size_t i = 0; i < sizeof(units) / sizeof(*units); i++)
		if (text_equals_in_any_case(name, units[i].name))
			return units[i].bytes;
	return 0;
}

bool size_parse(const char *word, uint64_t max, uint64_t *bytes)
{
	size_t length = strspn(word, DIGITS);
	const char *decimals = word + length + (word[length] == '.');
	size_t decimal_count = strspn(decimals, DIGITS);
	uint64_t unit = find_unit(decimals + decimal_count), whole, part = 0;

	if (!unit || !number_parse(word, length, 10, max / unit, &whole))
		return false;
	if (word[length] == '.' &&
	    (unit == 1 || decimal_count > 3 ||
	     !number_parse(decimals, decimal_count, 10, 999, &part)))
		return false;
	for (part *= unit; decimal_count; decimal_count--)
		part /= 10;
	*bytes = whole * unit + part;
	return part <= max - whole * unit;
}

bool size_parse_part(const char *word, uint64_t whole, uint64_t *bytes)
{
	size_t length = strspn(word, DIGITS);
	uint64_t percent;

	if (strcmp(word + length, "%") != 0)
		return size_parse(word, whole, bytes);
	if (!number_parse(word, length, 10, 100, &percent))
		return false;
	*bytes = whole / 100 * percent + (whole % 100 * percent + 99) / 100;
	return percent > 0;
}

const char *data_plan_parse(const char *const *words, size_t count,
			    struct data_plan *plan, size_t *bad)
{
	*plan = (struct data_plan){ .start_day = 1 };
	*bad = 0;
	if (!fact_set_interface(plan->interface, words[0]))
		return "an interface's name";
	if (!size_parse(words[++*bad], LARGEST_CAP, &plan->cap) || !plan->cap)
		return "a size, such as 500MB or 1.5GB";
	if (++*bad < count && (!parse_value(words[2], &plan->start_day) ||
			       !plan->start_day || plan->start_day > LAST_DAY))
		return "a day of the month, from 1 to 31";
	if (!size_parse_part(++*bad < count ? words[3] : DEFAULT_WARNING,
			     plan->cap, &plan->warning) ||
	    !plan->warning)
		return "a part of the cap, such as 400MB or 80%";
	return NULL;
}
