#include "companion/scan/log/log.h"

#include <fnmatch.h>
#include <string.h>

#include "companion/scan/log/denial.h"
#include "companion/scan/log/refusal.h"

#define LEVEL "[VDIWEF]"
#define FRACTION "[0-9].[0-9][0-9][0-9]"

bool log_starts_line(const char *text)
{
	static const char *const starts[] = {
		"--------- beginning of *",
		"== dumpstate*",
		/* logcat's brief and tag; process and thread; long. */
		LEVEL "/*[(:]*",
		LEVEL "(*[0-9]) *",
		"\\[ *" FRACTION "* " LEVEL "/*\\]",
		/* Its time and threadtime, with a date or with seconds. */
		"[01][0-9]-[0-3][0-9] [0-2][0-9]:*",
		"20[0-9][0-9]-[01][0-9]-[0-3][0-9][ T][0-2][0-9]:*",
		"[0-9]*" FRACTION "* " LEVEL "[ /]*:*",
		/* syslog, dmesg and auditd. */
		"[A-Z][a-z][a-z] [ 0-3][0-9] [0-2][0-9]:*",
		"\\[*" FRACTION "[0-9][0-9][0-9]\\] *",
		"<[0-9]*>\\[*",
		"type=* msg=audit(*",
		"*avc: *denied *{*}* scontext=*",
		/* OpenWrt's logread, and an empty journal. */
		"[A-Z][a-z][a-z] [A-Z][a-z][a-z] [ 0-3][0-9] [0-2][0-9]:*",
		"-- No entries --",
		/* Android Studio's export, and journalctl's. */
		"*\"logcatMessages\"*:*",
		"*\"__CURSOR\"*:*",
	};

	/* logcat -v color. */
	if (!strncmp(text, "\033[", 2))
		text += 2 + strspn(text + 2, "0123456789;m");
	text += strspn(text, " \t");
	for (size_t i = 0; i < sizeof(starts) / sizeof(*starts); i++)
		if (fnmatch(starts[i], text, 0) == 0)
			return true;
	return false;
}

/* As Android Studio's export has, once a program has taken its blanks out. */
static bool has_many_messages(const char *text)
{
	const char *first = strstr(text, "\"header\":{\"");

	return first && strstr(first + 1, "\"header\":{\"");
}

bool log_read_line(struct log *log, struct lines *lines)
{
	const char *text = lines->text;
	enum tool tool;
	bool was_refused;

	failures_advance(&log->failures, lines->number, log->sink);
	/* Few lines get past this, so the rest may take its time. */
	if (!strstr(text, "Unexpected") && !strstr(text, "Allowed") &&
	    !strstr(text, "avc:") && !strstr(text, WRAPPER_SUFFIX) &&
	    !failures_may_be_output(text))
		return false;
	if (has_many_messages(text))
		lines_fail(lines, lines->number,
			   "has many messages on one line; pipe it through jq");
	lines_make_plain(lines);
	if (log_read_refusal(lines, log->sink, &tool, &was_refused)) {
		if (was_refused)
			failures_note_refusal(&log->failures, tool,
					      lines->number);
		return true;
	}
	if (strstr(text, "avc:"))
		return log_read_denial(lines, log->sink);
	return failures_read(&log->failures, lines, log->sink);
}

void log_end(struct log *log)
{
	failures_end(&log->failures, log->sink);
}
