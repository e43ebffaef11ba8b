#include "companion/scan/report/report.h"

#include <stdlib.h>
#include <string.h>

#include "companion/scan/report/show.h"
#include "companion/scan/report/summary.h"
#include "companion/terminal.h"

static const struct strings no_domains;

bool report_begin(struct report *report, const struct options *options)
{
	*report = (struct report){
		.options = options,
		.files = options->rules.files,
		.suggestions.is_strict = ruleset_is_strict(&options->rules),
	};
	if (options->baseline &&
	    !baseline_read(&report->baseline, options->baseline))
		return false;
	if (options->json) {
		ruleset_begin_json(&options->rules);
		json_begin_list("findings");
	}
	return true;
}

/* Counts what would fail the scan. Takes over its record, and says if it is accepted. */
static bool is_accepted(struct report *report, struct json_object *record)
{
	bool accepted = baseline_has(&report->baseline, record);

	json_object_put(record);
	report->accepted += accepted;
	report->failing += !accepted;
	return accepted;
}

static bool finding_is_accepted(struct report *report,
				const struct finding *finding)
{
	const struct options *options = report->options;
	bool fails = finding->answer == ANSWER_REFUSED ||
		     (options->strict && (finding->answer == ANSWER_UNKNOWN ||
					  finding->call->direct));

	if (fails && options->baseline)
		return is_accepted(report, show_finding_json(&report->file,
							     finding, NULL));
	report->failing += fails;
	return false;
}

/* A finding without words is a place to look at, so it is never a repeat. */
static bool is_repeat(struct report *report, const struct finding *finding)
{
	static const char *const starts[ANSWER_COUNT] = {
		[ANSWER_ALLOWED] = "allowed: ",
		[ANSWER_REFUSED] = REPEAT_REFUSED,
		[ANSWER_UNKNOWN] = "cannot tell: ",
	};
	const struct command *command = &finding->command;
	bool has_caller = finding->answer == ANSWER_REFUSED && finding->caller;
	const struct repeat *repeat;
	char *words, *text;

	if (!report->of_folder || !command->count)
		return false;
	words = explain_command(tool_name(command->tool), command, NO_WORD,
				NULL);
	text = memory_format("%s%s%s%s%s", starts[finding->answer], words,
			     finding->call->direct ? " (a direct call)" : "",
			     has_caller ? ", for " : "",
			     has_caller ? finding->caller : "");
	repeat = repeats_add(&report->repeats, text, report->file.number);
	free(text);
	free(words);
	return repeat && repeat->count > 1;
}

static void print_finding(struct report *report, const struct finding *finding,
			  const char *add_on)
{
	const struct scanned_file *file = &report->file;

	if (is_repeat(report, finding)) {
		report->hidden_repeats++;
		return;
	}
	if (report->introduced != file->number) {
		if (report->callers && file->in_folder && file->kind != KIND_RC)
			show_domains(file, report->domains, report->is_by_name);
		if (finding->call->is_possible)
			show_what_it_can_send(file);
	}
	report->introduced = file->number;
	show_finding(file, finding, add_on);
	if (finding->answer == ANSWER_REFUSED && report->domains->count &&
	    (report->domains->count > 1 || file->kind == KIND_RC))
		place_print_detail("caller: ", finding->caller);
}

static void suggest(struct report *report, const struct finding *finding,
		    add_on_set add_ons)
{
	struct suggestions *suggestions = &report->suggestions;

	suggestions->needs_callers = report->callers;
	suggestions_add(suggestions, report->files, report->file.path, finding,
			add_ons, report->is_by_name);
}

static void write_finding(const struct report *report,
			  const struct finding *finding, const char *add_on,
			  bool accepted)
{
	struct json_object *record =
		show_finding_json(&report->file, finding, add_on);

	json_set(record, "accepted", json_flag(accepted));
	terminal_clear_progress();
	json_item(record);
}

