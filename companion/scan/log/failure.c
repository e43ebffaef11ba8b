#include "companion/scan/log/failure.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "companion/explain.h"
#include "companion/memory.h"
#include "companion/scan/calls/program.h"
#include "companion/scan/log/message.h"

/* How many other lines may come between two that belong together. */
#define NEAR_LINES 100

#define ENDED_BY " terminated by "
#define EXITED_WITH " exited with status "

/* How the tools' usual errors start. */
static const char *const error_starts[] = {
	"iptables: ",
	"ip6tables: ",
	"iptables v1.",
	"ip6tables v1.",
	"iptables-restore: ",
	"ip6tables-restore: ",
	"RTNETLINK answers: ",
	"Cannot find device ",
	"Another app is currently holding the xtables lock",
	NULL
};

bool failures_may_be_output(const char *text)
{
	return strstr(text, "tables") || strstr(text, "RTNETLINK") ||
	       strstr(text, "Cannot find device");
}

static bool is_near(size_t earlier, size_t line)
{
	return earlier && line - earlier <= NEAR_LINES;
}

static void report(struct failures *failures, const char *command,
		   const struct sink *sink)
{
	struct waiting_failure *waiting = &failures->waiting;
	struct event event = { .kind = EVENT_TOOL_FAILURE,
			       .line = waiting->line,
			       .message = waiting->message,
			       .tool = tool_name(waiting->tool),
			       .command = command,
			       .output = waiting->output };

	if (waiting->line)
		sink->event(sink->context, &event);
	free(waiting->message);
	free(waiting->output);
	*waiting = (struct waiting_failure){ 0 };
}

void failures_advance(struct failures *failures, size_t line,
		      const struct sink *sink)
{
	if (failures->waiting.line && !is_near(failures->waiting.line, line))
		report(failures, NULL, sink);
}

void failures_end(struct failures *failures, const struct sink *sink)
{
	report(failures, NULL, sink);
	free(failures->output);
}

void failures_note_refusal(struct failures *failures, enum tool tool,
			   size_t line)
{
	failures->refusal_lines[tool] = line;
}

/* The start of a tool's error in the line, past the log's own prefix; or NULL. */
static const char *find_output(const char *text)
{
	const char *tag = strstr(text, WRAPPER_SUFFIX), *colon;

	for (size_t i = 0; error_starts[i]; i++) {
		const char *start = strstr(text, error_starts[i]);

		if (start && (start == text || start[-1] == ' '))
			return start;
	}
	/* logwrapper tags each line of output with the program's name. */
	if (!tag)
		return NULL;
	tag += strlen(WRAPPER_SUFFIX);
	colon = tag + strspn(tag, "( 0123456789)");
	return colon[0] == ':' && colon[1] == ' ' ? colon + 2 : NULL;
}

static bool is_refusals_end(struct failures *failures, enum tool tool,
			    size_t line, long status)
{
	size_t refusal = failures->refusal_lines[tool];

	if (status != 1 || !is_near(refusal, line))
		return false;
	failures->refusal_lines[tool] = 0;
	return !failures->output || failures->output_line < refusal;
}

static char *describe(enum tool tool, long status, bool has_output)
{
	char text[256];

	/* The wrapper's own status is 1, so only the tool's words prove that one. */
	if (status == 1 && !has_output)
		snprintf(
			text, sizeof(text),
			"the wrapper logged no refusal, so it allowed the call, and %s failed with status 1",
			tool_name(tool));
	else
		snprintf(
			text, sizeof(text),
			"the wrapper allowed the call, and %s failed with status %ld",
			tool_name(tool), status);
	return memory_copy(text);
}

static void end_call(struct failures *failures, enum tool tool, size_t line,
		     long status, const struct sink *sink)
{
	char *output = NULL;

	report(failures, NULL, sink);
	if (!status || is_refusals_end(failures, tool, line, status))
		return;
	if (is_near(failures->output_line, line)) {
		output = failures->output;
		failures->output = NULL;
	}
	failures->waiting = (struct waiting_failure){
		line, tool, describe(tool, status, output), output
	};
}

/* The command that follows a wrapper's name, with keys hidden; or NULL. */
static char *find_command(const char *line, enum tool tool, char end)
{
	char *name = memory_join(tool_name(tool), WRAPPER_SUFFIX, " ");
	const char *start = strstr(line, name);
	struct strings words = { 0 };
	char *message, *rest, *word, *text = NULL;

	rest = message = log_message(line, start ? start + strlen(name)
						 : strchr(line, '\0'));
	*strchrnul(message, end) = '\0';
	while ((word = strsep(&rest, " ")))
		if (*word)
			strings_add(&words, memory_copy(word));
	if (words.count)
		text = explain_command(
			tool_name(tool),
			&(struct command){ tool, words.count,
					   (const char *const *)words.items },
			NO_WORD, NULL);
	strings_free(&words);
	free(message);
	free(name);
	return text;
}

static void report_with_command(struct failures *failures, const char *line,
				char end, const struct sink *sink)
{
	char *command = find_command(line, failures->waiting.tool, end);

	if (command)
		report(failures, command, sink);
	free(command);
}

bool failures_read(struct failures *failures, const struct lines *lines,
		   const struct sink *sink)
{
	const char *text = lines->text, *output = find_output(text);
	const char *ended = strstr(text, WRAPPER_SUFFIX ENDED_BY "exit(");
	const char *exited = strstr(text, EXITED_WITH);
	enum tool tool;
	bool names_wrapper = program_mentioned(text, &tool);

	if (ended) {
		end_call(failures, tool, lines->number,
			 strtol(strchr(ended, '(') + 1, NULL, 10), sink);
	} else if (exited && names_wrapper) {
		/* init: "Service 'exec 7 (COMMAND)' (pid 9) exited with status 2" */
		end_call(failures, tool, lines->number,
			 strtol(exited + strlen(EXITED_WITH), NULL, 10), sink);
		if (failures->waiting.line)
			report_with_command(failures, text, ')', sink);
	} else if (output) {
		/* Of several lines, the first has the cause. */
		if (!failures->output ||
		    lines->number > failures->output_line + 2) {
			free(failures->output);
			failures->output = log_message(text, output);
		}
		failures->output_line = lines->number;
	} else if (names_wrapper && failures->waiting.line) {
		report_with_command(failures, text, '\0', sink);
	}
	return ended || (exited && names_wrapper);
}
