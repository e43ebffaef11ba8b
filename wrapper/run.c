#include "wrapper/run.h"

#include "load/config.h"
#include "load/drop_ins.h"
#include "load/modes.h"
#include "load/read.h"
#include "policy/batch/batch.h"
#include "policy/refusal/refusal.h"
#include "wrapper/domain.h"
#include "wrapper/input.h"
#include "wrapper/log.h"
#include "wrapper/netd_client.h"
#include "wrapper/process.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

/*
 * conform knows a permissive build by its text. So the preprocessor leaves these out of
 * the other builds, where an optimiser may not have run.
 */
#if CONFIG_PERMISSIVE
#define PERMISSIVE_NOTE REFUSAL_PERMISSIVE
#else
#define PERMISSIVE_NOTE ""
#endif

#if CONFIG_TRACE
#define TRACE_START REFUSAL_TRACE_START
#else
#define TRACE_START ""
#endif

struct call {
	struct command command;
	struct rule_file *rules;
	struct domain self;
	struct domain caller;
	char ignored[256]; /* the first drop-in that was left out, and why */
};

/* Static, so that a call pays only for the pages that it uses. */
static struct verdict verdict;
static struct batch batch;
static char line_bytes[REFUSAL_MAX_BYTES];

static int misnamed(const char *name)
{
	struct text line = text_in(line_bytes, sizeof(line_bytes));

	text_add(&line, "cannot run as ");
	text_add_word(&line, name, 256);
	text_add(&line,
		 "; call one of these symlinks with the tool's own arguments:");
	for (enum tool tool = 0; tool < TOOL_COUNT; tool++) {
		text_add(&line, " ");
		text_add(&line, tool_name(tool));
		text_add(&line, WRAPPER_SUFFIX);
	}
	log_error(line_bytes);
	return 1;
}

static struct text start_line(const char *start, const struct command *command)
{
	struct text line = text_in(line_bytes, sizeof(line_bytes));

	text_add(&line, start);
	refusal_add_command(&line, command);
	text_add(&line, " # ");
	return line;
}

static struct text start_refusal(const struct command *command)
{
	return start_line(REFUSAL_START, command);
}

/* `number` is that of a batch's line, or 0. */
static void add_line_number(struct text *line, size_t number)
{
	if (!number)
		return;
	text_add(line, "line ");
	text_add_number(line, number);
	text_add(line, ": ");
}

/* The line is cut, if it must be, to leave room for the caller. */
static void end_line(const struct call *call, struct text *line)
{
	const size_t room = sizeof(call->caller.type) + sizeof(" (caller )");

	if (call->ignored[0]) {
		text_add(line, "; ");
		text_add(line, call->ignored);
	}
	if (call->caller.state == DOMAIN_UNREADABLE) {
		text_add(line, "; cannot tell the caller's SELinux domain: ");
		text_add(line, strerror(call->caller.error));
	}
	if (domain_type(&call->caller)) {
		if (line->length > line->size - room)
			line->length = line->size - room;
		line->cut = false;
		text_add(line, " (caller ");
		text_add(line, call->caller.type);
		text_add(line, ")");
	}
}

static int end_refusal(const struct call *call, struct text *line)
{
	end_line(call, line);
	log_error(line->bytes);
	return 1;
}

static int refuse(const struct call *call, const struct command *command,
		  size_t number)
{
	struct text line = start_refusal(command);

	add_line_number(&line, number);
	refusal_add_reason(&line, command, &verdict);
	return end_refusal(call, &line);
}

static bool may_run(void)
{
	return verdict.outcome == OUTCOME_ALLOWED ||
	       (CONFIG_PERMISSIVE && verdict_is_allowable(&verdict));
}

static void add_trace(struct text *line)
{
	text_add(line, "rule ");
	text_add_word(line, verdict.rule->name, 64);
	text_add(line, ", uid ");
	text_add_number(line, getuid());
	text_add(line, ", parent pid ");
	text_add_number(line, (uint64_t)getppid());
}

/* For the builds that log a command which may run. Nothing goes to stderr. */
static void log_run(const struct call *call, const struct command *command,
		    size_t number)
{
	bool allowed = verdict.outcome == OUTCOME_ALLOWED;
	bool is_traced = CONFIG_TRACE && allowed;
	bool is_let_through = CONFIG_PERMISSIVE && !allowed;
	struct text line;

	if (!is_traced && !is_let_through)
		return;
	line = start_line(is_traced ? TRACE_START : REFUSAL_START, command);
	add_line_number(&line, number);
	if (is_traced) {
		add_trace(&line);
	} else {
		text_add(&line, PERMISSIVE_NOTE);
		refusal_add_reason(&line, command, &verdict);
	}
	end_line(call, &line);
	log_quietly(line.bytes);
}

