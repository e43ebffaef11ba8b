#include "companion/scan/report/summary.h"

#include <string.h>

#include "companion/terminal.h"

static void print_repeats(const struct report *report)
{
	if (!report->hidden_repeats)
		return;
	printf("\nEach command is shown once; %zu repeat%s left out.\n",
	       report->hidden_repeats,
	       report->hidden_repeats == 1 ? " is" : "s are");
	for (size_t i = 0; i < report->repeats.count; i++) {
		const struct repeat *repeat = report->repeats.items[i];

		if (repeat->count < 2 || strncmp(repeat->text, REPEAT_REFUSED,
						 strlen(REPEAT_REFUSED)) != 0)
			continue;
		printf("%zu times in %zu file%s, %s\n", repeat->count,
		       repeat->files, terminal_plural(repeat->files),
		       repeat->text);
	}
}

static void print_count(const char *start, size_t count, const char *noun)
{
	if (count)
		printf("%s%zu %s%s", start, count, noun,
		       terminal_plural(count));
}

static void print_files(const struct report *report, const char *start)
{
	if (report->programs.count && !report->callers &&
	    !report->options->caller)
		printf("%sNo vendor SELinux policy was found, so scan cannot tell which domain runs a program.\n",
		       start);
	printf("%s%zu file%s read, %zu passed over", start, report->files_read,
	       terminal_plural(report->files_read), report->files_passed_over);
	if (report->platform_files)
		printf("; of those read, the platform's %zu only for jumps into vendor chains",
		       report->platform_files);
	putchar('\n');
}

static void print_add_on(const struct report *report)
{
	size_t commands;
	const char *add_on =
		add_ons_best(&report->add_ons, ALL_ADD_ONS, &commands);

	if (add_on && commands > 1)
		printf("%s allows %zu of the refused commands\n", add_on,
		       commands);
}

static void print_totals(const struct report *report, const char *start)
{
	const size_t *answers = report->answers;
	size_t total = answers[ANSWER_ALLOWED] + answers[ANSWER_REFUSED] +
		       answers[ANSWER_UNKNOWN];

	if (report->of_folder)
		print_files(report, start);
	printf("%s%zu command%s: %zu allowed, %zu refused", start, total,
	       terminal_plural(total), answers[ANSWER_ALLOWED],
	       answers[ANSWER_REFUSED]);
	if (answers[ANSWER_UNKNOWN])
		printf(", %zu cannot tell", answers[ANSWER_UNKNOWN]);
	print_count("; ", report->direct_calls, "direct call");
	print_count("; ", report->events.denials, "denial");
	print_count("; ", report->events.tool_failures, "tool failure");
	print_count("; ", report->events.platform_jumps, "platform jump");
	putchar('\n');
	if (report->options->baseline)
		printf("%s%zu new, %zu accepted by the baseline\n", start,
		       report->failing, report->accepted);
	/* A redirected draft must not pass for a whole one. */
	if (report->bad_files && report->options->suggest)
		printf("%sThis is incomplete: %zu file%s could not be read.\n",
		       start, report->bad_files,
		       terminal_plural(report->bad_files));
}

void summary_print(const struct report *report)
{
	if (report->options->suggest) {
		suggestions_print(&report->suggestions);
		programs_print_unread(&report->programs);
		print_totals(report, "# ");
		return;
	}
	print_repeats(report);
	events_print_repeats(&report->events);
	if (report->of_folder)
		programs_print(&report->programs);
	else
		print_add_on(report);
	print_totals(report, "");
}

void summary_json(struct report *report)
{
	struct json_object *summary = json_record();

	json_end_list();
	if (report->options->suggest)
		suggestions_json(&report->suggestions);
	events_json(&report->events);
	programs_json(&report->programs);
	json_set(summary, "allowed",
		 json_number(report->answers[ANSWER_ALLOWED]));
	json_set(summary, "refused",
		 json_number(report->answers[ANSWER_REFUSED]));
	json_set(summary, "unknown",
		 json_number(report->answers[ANSWER_UNKNOWN]));
	json_set(summary, "direct", json_number(report->direct_calls));
	json_set(summary, "bad_files", json_number(report->bad_files));
	json_set(summary, "denials", json_number(report->events.denials));
	json_set(summary, "tool_failures",
		 json_number(report->events.tool_failures));
	json_set(summary, "files_read", json_number(report->files_read));
	json_set(summary, "files_passed_over",
		 json_number(report->files_passed_over));
	json_set(summary, "platform_files",
		 json_number(report->platform_files));
	json_set(summary, "platform_jumps",
		 json_number(report->events.platform_jumps));
	json_set(summary, "failing", json_number(report->failing));
	json_set(summary, "accepted", json_number(report->accepted));
	json_member("summary", summary);
	json_end();
}
