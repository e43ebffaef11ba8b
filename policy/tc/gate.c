/* The parameters of a gate action, which passes packets by a timetable. */
#include "policy/tc/tc.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"

enum sequel {
	VALUES,
	ENTRY,
	INDEX
};

static const struct keyword options[] = {
	{ "index", PREFIX, .id = INDEX },
	{ "priority", PREFIX, .values = 1 },
	{ "base-time", PREFIX, .values = 1 },
	{ "cycle-time", PREFIX, .values = 1 },
	{ "cycle-time-ext", PREFIX, .values = 1 },
	{ "clockid", PREFIX, .values = 1 },
	{ "flags", PREFIX, .values = 1 },
	{ "sched-entry", PREFIX, .values = 2, .id = ENTRY },
	{ .name = "" },
};

static bool is_integer(const char *word)
{
	uint64_t number;

	if (*word == '+' || *word == '-')
		word++;
	return number_parse(word, strlen(word), 0, INT32_MAX, &number);
}

/* Such as 8000b or 1.5Mbit. */
static bool is_size(const char *word)
{
	static const char units[][5] = { "",   "b",    "k", "kb", "kbit", "m",
					 "mb", "mbit", "g", "gb", "gbit" };
	const char *unit = word + strspn(word, "0123456789");

	if (unit == word)
		return false;
	if (*unit == '.')
		unit += 1 + strspn(unit + 1, "0123456789");
	for (size_t i = 0; i < sizeof(units) / sizeof(*units); i++)
		if (text_equals_in_any_case(unit, units[i]))
			return true;
	return false;
}

/*
 * An entry may end in a priority, and then in a size. tc knows them by their
 * form, and takes any other word for the next keyword or action.
 */
static void skip_limits(struct reader *reader)
{
	const char *word = reader_peek(reader);

	if (!word || !is_integer(word))
		return;
	reader->next++;
	word = reader_peek(reader);
	if (word && (is_integer(word) || is_size(word)))
		reader->next++;
}

static bool read_sequel(struct reader *reader, const struct keyword *option)
{
	if (option->id == INDEX)
		return tc_read_index(reader, 10);
	if (!reader_values(reader, option))
		return false;
	if (option->id == ENTRY)
		skip_limits(reader);
	return true;
}

bool tc_read_gate(struct reader *reader)
{
	const struct keyword *option;

	while ((option = reader_keyword(reader, options)))
		if (!read_sequel(reader, option))
			return false;
	return true;
}
