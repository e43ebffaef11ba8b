#include "companion/scan/callers/survey.h"

#include <fnmatch.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/calls/program.h"
#include "companion/scan/files/text_file.h"
#include "companion/scan/formats/elf_file.h"
#include "companion/scan/formats/formats.h"
#include "companion/scan/script/script.h"
#include "companion/scan/script/shell_word.h"

#define PATH_CHARACTERS SHELL_NAME_CHARACTERS "/.@+-"
#define NAME_MAX_BYTES 255
/* Each is compared with every string. An image has a few. */
#define MAX_PROPERTIES 64

struct survey {
	struct callers *callers;
	struct unit *unit;
	struct formats formats;
};

static char *copy_of(const char *text)
{
	return text ? memory_copy(text) : NULL;
}

static bool names_a_file(const char *word)
{
	const char *ending = strrchr(word, '.');

	return strstr(word, "/bin/") ||
	       (ending && program_name_is_among(" .so .sh ", ending));
}

/* Nearly every string fails this, so it has to be quick. */
static bool may_name_a_file(const char *text)
{
	return strstr(text, ".s") || strstr(text, "/bin/");
}

static void note_names(struct survey *survey, const char *text)
{
	if (!may_name_a_file(text))
		return;
	while (*(text += strcspn(text, PATH_CHARACTERS))) {
		size_t length = strspn(text, PATH_CHARACTERS);
		char *word = memory_check(strndup(text, length));

		if (names_a_file(word) &&
		    strlen(basename(word)) <= NAME_MAX_BYTES)
			callers_add_use(survey->callers, survey->unit,
					USE_NAMES, basename(word));
		free(word);
		text += length;
	}
}

void survey_properties(struct callers *callers, struct lines *lines)
{
	while (lines_next(lines) && callers->properties.count < MAX_PROPERTIES)
		if (fnmatch("[a-z]*=*.so", lines->text, 0) == 0)
			strings_add_once(&callers->properties,
					 memory_copy(lines->text));
}

/* A RIL daemon loads the library that a property such as rild.libpath names. */
static void note_property(struct survey *survey, const char *name)
{
	const struct strings *properties = &survey->callers->properties;
	size_t length = strlen(name);

	for (size_t i = 0; i < properties->count; i++)
		if (!strncmp(properties->items[i], name, length) &&
		    properties->items[i][length] == '=')
			note_names(survey, properties->items[i] + length);
}

static void take_link(void *context, const char *name, bool is_own)
{
	struct survey *survey = context;

	if (!is_own)
		callers_add_use(survey->callers, survey->unit, USE_NEEDS,
				basename(name));
	else if (!survey->unit->soname)
		survey->unit->soname = memory_copy(name);
}

/* A message such as "cannot load libx.so" starts with an ordinary word. */
static bool may_run_or_load(const char *string)
{
	size_t length = strcspn(string, " ");
	char first[NAME_MAX_BYTES + 1];
	enum role role;

	if (!string[length] || *string == '/')
		return true;
	if (!may_name_a_file(string))
		return false;
	snprintf(first, sizeof(first), "%.*s", (int)length, string);
	role = program_role(first);
	return role == ROLE_SHELL || role == ROLE_RUNS || role == ROLE_SOURCES;
}

static void take_string(void *context, const char *string, uint64_t offset)
{
	struct survey *survey = context;

	formats_add(&survey->formats, string,
		    (struct string_place){ .offset = offset });
	if (may_run_or_load(string))
		note_names(survey, string);
	note_property(survey, string);
}

static void take_call(void *unit, const struct call *call)
{
	(void)call;
	((struct unit *)unit)->is_silent = false;
}

static void survey_binary(struct survey *survey, int fd)
{
	elf_file_links(fd, take_link, survey);
	survey->unit->is_silent = !elf_file_read(fd, take_string, survey) &&
				  !survey->formats.overflowed;
	formats_finish(&survey->formats, take_call, survey->unit);
	close(fd);
}

static void survey_command(struct callers *callers, const char *path,
			   const struct step *step)
{
	const char *program = step->words.items[0];
	enum tool tool;
	/* The wrapper's caller is the process that runs it. */
	bool is_by_init = program_is_wrapper(program, &tool) ||
			  program_is_tool(program, &tool);
	struct unit unit = {
		.path = memory_copy(path),
		.line = step->line,
		.device_path = memory_copy(program),
		.label = copy_of(is_by_init ? "u:r:init:s0" : step->label),
	};
	struct survey survey = { callers, callers_add(callers, unit), { 0 } };

	callers_add_use(callers, survey.unit, USE_STARTS, basename(program));
	for (size_t i = 1; i < step->words.count; i++)
		note_names(&survey, step->words.items[i]);
}

static void survey_rc(struct survey *survey, struct lines *lines)
{
	struct buffer text = { 0 };
	struct script script;

	while (text.length <= SCRIPT_MAX_BYTES && lines_next(lines)) {
		for (size_t i = 0; i < lines->length; i++)
			gap_add_literal(&text, lines->text[i]);
		buffer_add(&text, lines->partial ? "" : "\n");
	}
	script_read_rc(&script, text.bytes ? text.bytes : "");
	for (size_t i = 0; i < script.step_count; i++)
		survey_command(survey->callers, survey->unit->path,
			       &script.steps[i]);
	script_free(&script);
	free(text.bytes);
}

static void survey_text(struct survey *survey, int fd, enum file_kind kind)
{
	struct lines *lines = lines_adopt(fd, survey->unit->path);

	lines->is_quiet = true;
	if (kind == KIND_RC)
		survey_rc(survey, lines);
	while (kind == KIND_SCRIPT && lines_next(lines))
		if (fnmatch("*([ \t])@(#|echo |log |print?(f) )*", lines->text,
			    FNM_EXTMATCH) != 0)
			note_names(survey, lines->text);
	lines_close(lines);
}

void survey_file(struct callers *callers, int fd,
		 const struct folder_file *file, enum file_kind kind)
{
	struct unit unit = { .path = memory_copy(file->path),
			     .device_path = copy_of(file->device_path),
			     .label = copy_of(file->label) };
	struct survey survey = { callers, callers_add(callers, unit), { 0 } };

	if (kind == KIND_BINARY)
		survey_binary(&survey, fd);
	else
		survey_text(&survey, fd, kind);
}
