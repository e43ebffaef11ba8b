#include "companion/scan/files/text_file.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/formats/c_source.h"
#include "companion/scan/log/log.h"
#include "companion/scan/script/calls.h"

/* Enough to get past a licence. */
#define TELLING_LINES 200

struct scanner {
	struct lines *lines;
	enum file_kind *kind;
	const struct sink *sink;
	bool is_lenient; /* it may be no script at all, or none that concerns us */
	struct buffer text; /* what is read so far, unless it is a log */
	const char *flaw; /* the first in that text */
	size_t flaw_line;
	struct log log;
	bool is_surely_log; /* by more than its NUL bytes or its size */
};

static bool starts_rc_line(const char *text)
{
	static const char *const starts[] = { "on[ \t][a-z]*",
					      "service[ \t]*[ \t]/*",
					      "exec*[ \t]--[ \t]/*" };

	for (size_t i = 0; i < sizeof(starts) / sizeof(*starts); i++)
		if (fnmatch(starts[i], text + strspn(text, " \t"), 0) == 0)
			return true;
	return false;
}

static enum file_kind kind_by_line(struct scanner *scanner)
{
	const struct lines *lines = scanner->lines;

	if (lines->had_nul || scanner->text.length > SCRIPT_MAX_BYTES)
		return KIND_LOG;
	if (lines->number > TELLING_LINES)
		return KIND_UNKNOWN;
	scanner->is_surely_log = log_starts_line(lines->text);
	if (scanner->is_surely_log)
		return KIND_LOG;
	if (fnmatch("#include [<\"]*", lines->text, 0) == 0)
		return KIND_SOURCE;
	return starts_rc_line(lines->text) ? KIND_RC : KIND_UNKNOWN;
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
	if (*scanner->kind == KIND_SOURCE) {
		if (scanner->text.length > SOURCE_MAX_BYTES)
			lines_fail(
				lines, 0,
				"is over 64 MiB, too long for a source file");
	} else if (*scanner->kind != KIND_UNKNOWN &&
		   scanner->text.length > SCRIPT_MAX_BYTES) {
		lines_fail(
			lines, 0,
			"is over 8 MiB, too long for a script; if it is a log, use --as log");
	}
}

/* A log without prefixes shows only by what it holds, so each line is tried. */
static void try_as_log(struct scanner *scanner)
{
	const char *text = scanner->lines->text;

	/* Kept first, since the log's reader takes colours out of the line. */
	keep_line(scanner);
	if (text[strspn(text, " \t")] == '#')
		return;
	*scanner->kind = KIND_LOG;
	scanner->is_surely_log = log_read_line(&scanner->log, scanner->lines);
	if (!scanner->is_surely_log)
		*scanner->kind = KIND_UNKNOWN;
}

static void read_line(struct scanner *scanner)
{
	if (*scanner->kind == KIND_UNKNOWN)
		*scanner->kind = kind_by_line(scanner);
	if (*scanner->kind == KIND_LOG)
		scanner->is_surely_log |=
			log_read_line(&scanner->log, scanner->lines);
	else if (*scanner->kind == KIND_UNKNOWN)
		try_as_log(scanner);
	else
		keep_line(scanner);
}

static void read_script(struct scanner *scanner)
{
	const char *text = scanner->text.bytes;
	struct script script;

	if (*scanner->kind == KIND_UNKNOWN) {
		*scanner->kind = KIND_SCRIPT;
		scanner->is_lenient = true;
	}
	if (*scanner->kind == KIND_RC)
		script_read_rc(&script, text);
	else
		script_read_shell(&script, text, 1);
	script_calls(&script, scanner->sink->call, scanner->sink->context);
	if (scanner->flaw) {
		script.error = scanner->flaw;
		script.error_line = scanner->flaw_line;
	}
	/* Any prose has a lone apostrophe. */
	if (script.error &&
	    (!scanner->is_lenient || strstr(text, WRAPPER_SUFFIX) ||
	     strstr(text, "iptables")))
		lines_fail(scanner->lines, script.error_line, script.error);
	script_free(&script);
}

static void read_source(struct scanner *scanner)
{
	struct formats formats = { 0 };

	c_source_read(scanner->text.bytes, &formats);
	formats_finish(&formats, scanner->sink->call, scanner->sink->context);
	if (formats.overflowed)
		lines_fail(scanner->lines, 0, FORMATS_OVERFLOWED);
}

static void read_lines(struct scanner *scanner)
{
	struct lines *lines = scanner->lines;
	enum file_kind *kind = scanner->kind;
	bool guessed;

	if (*kind == KIND_UNKNOWN && strncmp(lines->text, "#!", 2) == 0)
		*kind = KIND_SCRIPT;
	if (*kind == KIND_UNKNOWN)
		*kind = file_kind_by_name(lines->name);
	guessed = *kind == KIND_UNKNOWN;
	do
		read_line(scanner);
	while (lines_next(lines));
	log_end(&scanner->log);

	if (lines->failed)
		return;
	if (*kind == KIND_SOURCE)
		read_source(scanner);
	else if (*kind != KIND_LOG)
		read_script(scanner);
	else if (guessed && lines->had_nul && !scanner->is_surely_log)
		lines_fail(
			lines, 0,
			"holds NUL bytes and no refusal; if it is a text log all the same, use --as log");
}

void text_file_scan(struct lines *lines, enum file_kind *kind, bool in_folder,
		    const struct sink *sink)
{
	struct scanner scanner = { .lines = lines,
				   .kind = kind,
				   .sink = sink,
				   .is_lenient = in_folder,
				   .log.sink = sink };

	buffer_add(&scanner.text, "");
	read_lines(&scanner);
	free(scanner.text.bytes);
}
