#include "tests/soak/vocabulary.h"

#include <err.h>
#include <stdlib.h>
#include <string.h>

#define MAX_NAMES 256

/* A text of weight N is there N times. */
static struct name {
	const char *name;
	size_t count;
	const char **texts;
} names[MAX_NAMES];

struct expansion {
	size_t length;
	char bytes[4096];
};

static uint64_t chance_state;

/* SplitMix64, so that a seed means the same under every libc. */
static uint64_t chance_next(void)
{
	uint64_t z = chance_state += 0x9e3779b97f4a7c15;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
	z = (z ^ z >> 27) * 0x94d049bb133111eb;
	return z ^ z >> 31;
}

void chance_seed(uint64_t seed, uint64_t stream)
{
	chance_state = seed;
	chance_state = chance_next() ^ stream;
	chance_state = chance_next();
}

size_t chance_below(size_t limit)
{
	return limit ? (size_t)(chance_next() % limit) : 0;
}

bool chance_percent(size_t percent)
{
	return chance_below(100) < percent;
}

/* The entry of that name, or the first free one. */
static struct name *find(const char *name, size_t length)
{
	for (struct name *entry = names; entry < names + MAX_NAMES; entry++)
		if (!entry->name || (!strncmp(entry->name, name, length) &&
				     !entry->name[length]))
			return entry;
	errx(2, "the vocabulary has too many names");
}

static void add_line(const char *line)
{
	size_t length = strcspn(line, "* \t");
	struct name *entry = find(line, length);
	size_t weight =
		line[length] == '*' ? strtoul(line + length + 1, NULL, 10) : 1;
	const char *text = line + strcspn(line, " \t");

	if (weight == 0)
		errx(2, "bad weight: %s", line);
	if (!entry->name)
		entry->name = strndup(line, length);
	entry->texts = reallocarray(entry->texts, entry->count + weight,
				    sizeof(*entry->texts));
	text = strdup(text + strspn(text, " \t"));
	if (!entry->name || !entry->texts || !text)
		err(2, "vocabulary");
	while (weight--)
		entry->texts[entry->count++] = text;
}

void vocabulary_load(const char *path)
{
	FILE *file = fopen(path, "re");
	char line[4096];

	if (!file)
		err(2, "%s", path);
	while (fgets(line, sizeof(line), file)) {
		line[strcspn(line, "\n")] = 0;
		if (line[0] && line[0] != '#')
			add_line(line);
	}
	fclose(file);
}

static const char *pick(const char *name, size_t length)
{
	const struct name *entry = find(name, length);

	if (!entry->count)
		errx(2, "the vocabulary has no <%.*s>", (int)length, name);
	return entry->texts[chance_below(entry->count)];
}

const char *const *vocabulary_texts(const char *name, size_t *count)
{
	const struct name *entry = find(name, strlen(name));

	if (!entry->count)
		errx(2, "the vocabulary has no <%s>", name);
	*count = entry->count;
	return entry->texts;
}

/* The `|` or `}` that ends the choice at `text`. */
static const char *choice_end(const char *text)
{
	for (int depth = 0; *text; text++) {
		if (depth == 0 && strchr("|}", *text))
			return text;
		depth += (*text == '{') - (*text == '}');
	}
	errx(2, "the vocabulary has a { without its }");
}

// NOLINTNEXTLINE(misc-no-recursion): templates nest
static void expand(struct expansion *out, const char *text, const char *end)
{
	for (; text != end && *text; text++) {
		if (*text == '<') {
			size_t length = strcspn(++text, ">");

			expand(out, pick(text, length), NULL);
			text += length - !text[length];
		} else if (*text == '{') {
			const char *chosen = text + 1;

			for (size_t seen = 1; *text != '}'; seen++) {
				if (chance_below(seen) == 0)
					chosen = text + 1;
				text = choice_end(text + 1);
			}
			expand(out, chosen, choice_end(chosen));
		} else if (out->length < sizeof(out->bytes) - 1) {
			out->bytes[out->length++] = *text;
		}
	}
}

void vocabulary_expand(struct words *words, const char *name)
{
	struct expansion out = { 0 };

	expand(&out, pick(name, strlen(name)), NULL);
	if (!words_split(words, out.bytes))
		errx(2, "a text of <%s> leaves a quote open", name);
}
