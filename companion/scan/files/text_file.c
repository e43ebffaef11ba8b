#include "companion/scan/files/text_file.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/calls/program.h"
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
	bool flaw_hides_call;
	/* Of the current line, and those that it continues. */
	bool names_tool, has_odd_space;
	struct log log;
	bool is_surely_log; /* by more than its name, its NUL bytes or its size */
	bool has_call;
	const char *mistake; /* what was saved in place of a log, or NULL */
};

#define ADB_PROGRESS \
	"holds only adb's progress lines, and not the report; run `adb bugreport FILE.zip`, without >"
#define ADB_ERROR "holds only an error of adb's, and no log"

/* What people save in place of a log or a report. */
static const struct {
	const char *line, *message;
} mistakes[] = {
	{ "\\[*%] *", ADB_PROGRESS },
	{ "* file pulled*", ADB_PROGRESS },
	{ "adb: *", ADB_ERROR },
	{ "error: *device*", ADB_ERROR },
	{ "- waiting for device -", ADB_ERROR },
	{ "Failed to get bugreportz*", ADB_ERROR },
	{ "<!doctype html*", "is a web page; download the file itself" },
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

/* Web pages and word processors put these in place of a space. */
static bool has_odd_space(const char *text)
{
	static const char *const patterns[] = {
		"*\xc2\xa0*", "*\xe2\x80[\x80-\x8b\xaf]*", "*\xe3\x80\x80*",
		/* The no-break space of Windows-1252. */
		"*[\t -~]\xa0*", "\xa0*"
	};

	for (size_t i = 0; strpbrk(text, "\xa0\x80") &&
			   i < sizeof(patterns) / sizeof(*patterns);
	     i++)
		if (fnmatch(patterns[i], text, 0) == 0)
			return true;
	return false;
}

static bool odd_space_hides_call(struct scanner *scanner, const char *text)
{
	const struct lines *lines = scanner->lines;
	bool goes_on = lines->length && lines->text[lines->length - 1] == '\\';
	enum tool tool;
	bool hides;

	scanner->has_odd_space |= has_odd_space(text);
	if (scanner->has_odd_space || goes_on)
		scanner->names_tool |= program_suggests_tool(text, &tool) ||
				       program_mentioned(text, &tool);
	hides = scanner->has_odd_space && scanner->names_tool;
	if (!goes_on)
		scanner->has_odd_space = scanner->names_tool = false;
	return hides;
}

/* What would hide a call from us, as it would from the shell; or NULL. */
static const char *flaw_of(struct scanner *scanner)
{
	const struct lines *lines = scanner->lines;
	const char *text = lines->text + strspn(lines->text, " \t");

	if (lines->had_nul)
		return "holds a NUL byte, so it is not a script";
	if (*text == '\033')
		return "starts with a terminal's colour code; save the script without colours";
	scanner->flaw_hides_call =
		*text != '#' && odd_space_hides_call(scanner, text);
	if (scanner->flaw_hides_call)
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
		scanner->flaw = flaw_of(scanner);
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

static void notice_start(struct scanner *scanner)
{
	const char *text = scanner->lines->text;

	if (scanner->lines->number > TELLING_LINES)
		return;
	if (*scanner->kind == KIND_LOG && !scanner->is_surely_log)
		scanner->is_surely_log = log_starts_line(text);
	for (size_t i = 0;
	     !scanner->mistake && i < sizeof(mistakes) / sizeof(*mistakes); i++)
		if (fnmatch(mistakes[i].line, text, FNM_CASEFOLD) == 0)
			scanner->mistake = mistakes[i].message;
}

static void read_line(struct scanner *scanner)
{
	notice_start(scanner);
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

static void take_call(void *context, const struct call *call)
{
	struct scanner *scanner = context;

	scanner->has_call = true;
	scanner->sink->call(scanner->sink->context, call);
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
	script_calls(&script, take_call, scanner);
	if (scanner->flaw) {
		script.error = scanner->flaw;
		script.error_line = scanner->flaw_line;
	}
	/* Any prose has a lone apostrophe. */
	if (script.error &&
	    (!scanner->is_lenient || scanner->flaw_hides_call ||
	     strstr(text, WRAPPER_SUFFIX) || strstr(text, "iptables")))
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

/* Why a text in which nothing was found may not pass for a clean one; or NULL. */
static const char *doubt_about(const struct scanner *scanner, bool is_told)
{
	if (scanner->has_call || scanner->is_surely_log)
		return NULL;
	if (scanner->mistake)
		return scanner->mistake;
	if (scanner->lines->had_nul)
		return "holds NUL bytes and no line of a log, so it is no text that scan knows";
	return is_told ? NULL
		       : "has no line of a log, and no call; if it is a script or a log all the same, say so with --as";
}

static void read_lines(struct scanner *scanner)
{
	struct lines *lines = scanner->lines;
	enum file_kind *kind = scanner->kind;
	bool is_told, is_doubted;

	if (*kind == KIND_UNKNOWN && strncmp(lines->text, "#!", 2) == 0)
		*kind = KIND_SCRIPT;
	if (*kind == KIND_UNKNOWN)
		*kind = file_kind_by_name(lines->name);
	is_told = *kind != KIND_UNKNOWN;
	do
		read_line(scanner);
	while (lines_next(lines));
	log_end(&scanner->log);

	is_doubted = *kind == KIND_UNKNOWN || *kind == KIND_LOG;
	if (!lines->failed && *kind == KIND_SOURCE)
		read_source(scanner);
	else if (!lines->failed && *kind != KIND_LOG)
		read_script(scanner);
	if (!lines->failed && is_doubted && doubt_about(scanner, is_told))
		lines_fail(lines, 0, doubt_about(scanner, is_told));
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
