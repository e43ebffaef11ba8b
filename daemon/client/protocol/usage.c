#include "daemon/client/protocol/usage.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

#define DOTS "..."

static struct usage_part read_part(const char *text, size_t length)
{
	struct usage_part part = { .optional = *text == '[' };
	size_t dots = strlen(DOTS);

	part.repeats =
		length > dots && !memcmp(text + length - dots, DOTS, dots);
	if (part.repeats)
		length -= dots;
	if (part.optional) {
		text++;
		length -= 2;
	}
	snprintf(part.text, sizeof(part.text), "%.*s", (int)length, text);
	return part;
}

/* A unit test checks that every form of the table fits. */
static void add_parts(struct usage *usage, const char *text)
{
	while (*text && usage->count < USAGE_MAX_PARTS) {
		size_t length = strcspn(text, " ");

		usage->parts[usage->count++] = read_part(text, length);
		text += length + strspn(text + length, " ");
	}
}

void usage_split(const struct daemon_command *row, size_t form,
		 struct usage *usage)
{
	usage->count = 0;
	add_parts(usage, row->words);
	add_parts(usage, row->forms[form]);
}

static struct usage_bounds bounds_of(const struct usage *usage)
{
	struct usage_bounds bounds = { 0, usage->count };

	for (size_t i = 0; i < usage->count; i++) {
		if (!usage->parts[i].optional)
			bounds.least++;
		if (usage->parts[i].repeats)
			bounds.most = SIZE_MAX;
	}
	return bounds;
}

struct usage_bounds usage_bounds(const struct daemon_command *row)
{
	struct usage_bounds all = { SIZE_MAX, 0 };

	for (size_t form = 0; row->forms[form]; form++) {
		struct usage usage;
		struct usage_bounds bounds;

		usage_split(row, form, &usage);
		bounds = bounds_of(&usage);
		if (bounds.least < all.least)
			all.least = bounds.least;
		if (bounds.most > all.most)
			all.most = bounds.most;
	}
	return all;
}