static int refuse_domain(struct call *call)
{
	struct text line = start_refusal(&call->command);

	domain_previous(&call->caller);
	domain_add_reason(&line, &call->self, &call->caller, config_domains);
	return end_refusal(call, &line);
}

/* Not on stderr, where a caller would take it for a failure. */
static void note_ignored(void *context, const char *path,
			 const struct rule_error *error)
{
	struct call *call = context;
	struct text line = text_in(line_bytes, sizeof(line_bytes));

	text_add(&line, "ignored drop-in ");
	rule_error_describe(&line, path, error);
	log_quietly(line_bytes);
	if (!call->ignored[0]) {
		line = text_in(call->ignored, sizeof(call->ignored));
		text_add_printable(&line, line_bytes);
	}
}

static int refuse_input(const struct call *call, const struct input *input,
			int error)
{
	struct text line = start_refusal(&call->command);

	text_add(&line, "cannot keep a copy of standard input: ");
	text_add(&line, strerror(error));
	if (input->withheld)
		text_add(
			&line,
			"; use a pipe, or let the wrapper's SELinux domain read the file's type");
	else if (error == EACCES)
		text_add(
			&line,
			"; batches need the SELinux rules that come with the wrapper");
	return end_refusal(call, &line);
}

/* Stops at the first line that may not run. */
static bool batch_may_run(const struct call *call, const struct input *input)
{
	const char *caller = domain_type(&call->caller);

	batch_open(&batch, &call->command, input->bytes, input->size);
	while (batch_check(&batch, &verdict, call->rules, caller) !=
	       OUTCOME_ALLOWED)
		if (!may_run())
			return false;
	return true;
}

/* This is a second pass, since no line of a refused batch may be logged as run. */
static void log_batch(const struct call *call, const struct input *input)
{
	const char *caller = domain_type(&call->caller);

	batch_open(&batch, &call->command, input->bytes, input->size);
	while (batch_next(&batch, &verdict, call->rules, caller))
		log_run(call, &batch.command, batch.line);
}

static int judge_batch(struct call *call)
{
	struct input input;
	int error = input_seal(&input, BATCH_MAX_BYTES);
	bool runs;

	/* Input past the limit goes on, for batch_check() to refuse. */
	if (error)
		return refuse_input(call, &input, error);
	runs = batch_may_run(call, &input);
	if (runs && (CONFIG_PERMISSIVE || CONFIG_TRACE))
		log_batch(call, &input);
	input_release(&input);
	return runs ? 0 : refuse(call, &batch.command, batch.line);
}

/* Returns 0 if the command may run, else the status of its refusal. */
static int judge(struct call *call)
{
	const struct command *command = &call->command;

	domain_current(&call->self);
	if (!domain_accepted(&call->self, config_domains))
		return refuse_domain(call);

	/* A caller and drop-ins only add, so most calls need neither. */
	if (!CONFIG_TRACE && verdict_decide(&verdict, call->rules, command,
					    NULL) == OUTCOME_ALLOWED)
		return 0;
	if (call->self.state != DOMAIN_OFF)
		domain_previous(&call->caller);
	drop_ins_load(&call->rules, config_dropindir, note_ignored, call);
	if (verdict_decide(&verdict, call->rules, command,
			   domain_type(&call->caller)) == OUTCOME_BATCH)
		return judge_batch(call);
	if (!may_run())
		return refuse(call, command, 0);
	log_run(call, command, 0);
	return 0;
}

static int exec_tool(enum tool tool, const char **argv)
{
	char bytes[512];
	struct text path = text_in(bytes, sizeof(bytes));

	if (tool == TOOL_NDC) {
		text_add(&path, config_ndc);
	} else {
		text_add(&path, config_tooldir);
		text_add(&path, "/");
		text_add(&path, tool_name(tool));
	}
	/* ip and iptables both read their own name as part of the command. */
	argv[0] = tool_name(tool);
	log_failure("cannot run", path.bytes,
		    path.cut ? ENAMETOOLONG : process_exec(path.bytes, argv));
	return 1;
}

int wrapper_run(int argc, const char **argv)
{
	struct call call = { .rules = builtin_rules };
	int status;

	if (argc < 1 || !tool_find(argv[0], WRAPPER_SUFFIX, &call.command.tool))
		return misnamed(argc < 1 ? "" : argv[0]);
	call.command.count = (size_t)argc - 1;
	call.command.words = argv + 1;
	status = judge(&call);
	if (status != 0)
		return status;
	if (call.command.tool == TOOL_NDC && !config_ndc[0])
		return netd_forward(config_netd_socket, &call.command);
	return exec_tool(call.command.tool, argv);
}
