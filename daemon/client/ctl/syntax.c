#include "daemon/client/ctl/syntax.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"

/* A bit for each part that may come next, and one more for the form's end. */
typedef uint32_t places;
#define PLACE(index) ((places)1 << (index))

static bool is_listed(const char *choices, const char *word)
{
	while (*choices) {
		size_t length = strcspn(choices, "|");

		if (!strncmp(choices, word, length) && !word[length])
			return true;
		choices += length + strspn(choices + length, "|");
	}
	return false;
}

static bool is_choice(const struct value_type *type, const char *word)
{
	return is_listed(type->choices, word);
}

/* `network` reads numbers as C does, and the other commands as decimal. */
static bool is_uid_range(const struct value_type *type, const char *word)
{
	uint64_t first, last;

	(void)type;
	return number_parse_range(word, 0, UINT32_MAX - 1, &first, &last) ||
	       number_parse_range(word, 10, UINT32_MAX - 1, &first, &last);
}

static bool is_uid(const struct value_type *type, const char *word)
{
	return !strchr(word, '-') && is_uid_range(type, word);
}

static bool is_number(const struct value_type *type, const char *word)
{
	uint64_t number;

	(void)type;
	return number_parse(word, strlen(word), 10, UINT32_MAX, &number);
}

static bool is_unit(const struct value_type *type, const char *word)
{
	(void)type;
	return isalpha((unsigned char)*word) || *word == '%';
}

static bool is_server(const struct value_type *type, const char *word)
{
	char address[INET6_ADDRSTRLEN];
	struct in6_addr bytes;

	(void)type;
	snprintf(address, sizeof(address), "%.*s", (int)strcspn(word, "%"),
		 word);
	return inet_pton(AF_INET, word, &bytes) == 1 ||
	       inet_pton(AF_INET6, address, &bytes) == 1;
}

static const struct value_type value_types[] = {
	{ "ADDRESS", .what = "an address" },
	{ "BYTES", .what = "a number of bytes" },
	{ "CHAIN", "a chain", "dozable|powersave|standby|datasaver",
	  .fits = is_choice },
	{ "DAY", "a day of the month", .fits = is_number },
	{ "DOMAINS", .what = "search domains" },
	{ "FROM", "an interface", .is_interface = true },
	{ "HAS-DNS", "a switch", "0|1", .fits = is_choice },
	{ "HOST", .what = "a host's name" },
	{ "ID", .what = "a network" },
	{ "INTERFACE", "an interface", .is_interface = true },
	{ "NAME", .what = "a name" },
	{ "NEXT-HOP", "a next hop", .choices = "unreachable|throw" },
	{ "PERIOD", "a period", .choices = "all|month|today|hour" },
	{ "PERMISSION", "a permission", "NETWORK|SYSTEM", .fits = is_choice },
	{ "PREFIX", .what = "a prefix" },
	{ "RANK", "a rank", .fits = is_number },
	{ "SECONDS", "a number of seconds", .fits = is_number },
	{ "SECURE", "a switch", "0|1", .fits = is_choice },
	{ "SERVER", "a name server's address", .fits = is_server },
	{ "SIZE", .what = "a size" },
	{ "SPAN", "a span", "all|month|day|hour", .fits = is_choice },
	{ "TAG", .what = "a tag" },
	{ "TO", "an interface", .is_interface = true },
	{ "UID", "a uid", .fits = is_uid },
	{ "UID[-UID]", "a uid or a range of uids", .fits = is_uid_range },
	{ "UNIT", "a unit", "MB|GB|%", .fits = is_unit },
	{ "URL", .what = "a URL" },
	{ "WARNING", .what = "a size or a percentage" },
	{ 0 },
};

const struct value_type *syntax_value_type(const struct usage_part *part)
{
	for (const struct value_type *type = value_types; type->name; type++)
		if (!strcmp(type->name, part->text))
			return type;
	return NULL;
}

static bool part_takes(const struct usage_part *part, const char *word)
{
	const struct value_type *type = syntax_value_type(part);

	if (!type)
		return is_listed(part->text, word);
	return !type->fits || type->fits(type, word);
}

static places pass_optional_parts(const struct usage *usage, places at)
{
	for (size_t i = 0; i < usage->count; i++)
		if (at & PLACE(i) && usage->parts[i].optional)
			at |= PLACE(i + 1);
	return at;
}

static places take_word(const struct usage *usage, places at, const char *word)
{
	places next = 0;

	for (size_t i = 0; i < usage->count; i++) {
		if (!(at & PLACE(i)) || !part_takes(&usage->parts[i], word))
			continue;
		next |= PLACE(i + 1);
		if (usage->parts[i].repeats)
			next |= PLACE(i);
	}
	return pass_optional_parts(usage, next);
}

/* Returns how many words the form takes, and where it then stands. */
static size_t walk(const struct usage *usage, const char *const *words,
		   size_t count, places *at)
{
	size_t taken = 0;

	for (*at = PLACE(0); taken < count; taken++) {
		places next = take_word(usage, *at, words[taken]);

		if (!next)
			break;
		*at = next;
	}
	return taken;
}

static void propose(struct progress *progress, const struct usage_part *part)
{
	for (size_t i = 0; i < progress->next_count; i++)
		if (!strcmp(progress->next[i].text, part->text))
			return;
	if (progress->next_count < SYNTAX_MAX_NEXT)
		progress->next[progress->next_count++] = *part;
}

static void follow_form(const struct daemon_command *row, size_t form,
			const char *const *words, size_t count,
			struct progress *progress)
{
	struct usage usage;
	size_t taken;
	places at;

	usage_split(row, form, &usage);
	taken = walk(&usage, words, count, &at);
	if (taken < progress->words_read)
		return;
	if (taken > progress->words_read)
		*progress = (struct progress){ .words_read = taken };
	if (at & PLACE(usage.count))
		progress->complete = true;
	if (!row->about && row != daemon_command_find(words, count))
		return;
	for (size_t i = 0; i < usage.count; i++)
		if (at & PLACE(i))
			propose(progress, &usage.parts[i]);
}

void syntax_follow(const char *const *words, size_t count,
		   struct progress *progress)
{
	*progress = (struct progress){ 0 };
	for (const struct daemon_command *row = daemon_commands; row->words;
	     row++)
		for (size_t form = 0; row->forms[form]; form++)
			follow_form(row, form, words, count, progress);
}

/* Only a part before any that is optional or repeated has a fixed index. */
static size_t index_of(const struct usage *usage, const char *name)
{
	for (size_t i = 0; i < usage->count; i++) {
		const struct usage_part *part = &usage->parts[i];

		if (part->optional || part->repeats)
			break;
		if (!strcmp(part->text, name))
			return i;
	}
	return SIZE_MAX;
}

const char *syntax_word_for(const char *const *words, size_t count,
			    const char *name)
{
	const struct daemon_command *row = daemon_command_find(words, count);

	for (size_t form = 0; row && row->forms[form]; form++) {
		struct usage usage;
		size_t index;
		places at;

		usage_split(row, form, &usage);
		index = index_of(&usage, name);
		if (index < walk(&usage, words, count, &at))
			return words[index];
	}
	return NULL;
}
