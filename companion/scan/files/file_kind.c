#include "companion/scan/files/file_kind.h"

#include <ctype.h>
#include <fnmatch.h>
#include <string.h>
#include <unistd.h>

#include "base/encoding.h"
#include "companion/scan/calls/program.h"
#include "companion/scan/formats/elf_file.h"

#define START_BYTES 65536

static const struct {
	const char *name;
	const char *endings; /* with a space on both sides of each */
} kinds[] = {
	[KIND_SCRIPT] = { "script", " .sh .bash " },
	[KIND_RC] = { "rc", " .rc " },
	[KIND_LOG] = { "log", " .log " },
	[KIND_SOURCE] = { "source",
			  " .c .cc .cpp .cxx .c++ .h .hh .hpp .hxx " },
	[KIND_BINARY] = { "binary", " " },
};

bool file_kind_find(const char *name, enum file_kind *kind)
{
	for (*kind = KIND_SCRIPT; *kind < KIND_BINARY; ++*kind)
		if (strcmp(name, kinds[*kind].name) == 0)
			return true;
	return false;
}

const char *file_kind_name(enum file_kind kind)
{
	return kinds[kind].name;
}

enum file_kind file_kind_by_name(const char *path)
{
	const char *ending = strrchr(basename(path), '.');
	char lower[8] = "";

	for (size_t i = 0; ending && ending[i] && i < sizeof(lower) - 1; i++)
		lower[i] = (char)tolower((unsigned char)ending[i]);
	for (enum file_kind kind = KIND_SCRIPT; kind < KIND_BINARY; kind++)
		if (program_name_is_among(kinds[kind].endings, lower))
			return kind;
	return KIND_UNKNOWN;
}

/* As in "#!/vendor/bin/sh" and "#! /usr/bin/env bash". */
static bool names_a_shell(char *first_line)
{
	char *word;

	*strchrnul(first_line, '\n') = '\0';
	while ((word = strsep(&first_line, " \t\r")))
		if (program_role(word) == ROLE_SHELL)
			return true;
	return false;
}

/* A file that scripts read in has no #! line, and often no ending. */
static bool may_be_read_in(const char *path, const char *text, size_t length)
{
	const char *name = basename(path);

	return (!strchr(name, '.') || fnmatch("init.*", name, 0) == 0) &&
	       strlen(text) == length && strstr(text, WRAPPER_SUFFIX) &&
	       strchr(text, '\n');
}

static enum file_kind sniff_text(const char *path, const char *start,
				 size_t size)
{
	static char text[DECODED_SIZE(START_BYTES) + 1];
	enum file_kind kind = file_kind_by_name(path);
	struct decoder decoder;
	size_t mark = decoder_start(&decoder, start, size);
	size_t length = decoder_run(&decoder, start + mark, size - mark, text);

	text[length] = '\0';
	if (!strncmp(text, "#!", 2))
		return names_a_shell(text + 2) ? KIND_SCRIPT : KIND_UNKNOWN;
	if (kind == KIND_UNKNOWN && may_be_read_in(path, text, length))
		return KIND_SCRIPT;
	return kind == KIND_LOG ? KIND_UNKNOWN : kind;
}

enum file_kind file_kind_sniff(int fd, const char *path, bool in_folder)
{
	static char start[START_BYTES];
	ssize_t size = pread(fd, start, sizeof(start), 0);

	/* The reader reports the error, which must not pass for an odd file. A pipe has one too. */
	if (size < 0)
		return in_folder ? KIND_BINARY : KIND_UNKNOWN;
	if (elf_file_starts(start, (size_t)size))
		return KIND_BINARY;
	if (!in_folder || !size)
		return KIND_UNKNOWN;
	return sniff_text(path, start, (size_t)size);
}
