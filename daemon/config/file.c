/* A file of options. Each line is KEY = VALUE, with a long option as its key. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/encoding.h"
#include "daemon/config/options.h"

#define SPACES " \t"

static bool starts_comment(char c)
{
	return c == '#' || c == ';';
}

/* Takes off its quotes, or else a comment that follows a space. NULL if a quote is wrong. */
static char *bare_value(char *value)
{
	char *end = value;

	if (*value == '"' || *value == '\'') {
		const char *rest;

		end = strchr(value + 1, *value);
		rest = end ? end + 1 + strspn(end + 1, SPACES) : NULL;
		if (!rest || (*rest && !starts_comment(*rest)))
			return NULL;
		*end = '\0';
		return value + 1;
	}
	for (char *c = value; *c && !(starts_comment(*c) &&
				      (c == value || strchr(SPACES, c[-1])));
	     c++)
		if (!strchr(SPACES, *c))
			end = c + 1;
	*end = '\0';
	return value;
}

static bool set_switch(struct loading *loading, const struct option_row *row,
		       const char *value)
{
	if (!strcasecmp(value, "yes") || !strcasecmp(value, "true"))
		return option_set(loading, row, value);
	if (!strcasecmp(value, "no") || !strcasecmp(value, "false"))
		return option_set(loading, row, NULL);
	return refuse(loading, "%s is yes or no, not '%.100s'", row->name,
		      value);
}

static bool set_key(struct loading *loading, const char *key, const char *value)
{
	const struct option_row *row = option_rows;

	while (row->name && strcasecmp(row->name, key) != 0)
		row++;
	if (!row->name)
		return refuse(
			loading,
			"'%.100s' is not a key; the keys are the options of --help, without the two leading dashes",
			key);
	if (row->flags & ONLY_ON_COMMAND_LINE)
		return refuse(loading, "%s is only for the command line",
			      row->name);
	if (!row->argument)
		return set_switch(loading, row, value);
	if (!*value)
		return refuse(loading, "%s needs a value (%s)", row->name,
			      row->argument);
	return option_set(loading, row, value);
}

static bool read_line(struct loading *loading, char *line)
{
	char *key = line + strspn(line, SPACES),
	     *end = key + strcspn(key, SPACES "=:");
	char *value = end + strspn(end, SPACES);

	if (!*key || starts_comment(*key))
		return true;
	if (*value != '=' && *value != ':')
		return refuse(loading,
			      "a line is KEY = VALUE, or a comment after #");
	value = bare_value(value + 1 + strspn(value + 1, SPACES));
	*end = '\0';
	if (!value)
		return refuse(loading, "quotes go around the whole value");
	/* Such a one would pass for a part of a path. */
	if (strstr(value, "\xe2\x80\x98") || strstr(value, "\xe2\x80\x9c") ||
	    strstr(value, "\xc2\xa0"))
		return refuse(
			loading,
			"the value has a curly quote or a no-break space; type a plain one");
	return set_key(loading, key, value);
}

/*
 * A part of a VPN that is taken for a comment, or for a key of its own, would leave its
 * traffic in the clear. `*vpn_indent` is that of the last line, or SIZE_MAX if it was no VPN.
 */
static bool splits_vpn(const char *line, size_t *vpn_indent)
{
	size_t indent = strspn(line, SPACES);
	bool is_split = indent > *vpn_indent && is_part_of_vpn(line);
	const char *rest = strchr(line, ';');

	*vpn_indent = strncasecmp(line + indent, "vpn", 3) ? SIZE_MAX : indent;
	return is_split ||
	       (*vpn_indent != SIZE_MAX && rest && is_part_of_vpn(rest + 1));
}

static bool read_lines(struct loading *loading, const char *path, char *text)
{
	size_t vpn_indent = SIZE_MAX;

	for (size_t number = 1; *text; number++) {
		char *line = text, *end = text + strcspn(text, "\r\n");

		text = end + (*end != '\0') + !strncmp(end, "\r\n", 2);
		*end = '\0';
		snprintf(loading->place, sizeof(loading->place),
			 "%s:%zu: ", path, number);
		if (splits_vpn(line, &vpn_indent))
			return refuse(
				loading,
				"the parts of a VPN stand on its line, with only spaces between them");
		if (!read_line(loading, line))
			return false;
	}
	*loading->place = '\0';
	return true;
}

/* Returns what is wrong, or NULL. */
static const char *read_text(FILE *from, char *bytes, char **text)
{
	size_t size = fread(bytes, 1, CONFIG_MAX_BYTES + 1, from), mark;
	struct decoder decoder;

	if (ferror(from))
		return strerror(errno);
	if (size > CONFIG_MAX_BYTES)
		return "it is larger than 256 KiB";
	*text = calloc(1, DECODED_SIZE(size) + 1);
	if (!*text)
		return strerror(ENOMEM);
	mark = decoder_start(&decoder, bytes, size);
	size = decoder_run(&decoder, bytes + mark, size - mark, *text);
	if (decoder.encoding == ENCODING_UTF32 || decoder.half >= 0 ||
	    strlen(*text) != size)
		return "this is not UTF-8 text; save the file as that";
	return NULL;
}

static const char *load(const struct loading *loading, struct config_file *file)
{
	struct stat status;
	const char *fault;
	char *bytes;
	FILE *from;

	/* A pipe would be empty the second time, or keep the daemon waiting. */
	if (loading->old && !stat(file->path, &status) &&
	    !S_ISREG(status.st_mode))
		return "only a regular file can be read again";
	from = fopen(file->path, "re");
	if (!from)
		return strerror(errno);
	bytes = malloc(CONFIG_MAX_BYTES + 1);
	fault = bytes ? read_text(from, bytes, &file->text) : strerror(ENOMEM);
	free(bytes);
	fclose(from);
	return fault;
}

static const struct config_file *old_file(const struct loading *loading,
					  const char *path)
{
	if (loading->old)
		for_each_item(const struct config_file, file,
			      &loading->old->files)
			if (!strcmp(file->path, path))
				return file;
	return NULL;
}

/* A file that has become empty or has gone may only be in an editor's hands, and held a VPN. */
bool read_file(struct loading *loading, const char *path)
{
	const struct config_file *old = old_file(loading, path);
	struct config_file file = { .path = path };
	const char *fault = load(loading, &file);

	*loading->option = '\0';
	file.is_empty = file.text && !*file.text;
	if (!fault && file.is_empty && old && !old->is_empty)
		fault = "it has become empty; to drop all of its options, leave a comment in it";
	if (!fault && file.text && array_add(&loading->config->files, &file))
		return read_lines(loading, path, file.text);
	free(file.text);
	return refuse(loading, "%s: %s", path,
		      fault ? fault : strerror(ENOMEM));
}

bool read_optional_file(struct loading *loading, const char *path)
{
	return (access(path, F_OK) && errno == ENOENT &&
		!old_file(loading, path)) ||
	       read_file(loading, path);
}
