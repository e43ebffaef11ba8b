/* netutils-policy scan: the verdict of each call in scripts and logs. */
#include "cli/scan/scan.h"

#include <stdlib.h>
#include <string.h>

#include "cli/options.h"
#include "cli/scan/gap.h"
#include "cli/scan/suggest.h"
#include "cli/scan/text_file.h"
#include "cli/terminal.h"

struct scan {
	const struct options *options;
	const char *path;
	size_t answers[ANSWER_COUNT];
	size_t direct_calls;
	struct suggestions suggestions;
};

/* On Android, the wrappers are in one place, wherever the tool was. */
static const char *wrapper_folder(const char *tool)
{
	if (strncmp(tool, "/system/", 8) == 0 ||
	    strncmp(tool, "/vendor/", 8) == 0)
		return "/system/bin/";
	return "";
}

/* The call as it should be written, to free(); NULL if it is. */
static char *wrapper_call(const struct finding *finding)
{
	const struct call *call = finding->call;
	struct command command = call->command;
	struct strings words = { 0 };
	char *program, *text;

	if (!call->direct || !finding->first)
		return NULL;
	program = memory_join(wrapper_folder(call->direct),
			      tool_name(command.tool), WRAPPER_SUFFIX);
	for (size_t i = 0; i < command.count; i++)
		strings_add(&words, gap_fill(command.words[i], NULL));
	command.words = (const char *const *)words.items;
	text = explain_command(program, &command, NO_WORD, NULL);
	strings_free(&words);
	free(program);
	return text;
}

static void print_place(const struct scan *scan, size_t line)
{
	fputs(terminal_style(STYLE_STRONG), stdout);
	terminal_print(stdout, scan->path);
	printf(":%zu:%s ", line, terminal_style(STYLE_PLAIN));
}

static void print_detail(const char *label, const char *text)
{
	if (!text)
		return;
	printf("    %s", label);
	terminal_print(stdout, text);
	putchar('\n');
}

static void print_finding(const struct scan *scan,
			  const struct finding *finding, const char *instead)
{
	bool refused = finding->answer == ANSWER_REFUSED;

	if (instead) {
		print_place(scan, finding->call->line);
		terminal_say(STYLE_DOUBT, "direct call");
		printf(" of %s, which vendor code may not run\n",
		       tool_name(finding->call->command.tool));
		print_detail("use instead: ", instead);
	}
	print_place(scan, finding->line);
	explain_answer(finding->answer);
	fputs(": ", stdout);
	explain_print_command(&finding->command,
			      refused ? verdict_word(finding->verdict)
				      : NO_WORD);
	if (refused)
		print_detail("", explain_reason(&finding->command,
						finding->verdict));
	if (refused && finding->batch_line)
		printf("    this is line %zu of a batch, none of which would be applied\n",
		       finding->batch_line);
	print_detail("", finding->doubt);
	print_detail("note: ", finding->note);
}

static void write_finding(const struct scan *scan,
			  const struct finding *finding, const char *instead)
{
	struct json_object *record = explain_json(
		finding->answer, &finding->command, finding->verdict);

	/* It was read with stand-ins, which would mislead. */
	if (finding->open_fields)
		json_set(record, "request", NULL);
	if (finding->doubt)
		json_set(record, "reason", json_text(finding->doubt));
	json_set(record, "file", json_text(scan->path));
	json_set(record, "line", json_number(finding->line));
	json_set(record, "batch_line",
		 finding->batch_line ? json_number(finding->batch_line) : NULL);
	json_set(record, "caller", json_text(finding->caller));
	json_set(record, "direct", json_flag(finding->call->direct));
	json_set(record, "use_instead", json_text(instead));
	json_set(record, "note", json_text(finding->note));
	json_item(record);
}

static void take_finding(void *context, const struct finding *finding)
{
	struct scan *scan = context;
	const struct options *options = scan->options;
	char *instead = wrapper_call(finding);

	scan->answers[finding->answer]++;
	scan->direct_calls += instead != NULL;
	if (options->suggest && finding->answer == ANSWER_REFUSED)
		suggestions_add(&scan->suggestions, options->rules.files,
				scan->path, finding);
	if (options->json || !options->suggest)
		terminal_clear_progress();
	if (options->json)
		write_finding(scan, finding, instead);
	else if (!options->suggest)
		print_finding(scan, finding, instead);
	free(instead);
}

