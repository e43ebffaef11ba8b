#include "companion/scan/report/report.h"

#include <stdlib.h>
#include <string.h>

#include "companion/scan/report/show.h"
#include "companion/terminal.h"

#define REFUSED "refused: "

void report_begin(struct report *report, const struct options *options)
{
	*report = (struct report){ .options = options };
	if (options->json) {
		ruleset_begin_json(&options->rules);
		json_begin_list("findings");
	}
}

/* A finding without words is a place to look at, so it is never a repeat. */
static bool is_repeat(struct report *report, const struct finding *finding)
{
	static const char *const starts[ANSWER_COUNT] = {
		[ANSWER_ALLOWED] = "allowed: ",
		[ANSWER_REFUSED] = REFUSED,
		[ANSWER_UNKNOWN] = "cannot tell: ",
	};
	const struct command *command = &finding->command;
	const struct repeat *repeat;
	char *words, *text;

	if (!report->of_folder || !command->count)
		return false;
	words = explain_command(tool_name(command->tool), command, NO_WORD,
				NULL);
	text = memory_join(starts[finding->answer], words,
			   finding->call->direct ? " (a direct call)" : "");
	repeat = repeats_add(&report->repeats, text, report->file.number);
	free(text);
	free(words);
	return repeat && repeat->count > 1;
}

static void say_what_it_can_send(const struct scanned_file *file)
{
	terminal_clear_progress();
	fputs(terminal_style(STYLE_FAINT), stdout);
	terminal_print(stdout, file->path);
	printf(": the program can send these commands; whether it does is not known%s\n",
	       terminal_style(STYLE_PLAIN));
}

static void print_finding(struct report *report, const struct finding *finding,
			  const char *add_on)
{
	if (is_repeat(report, finding)) {
		report->hidden_repeats++;
		return;
	}
	if (finding->call->is_possible &&
	    report->introduced != report->file.number)
		say_what_it_can_send(&report->file);
	report->introduced = report->file.number;
	show_finding(&report->file, finding, add_on);
}

static void take_finding(void *context, const struct finding *finding)
{
	struct report *report = context;
	const struct options *options = report->options;
	bool refused = finding->answer == ANSWER_REFUSED;
	add_on_set add_ons = refused ? add_ons_allowing(finding) : 0;
	const char *add_on = add_ons_smallest(add_ons);

	report->answers[finding->answer]++;
	report->direct_calls += finding->call->direct && finding->first;
	programs_add(&report->programs, &report->file, finding, add_ons);
	if (options->suggest && refused)
		suggestions_add(&report->suggestions, options->rules.files,
				report->file.path, finding, add_on);
	if (options->json)
		show_finding_json(&report->file, finding, add_on);
	else if (!options->suggest)
		print_finding(report, finding, add_on);
}

static void take_call(void *context, const struct call *call)
{
	struct report *report = context;

	finding_judge(call, report->options->rules.files,
		      report->options->caller, take_finding, report);
}

static void take_event(void *context, const struct event *event)
{
	struct report *report = context;

	report->direct_calls += event->is_direct;
	if (report->options->json || report->options->suggest)
		events_keep(&report->events, &report->file, event);
	else
		events_print(&report->events, &report->file, event);
}

struct sink report_sink(struct report *report)
{
	return (struct sink){ take_call, take_event, report };
}

static void print_repeats(const struct report *report)
{
	if (!report->hidden_repeats)
		return;
	printf("\nEach command is shown once; %zu repeat%s left out.\n",
	       report->hidden_repeats,
	       report->hidden_repeats == 1 ? " is" : "s are");
	for (size_t i = 0; i < report->repeats.count; i++) {
		const struct repeat *repeat = report->repeats.items[i];

		if (repeat->count < 2 ||
		    strncmp(repeat->text, REFUSED, strlen(REFUSED)) != 0)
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

static void print_totals(const struct report *report, const char *start)
{
	const size_t *answers = report->answers;
	size_t total = answers[ANSWER_ALLOWED] + answers[ANSWER_REFUSED] +
		       answers[ANSWER_UNKNOWN];

	if (report->of_folder)
		printf("%s%zu file%s read, %zu passed over\n", start,
		       report->files_read, terminal_plural(report->files_read),
		       report->files_passed_over);
	printf("%s%zu command%s: %zu allowed, %zu refused", start, total,
	       terminal_plural(total), answers[ANSWER_ALLOWED],
	       answers[ANSWER_REFUSED]);
	if (answers[ANSWER_UNKNOWN])
		printf(", %zu cannot tell", answers[ANSWER_UNKNOWN]);
	print_count("; ", report->direct_calls, "direct call");
	print_count("; ", report->events.denials, "denial");
	print_count("; ", report->events.tool_failures, "tool failure");
	putchar('\n');
}

static void print_summary(const struct report *report)
{
	if (report->options->suggest) {
		suggestions_print(&report->suggestions);
		print_totals(report, "# ");
		return;
	}
	print_repeats(report);
	events_print_repeats(&report->events);
	if (report->of_folder)
		programs_print(&report->programs);
	print_totals(report, "");
}

static void write_summary(struct report *report)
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
	json_member("summary", summary);
	json_end();
}

static enum status status_of(const struct report *report)
{
	if (report->bad_files)
		return STATUS_ERROR;
	if (report->options->strict &&
	    (report->answers[ANSWER_UNKNOWN] || report->direct_calls ||
	     report->events.harmful_denials))
		return STATUS_FAILED;
	return report->answers[ANSWER_REFUSED] ? STATUS_FAILED : STATUS_OK;
}

enum status report_end(struct report *report)
{
	suggestions_finish(&report->suggestions, report->options->rules.files);
	terminal_clear_progress();
	if (report->options->json)
		write_summary(report);
	else
		print_summary(report);
	suggestions_free(&report->suggestions);
	events_free(&report->events);
	programs_free(&report->programs);
	repeats_free(&report->repeats);
	return status_of(report);
}
