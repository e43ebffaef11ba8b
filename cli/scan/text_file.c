#include "cli/scan/text_file.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "cli/scan/gap.h"
#include "cli/scan/log/refusal.h"
#include "cli/scan/script/calls.h"
#include "cli/terminal.h"

/* Enough to get past a licence. */
#define TELLING_LINES 200

/* How lines of each kind start, after any indent. */
static const struct {
	const char *glob;
	enum file_kind kind;
} telling_lines[] = {
	{ "--------- beginning of *", KIND_LOG },
	{ "== dumpstate*", KIND_LOG },
	{ "[VDIWEF]/*[(:]*", KIND_LOG },
	{ "[01][0-9]-[0-3][0-9] [0-2][0-9]:*", KIND_LOG },
	{ "20[0-9][0-9]-[01][0-9]-[0-3][0-9][ T][0-2][0-9]:*", KIND_LOG },
	{ "[A-Z][a-z][a-z] [ 0-3][0-9] [0-2][0-9]:*", KIND_LOG },
	{ "\\[*[0-9].[0-9][0-9][0-9][0-9][0-9][0-9]\\] *", KIND_LOG },
	{ "on[ \t][a-z]*", KIND_RC },
	{ "service[ \t]*[ \t]/*", KIND_RC },
	{ "exec*[ \t]--[ \t]/*", KIND_RC },
};

static const struct {
	const char *name, *files;
	enum file_kind kind;
} kinds[] = {
	{ "script", "*.sh", KIND_SCRIPT },
	{ "rc", "*.rc", KIND_RC },
	{ "log", "*.log", KIND_LOG },
};

#define KIND_COUNT (sizeof(kinds) / sizeof(*kinds))

struct scanner {
	struct lines *lines;
	enum file_kind kind;
	struct buffer text; /* what is read so far, unless it is a log */
	const char *flaw; /* the first in that text */
	size_t flaw_line;
	size_t refusals;
	call_fn *found;
	void *context;
};

bool file_kind_find(const char *name, enum file_kind *kind)
{
	for (size_t i = 0; i < KIND_COUNT; i++)
		if (strcmp(name, kinds[i].name) == 0) {
			*kind = kinds[i].kind;
			return true;
		}
	return false;
}

static enum file_kind kind_by_name(const char *path)
{
	for (size_t i = 0; i < KIND_COUNT; i++)
		if (fnmatch(kinds[i].files, path, FNM_CASEFOLD) == 0)
			return kinds[i].kind;
	return KIND_UNKNOWN;
}

static enum file_kind kind_by_line(const struct scanner *scanner)
{
	const struct lines *lines = scanner->lines;

	if (lines->had_nul || scanner->text.length > SCRIPT_MAX_BYTES)
		return KIND_LOG;
	if (lines->number > TELLING_LINES)
		return KIND_UNKNOWN;
	for (size_t i = 0; i < sizeof(telling_lines) / sizeof(*telling_lines);
	     i++)
		if (fnmatch(telling_lines[i].glob,
			    lines->text + strspn(lines->text, " \t"), 0) == 0)
			return telling_lines[i].kind;
	return KIND_UNKNOWN;
}

static bool read_refusal(struct scanner *scanner)
{
	bool found =
		log_line_read(scanner->lines, scanner->found, scanner->context);

	scanner->refusals += found;
	return found;
}

/* What would hide a call from us, as it would from the shell; or NULL. */
static const char *flaw_of(const struct lines *lines)
{
	const char *text = lines->text + strspn(lines->text, " \t");

	if (lines->had_nul)
		return "holds a NUL byte, so it is not a script";
	if (*text == '\033')
		return "starts with a terminal's colour code; save the script without colours";
	if (*text != '#' && strstr(text, WRAPPER_SUFFIX) &&
	    strstr(text, NO_BREAK_SPACE))
		return "has a no-break space, which does not part words; make it a plain one";
	return NULL;
}

static void keep_line(struct scanner *scanner)
{
	struct lines *lines = scanner->lines;

	for (size_t i = 0; i < lines->length; i++)
		gap_add_literal(&scanner->text, lines->text[i]);
	if (!lines->partial)
		buffer_add_char(&scanner->text, '\n');
	if (!scanner->flaw) {
		scanner->flaw = flaw_of(lines);
		scanner->flaw_line = lines->number;
	}
	if (scanner->kind != KIND_UNKNOWN &&
	    scanner->text.length > SCRIPT_MAX_BYTES)
		lines_fail(
			lines, 0,
			"is over 8 MiB, too long for a script; if it is a log, use --as log");
}

static void read_line(struct scanner *scanner)
{
	const char *text = scanner->lines->text;

	if (scanner->kind == KIND_UNKNOWN)
		scanner->kind = kind_by_line(scanner);
	if (scanner->kind == KIND_LOG)
		read_refusal(scanner);
	else if (scanner->kind == KIND_UNKNOWN &&
		 text[strspn(text, " \t")] != '#' && read_refusal(scanner))
		scanner->kind = KIND_LOG;
	else
		keep_line(scanner);
}

static void read_script(struct scanner *scanner)
{
	const char *text = scanner->text.bytes;
	struct script script;

	if (scanner->kind == KIND_RC)
		script_read_rc(&script, text);
	else
		script_read_shell(&script, text, 1);
	script_calls(&script, scanner->found, scanner->context);
	if (scanner->flaw) {
		script.error = scanner->flaw;
		script.error_line = scanner->flaw_line;
	}
	/* Any prose has a lone apostrophe. */
	if (script.error &&
	    (scanner->kind != KIND_UNKNOWN || strstr(text, WRAPPER_SUFFIX) ||
	     strstr(text, "iptables")))
		lines_fail(scanner->lines, script.error_line, script.error);
	script_free(&script);
}

static void read_lines(struct scanner *scanner)
{
	struct lines *lines = scanner->lines;
	bool guessed;

	if (!lines_next(lines)) {
		/* No error, but more likely a failed capture than a clean one. */
		if (!lines->failed)
			terminal_error(lines->name, "is empty");
		return;
	}
	if (scanner->kind == KIND_UNKNOWN)
		scanner->kind = strncmp(lines->text, "#!", 2) == 0
					? KIND_SCRIPT
					: kind_by_name(lines->name);
	guessed = scanner->kind == KIND_UNKNOWN;
	do
		read_line(scanner);
	while (lines_next(lines));

	if (lines->failed)
		return;
	if (scanner->kind != KIND_LOG)
		read_script(scanner);
	else if (guessed && lines->had_nul && !scanner->refusals)
		lines_fail(
			lines, 0,
			"holds NUL bytes and no refusal; if it is a text log all the same, use --as log");
}

void scan_file(struct lines *lines, enum file_kind kind, call_fn *found,
	       void *context)
{
	struct scanner scanner = {
		.lines = lines, .kind = kind, .found = found, .context = context
	};

	buffer_add(&scanner.text, "");
	read_lines(&scanner);
	free(scanner.text.bytes);
}