static void take_finding(void *context, const struct finding *finding)
{
	struct report *report = context;
	const struct options *options = report->options;
	bool refused = finding->answer == ANSWER_REFUSED;
	bool accepted = finding_is_accepted(report, finding);
	bool is_direct = finding->call->direct && finding->first &&
			 report->is_for_first_domain;
	struct add_on_use use = { 0 };
	const char *add_on;
	size_t commands;

	/* The add-ons are for the default rules, and for every caller. */
	if (refused && !report->suggestions.is_strict)
		add_ons_try(&use, finding);
	add_on = add_ons_best(&use, ALL_ADD_ONS, &commands);
	add_ons_add(&report->add_ons, &use);
	report->answers[finding->answer]++;
	report->direct_calls += is_direct;
	programs_add(&report->programs, &report->file, finding, is_direct,
		     report->domains, &use);
	if (options->suggest && refused && !accepted)
		suggest(report, finding, add_ons_used(&use));
	if (options->json)
		write_finding(report, finding, add_on, accepted);
	else if (!options->suggest && !accepted)
		print_finding(report, finding, add_on);
}

static struct unit *unit_of_call(const struct report *report,
				 const struct call *call)
{
	const struct scanned_file *file = &report->file;
	struct unit *unit = NULL;

	if (report->callers && file->in_folder)
		unit = callers_find(report->callers, file->path,
				    file->kind == KIND_RC ? call->line : 0);
	return unit;
}

static void take_call(void *context, const struct call *call)
{
	struct report *report = context;
	struct unit *unit = unit_of_call(report, call);
	const struct strings *domains =
		unit ? callers_of(report->callers, unit) : &no_domains;
	/* A call without words has the same answer for all. */
	size_t count =
		call->command.count || domains->count == 1 ? domains->count : 0;

	report->domains = domains;
	report->is_by_name = unit && domains->count && unit->is_by_name;
	report->is_for_first_domain = true;
	if (!count)
		finding_judge(call, report->files, report->options->caller,
			      take_finding, report);
	for (size_t i = 0; i < count; i++) {
		finding_judge(call, report->files, domains->items[i],
			      take_finding, report);
		report->is_for_first_domain = false;
	}
}

static bool event_fails(const struct report *report, const struct event *event)
{
	if (event->kind == EVENT_PLATFORM_JUMP)
		return report->options->strict || !event->is_harmless;
	return event->kind == EVENT_DENIAL && report->options->strict &&
	       !event->is_harmless;
}

/* False if the baseline has it. */
static bool add_event(struct report *report, const struct scanned_file *file,
		      const struct event *event)
{
	const struct options *options = report->options;
	bool accepted = event_fails(report, event) &&
			is_accepted(report, events_record(file, event));

	report->direct_calls += event->is_direct;
	if (options->json || options->suggest || accepted)
		events_keep(&report->events, file, event, accepted);
	else
		events_print(&report->events, file, event);
	return !accepted;
}

static void take_event(void *context, const struct event *event)
{
	struct report *report = context;

	add_event(report, &report->file, event);
}

struct sink report_sink(struct report *report)
{
	return (struct sink){ take_call, take_event, report };
}

/* A vendor's commands for that chain then get the rules that they will need. */
void report_jump(void *context, const struct scanned_file *file,
		 const struct event *event)
{
	struct report *report = context;

	if (add_event(report, file, event) && report->options->suggest)
		suggestions_add_line(&report->suggestions, &report->files,
				     file->path, event);
}

enum status report_end(struct report *report)
{
	suggestions_finish(&report->suggestions, report->files,
			   &report->add_ons);
	terminal_clear_progress();
	if (report->options->json)
		summary_json(report);
	else
		summary_print(report);
	while (report->files != report->options->rules.files) {
		struct rule_file *drafted = report->files;

		report->files = drafted->next;
		rule_file_free(drafted);
	}
	suggestions_free(&report->suggestions);
	events_free(&report->events);
	programs_free(&report->programs);
	repeats_free(&report->repeats);
	baseline_free(&report->baseline);
	if (report->bad_files)
		return STATUS_ERROR;
	return report->failing ? STATUS_FAILED : STATUS_OK;
}