static void take_call(void *context, const struct call *call)
{
	struct scan *scan = context;

	finding_judge(call, scan->options->rules.files, scan->options->caller,
		      take_finding, scan);
}

static void print_summary(const struct scan *scan)
{
	const size_t *answers = scan->answers;
	size_t total = answers[ANSWER_ALLOWED] + answers[ANSWER_REFUSED] +
		       answers[ANSWER_UNKNOWN];

	if (scan->options->suggest) {
		suggestions_print(&scan->suggestions);
		fputs("# ", stdout);
	}
	printf("%zu command%s: %zu allowed, %zu refused", total,
	       terminal_plural(total), answers[ANSWER_ALLOWED],
	       answers[ANSWER_REFUSED]);
	if (answers[ANSWER_UNKNOWN])
		printf(", %zu cannot tell", answers[ANSWER_UNKNOWN]);
	if (scan->direct_calls)
		printf("; %zu direct call%s", scan->direct_calls,
		       terminal_plural(scan->direct_calls));
	putchar('\n');
}

static void write_summary(const struct scan *scan, size_t bad_files)
{
	struct json_object *summary = json_record();

	json_end_list();
	if (scan->options->suggest)
		suggestions_json(&scan->suggestions);
	json_set(summary, "allowed",
		 json_number(scan->answers[ANSWER_ALLOWED]));
	json_set(summary, "refused",
		 json_number(scan->answers[ANSWER_REFUSED]));
	json_set(summary, "unknown",
		 json_number(scan->answers[ANSWER_UNKNOWN]));
	json_set(summary, "direct", json_number(scan->direct_calls));
	json_set(summary, "bad_files", json_number(bad_files));
	json_member("summary", summary);
	json_end();
}

static bool scan_path(struct scan *scan, const char *path, enum file_kind kind)
{
	struct lines *lines = lines_open(path);

	if (!lines)
		return false;
	scan->path = lines->name;
	scan_file(lines, kind, take_call, scan);
	return lines_close(lines);
}

static enum status scan_all(const struct options *options)
{
	struct scan scan = { .options = options };
	enum file_kind kind = KIND_UNKNOWN;
	size_t bad_files = 0;

	if (options->as && !file_kind_find(options->as, &kind))
		return subcommand_misuse(&scan_subcommand,
					 "--as takes script, rc or log",
					 options->as);
	if (!options->operand_count)
		return subcommand_misuse(&scan_subcommand,
					 "name a file, or - for standard input",
					 NULL);
	if (options->json) {
		ruleset_begin_json(&options->rules);
		json_begin_list("findings");
	}
	for (size_t i = 0; i < options->operand_count; i++)
		bad_files += !scan_path(&scan, options->operands[i], kind);
	if (options->json)
		write_summary(&scan, bad_files);
	else
		print_summary(&scan);
	suggestions_free(&scan.suggestions);

	if (bad_files)
		return STATUS_ERROR;
	if (options->strict &&
	    (scan.answers[ANSWER_UNKNOWN] || scan.direct_calls))
		return STATUS_FAILED;
	return scan.answers[ANSWER_REFUSED] ? STATUS_FAILED : STATUS_OK;
}

static enum status run(int argc, char **argv)
{
	return options_run(&scan_subcommand,
			   TAKES_CALLER | TAKES_SUGGEST | TAKES_STRICT |
				   TAKES_AS,
			   argc, argv, scan_all);
}

const struct subcommand scan_subcommand = {
	.name = "scan",
	.arguments = "[OPTION]... FILE...",
	.summary = "Judge the commands in scripts, init files and logs",
	.help = "A FILE is a shell script, an init.*.rc file, or a logcat or syslog capture with\n"
		"refusal lines; - is standard input. Nothing is run.\n\n"
		"  --suggest      print the narrowest rules that would allow what is refused\n"
		"  --strict       also fail on \"cannot tell\" and on direct calls of the tools\n"
		"  --as KIND      read each file as a script, rc or log, instead of guessing\n" HELP_ADD
			HELP_CALLER HELP_JSON
		"\nExit status: 0 none refused, 1 some refused, 2 bad usage or a bad file.\n"
		"\nExamples:\n"
		"  " PROGRAM " scan vendor/bin/*.sh vendor/etc/init/*.rc\n"
		"  adb logcat -d | " PROGRAM
		" scan --suggest - >device.rules\n",
	.run = run,
};
