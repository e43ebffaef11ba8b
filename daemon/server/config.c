#include "daemon/server/config.h"

#include <ctype.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include <ini.h>

#include "base/array.h"
#include "daemon/server/log.h"
#include "daemon/server/options.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

struct reading {
	const struct feature *const *features;
	const char *path;
	FILE *file;
	char *line;
	size_t capacity, number;
	char place[PATH_MAX];
	bool waits_for_key; /* inih has a line that is no comment */
	bool failed;
};

/* An option keeps its argument, as it would one of the command line. */
static struct array arguments = ARRAY_OF(char *);

static bool is_command_line_only(const char *key)
{
	return !strcmp(key, "help") || !strcmp(key, "version") ||
	       !strcmp(key, "reset") || strstr(key, "config");
}

static bool set_switch(const struct feature_option *option, const char *value)
{
	if (!strcmp(value, "yes"))
		return option->set(NULL);
	if (!strcmp(value, "no"))
		return true;
	log_line("%s is yes or no, not '%s'", option->name, value);
	return false;
}

static bool set_with_argument(const struct feature_option *option,
			      const char *value)
{
	char *copy;

	if (!*value) {
		log_line("%s needs a value (%s)", option->name,
			 option->argument);
		return false;
	}
	copy = strdup(value);
	if (copy && array_add(&arguments, &copy))
		return option->set(copy);
	free(copy);
	return log_step("keep the value", -ENOMEM);
}

/* Takes off a comment that follows a space, and then a pair of double quotes. */
static char *bare_value(char *value)
{
	size_t length = 0;

	for (size_t i = 0; value[i]; i++) {
		if (value[i] == '#' &&
		    (!i || isspace((unsigned char)value[i - 1])))
			break;
		if (!isspace((unsigned char)value[i]))
			length = i + 1;
	}
	if (length > 1 && value[0] == '"' && value[length - 1] == '"') {
		value++;
		length -= 2;
	}
	value[length] = '\0';
	return value;
}

static bool set_option(const struct reading *reading, const char *key,
		       const char *value)
{
	const struct feature_option *option =
		options_find(reading->features, key);

	if (!option) {
		log_line(
			"'%s' is not a key; the keys are the options of --help, without their dashes",
			key);
		return false;
	}
	if (is_command_line_only(key)) {
		log_line("%s is only for the command line", key);
		return false;
	}
	if (option->argument)
		return set_with_argument(option, value);
	return set_switch(option, value);
}

static int on_key(void *context, const char *section, const char *key,
		  const char *value)
{
	struct reading *reading = context;
	char copy[INI_MAX_LINE];

	(void)section;
	snprintf(copy, sizeof(copy), "%s", value);
	reading->waits_for_key = false;
	reading->failed = !set_option(reading, key, bare_value(copy));
	return !reading->failed;
}

static char *refuse(struct reading *reading, const char *why)
{
	log_line("%s", why);
	reading->failed = true;
	return NULL;
}

/* inih would split a long line, and join an indented one to the one before. */
static char *next_line(char *to, int size, void *context)
{
	struct reading *reading = context;
	const char *line;
	ssize_t length;

	if (reading->failed)
		return NULL;
	if (reading->waits_for_key)
		return refuse(reading,
			      "a line is KEY = VALUE, or a comment after #");
	snprintf(reading->place, sizeof(reading->place), "%s:%zu",
		 reading->path, ++reading->number);
	length = getline(&reading->line, &reading->capacity, reading->file);
	if (length < 0)
		return feof(reading->file) ? NULL
					   : refuse(reading, strerror(errno));
	line = reading->line;
	if (strlen(line) != (size_t)length)
		return refuse(reading,
			      "this is not UTF-8 text; save the file as that");
	if (!strncmp(line, BYTE_ORDER_MARK, strlen(BYTE_ORDER_MARK)))
		line += strlen(BYTE_ORDER_MARK);
	line += strspn(line, " \t\r\n");
	if (strcspn(line, "\r") + strlen("\r\n") < strlen(line))
		return refuse(
			reading,
			"lines end in a lone CR; save the file with LF or CRLF");
	if (*line == '#' || *line == ';')
		line = "";
	reading->waits_for_key = *line != '\0';
	if (snprintf(to, (size_t)size, "%s", line) >= size)
		return refuse(reading, "the line is too long");
	return to;
}

bool config_read(const struct feature *const *features, const char *path)
{
	struct reading reading = { .features = features, .path = path };
	int result;

	reading.file = fopen(path, "re");
	if (!reading.file) {
		log_line("%s: %s", path, strerror(errno));
		return false;
	}
	log_set_place(reading.place);
	result = ini_parse_stream(next_line, &reading, on_key, &reading);
	if (result && !reading.failed)
		refuse(&reading, "cannot read the file");
	log_set_place(NULL);
	free(reading.line);
	fclose(reading.file);
	return !reading.failed;
}
