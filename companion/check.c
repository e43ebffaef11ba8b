/* netutils-policy check: one command's verdict, explained. It runs nothing. */
#include "companion/check.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/encoding.h"
#include "companion/explain.h"
#include "companion/options.h"
#include "companion/terminal.h"
#include "policy/batch/batch.h"

#define LABEL_WIDTH 11

static struct verdict verdict;

static enum answer answer_of(const struct verdict *of)
{
	return of->outcome == OUTCOME_ALLOWED ? ANSWER_ALLOWED : ANSWER_REFUSED;
}

static void print_label(const char *label)
{
	printf("  %-*s", LABEL_WIDTH - 2, label);
}

/* `column` is where the line stands. */
static void print_headline(const struct command *command, size_t column)
{
	bool refused = verdict.outcome == OUTCOME_REFUSED;
	struct span span;

	column += explain_answer(answer_of(&verdict)) + 2;
	fputs(": ", stdout);
	span = explain_print_command(command, refused ? nearest_word(&verdict)
						      : NO_WORD);
	if (!span.width)
		return;
	printf("%*s%s", (int)(column + span.start), "",
	       terminal_style(STYLE_BAD));
	for (size_t i = 0; i < span.width; i++)
		putchar('^');
	printf("%s\n", terminal_style(STYLE_PLAIN));
}

static void print_details(const struct command *command)
{
	bool refused = verdict.outcome == OUTCOME_REFUSED;
	const struct rule *rule = nearest_find(&verdict).rule;

	if (refused) {
		print_label("reason:");
		puts(explain_reason(command, &verdict));
	}
	if (verdict.request.fault)
		return;
	print_label("read as:");
	explain_print_request(command, &verdict.request, LABEL_WIDTH);
	if (!rule)
		return;
	print_label(refused ? "nearest:" : "rule:");
	explain_print_rule(&verdict, rule);
	putchar('\n');
	ruleset_print_conditions(rule, LABEL_WIDTH);
}

/* Reads one byte past the limit, which is enough to be refused for it. */
static bool read_batch(struct buffer *input)
{
	char piece[1 << 16];
	size_t size;

	if (isatty(STDIN_FILENO))
		terminal_error(NULL, "type the batch, then Ctrl-D");
	buffer_add(input, "");
	while (input->length <= BATCH_MAX_BYTES &&
	       (size = fread(piece, 1, sizeof(piece), stdin)) > 0)
		buffer_add_bytes(input, piece, size);
	if (ferror(stdin))
		terminal_error("standard input", strerror(errno));
	return !ferror(stdin);
}

/* The tools decode nothing, so neither does check; it names the likely cause. */
static void warn_of_encoding(const struct buffer *input)
{
	struct decoder decoder;

	if (decoder_start(&decoder, input->bytes, input->length) > 0 ||
	    decoder.encoding != ENCODING_BYTES)
		terminal_error(
			"standard input",
			"is UTF-16 or has a byte-order mark, which the tool cannot read; save it as plain UTF-8");
	else if (memchr(input->bytes, '\r', input->length))
		terminal_error(
			"standard input",
			"has carriage returns, which the tool may take for part of a word; save it with LF line ends");
}

static void report_line(const struct batch *batch, bool json)
{
	if (json) {
		struct json_object *record = explain_json(
			answer_of(&verdict), &batch->command, &verdict);

		json_set(record, "batch_line", json_number(batch->line));
		json_item(record);
		return;
	}
	print_headline(&batch->command,
		       (size_t)printf("line %zu: ", batch->line));
	print_details(&batch->command);
}

static void report_batch(const struct command *call, size_t count,
			 size_t refused, bool json)
{
	enum answer answer = refused ? ANSWER_REFUSED : ANSWER_ALLOWED;

	if (json) {
		json_end_list();
		json_members(explain_json(answer, call, NULL));
		json_end();
		return;
	}
	explain_answer(answer);
	fputs(": ", stdout);
	explain_print_command(call, NO_WORD);
	print_label("batch:");
	printf("%zu command%s", count, terminal_plural(count));
	if (refused)
		printf(", %zu refused, so none would be applied", refused);
	putchar('\n');
}

static enum status check_batch(const struct options *options,
			       const struct command *call)
{
	static struct batch batch;
	struct buffer input = { 0 };
	size_t count = 0, refused = 0;

	if (!read_batch(&input)) {
		free(input.bytes);
		return STATUS_ERROR;
	}
	if (options->json) {
		ruleset_begin_json(&options->rules);
		json_begin_list("batch");
	}
	batch_open(&batch, call, input.bytes, input.length);
	for (; batch_next(&batch, &verdict, options->rules.files,
			  options->caller);
	     count++) {
		refused += verdict.outcome != OUTCOME_ALLOWED;
		report_line(&batch, options->json);
	}
	report_batch(call, count, refused, options->json);
	if (refused)
		warn_of_encoding(&input);
	free(input.bytes);
	return refused ? STATUS_FAILED : STATUS_OK;
}

static enum status misuse_of_tool(const char *word)
{
	if (strchr(word, ' '))
		return subcommand_misuse(
			&check_subcommand,
			"give the command as separate words, without quotes around it",
			NULL);
	return subcommand_misuse(
		&check_subcommand,
		"not a wrapped tool: ip, iptables, ip6tables, iptables-restore, ip6tables-restore, tc or ndc",
		word);
}

static enum status check(const struct options *options)
{
	struct command command;
	const char *program = options->operands[0];

	if (!program)
		return subcommand_misuse(&check_subcommand,
					 "name a command to check", NULL);
	if (!tool_find(program, "", &command.tool) &&
	    !tool_find(program, WRAPPER_SUFFIX, &command.tool))
		return misuse_of_tool(program);
	command.words = (const char *const *)options->operands + 1;
	command.count = options->operand_count - 1;

	if (verdict_decide(&verdict, options->rules.files, &command,
			   options->caller) == OUTCOME_BATCH)
		return check_batch(options, &command);
	if (options->json) {
		ruleset_begin_json(&options->rules);
		json_member("batch", NULL);
		json_members(
			explain_json(answer_of(&verdict), &command, &verdict));
		json_end();
	} else {
		print_headline(&command, 0);
		print_details(&command);
	}
	return verdict.outcome == OUTCOME_ALLOWED ? STATUS_OK : STATUS_FAILED;
}

static enum status run(int argc, char **argv)
{
	return options_run(&check_subcommand, TAKES_CALLER | TAKES_COMMAND,
			   argc, argv, check);
}

const struct subcommand check_subcommand = {
	.name = "check",
	.arguments = "[OPTION]... -- TOOL WORD...",
	.summary = "Say whether the wrapper allows a command, and why",
	.help = "TOOL is the tool's name or its wrapper's. A batch is read from standard input.\n"
		"Nothing is run.\n\n" HELP_ADD HELP_CALLER HELP_JSON
		"\nExit status: 0 allowed, 1 refused, 2 bad usage or a bad rule file.\n"
		"\nExamples:\n"
		"  " PROGRAM
		" check -- ip addr add 192.0.2.1/32 dev rmnet_data0\n"
		"  " PROGRAM
		" check -- iptables-restore -w --noflush <vendor.fw\n",
	.run = run,
};
