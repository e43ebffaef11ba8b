#include "companion/scan/jumps.h"

#include <stdlib.h>
#include <string.h>

#include "companion/reach/platform.h"
#include "companion/scan/calls/finding.h"
#include "companion/scan/calls/program.h"
#include "companion/scan/suggest/value_pattern.h"
#include "policy/rules/names.h"

/* Each is compared with all the others. */
#define MAX_JUMPS 1000

struct jump {
	char *path;
	size_t line;
	uint64_t offset;
	char *from, *to;
	bool is_conditional;
	bool is_reported, sees_all;
};

static bool is_vendor_chain(const struct jumps *jumps, const char *name)
{
	return names_match(jumps->files, SET_CHAIN, name) == MATCH_YES;
}

/* What a command says of a rule. The grammar would stop at a platform's own extension. */
struct seen {
	const char *from, *to;
	bool is_conditional, is_tied;
};

static bool is(const char *word, const char *names)
{
	return program_name_is_among(names, word);
}

static struct seen read_words(const struct jumps *jumps,
			      const struct command *command)
{
	struct seen seen = { 0 };

	for (size_t i = 0; i + 1 < command->count; i++) {
		const char *word = command->words[i],
			   *next = command->words[i + 1];

		if (is(word, " -A -I --append --insert "))
			seen.from = next;
		else if (is(word, " -j -g --jump --goto "))
			seen.to = next;
		else if (*word == '-' && strcmp(next, "comment") != 0 &&
			 !is(word, " -w --wait -t --table --comment "))
			seen.is_conditional = true;
		if (is(word, " -i -o --in-interface --out-interface ") &&
		    (!i || strcmp(command->words[i - 1], "!") != 0))
			seen.is_tied |= platform_names_vendor_interfaces(
				jumps->files, next);
	}
	return seen;
}

static bool is_known(const struct jumps *jumps, const struct seen *seen)
{
	for (size_t i = 0; i < jumps->count; i++)
		if (!strcmp(jumps->items[i].from, seen->from) &&
		    !strcmp(jumps->items[i].to, seen->to) &&
		    jumps->items[i].is_conditional == seen->is_conditional)
			return true;
	return false;
}

static void take_finding(void *context, const struct finding *finding)
{
	struct jumps *jumps = context;
	struct seen seen = read_words(jumps, &finding->command);

	if (!seen.from || !seen.to || seen.is_tied ||
	    !is_vendor_chain(jumps, seen.to) || is_known(jumps, &seen))
		return;
	jumps->overflowed |= jumps->count == MAX_JUMPS;
	if (jumps->overflowed)
		return;
	*APPEND(jumps->items, jumps->count) = (struct jump){
		.path = memory_copy(jumps->file.path),
		.line = finding->line,
		.offset = finding->call->offset,
		.from = memory_copy(seen.from),
		.to = memory_copy(seen.to),
		.is_conditional = seen.is_conditional,
	};
}

static void take_call(void *context, const struct call *call)
{
	/* The platform need not give these, and the wrapper reads no batch without. */
	static const char *const batch_words[] = { "-w", "--noflush" };
	struct jumps *jumps = context;
	struct call own = *call;

	if (call->command.tool == TOOL_IPTABLES_RESTORE ||
	    call->command.tool == TOOL_IP6TABLES_RESTORE) {
		own.command.words = batch_words;
		own.command.count = 2;
		own.doubt = NULL;
	}
	finding_judge(&own, jumps->files, NULL, take_finding, jumps);
}

static void ignore_event(void *context, const struct event *event)
{
	(void)context;
	(void)event;
}

struct sink jumps_sink(struct jumps *jumps)
{
	return (struct sink){ take_call, ignore_event, jumps };
}

static const struct jump *way_into(const struct jumps *jumps, const char *chain)
{
	for (size_t i = 0; i < jumps->count; i++)
		if (jumps->items[i].is_reported &&
		    !strcmp(jumps->items[i].to, chain))
			return &jumps->items[i];
	return NULL;
}

/* The default rules let a vendor send all traffic there by itself. */
static bool is_open_to_vendors(const struct jumps *jumps, const char *chain)
{
	static struct verdict verdict;
	const char *const words[] = { "-w", "-A", "INPUT", "-j", chain };
	struct command hook = { TOOL_IPTABLES, sizeof(words) / sizeof(*words),
				words };

	return verdict_decide(&verdict, jumps->files, &hook, NULL) ==
	       OUTCOME_ALLOWED;
}

static void report(const struct jumps *jumps, const struct jump *jump,
		   jump_fn *found, void *context)
{
	struct scanned_file file = { .path = jump->path };
	char *message = memory_format(
		"%s sends %s through %s, which any vendor process can fill",
		jump->from,
		jump->sees_all ? "all traffic"
			       : "some of the platform's traffic",
		jump->to);
	struct event event = { .kind = EVENT_PLATFORM_JUMP,
			       .line = jump->line,
			       .offset = jump->offset,
			       .message = message,
			       .is_harmless =
				       is_open_to_vendors(jumps, jump->to) };
	struct buffer rule = { 0 };

	buffer_add(&rule, "reserved-chain ");
	value_pattern_add_literal(&rule, jump->to, strlen(jump->to));
	if (strpbrk(jump->to, "$%"))
		event.advice =
			"a variable names the chain; reserve each name that it gives";
	else
		event.rule = rule.bytes;
	found(context, &file, &event);
	free(rule.bytes);
	free(message);
}

/* Reports the jumps that leave a chain which is known to be entered. */
static bool report_next(struct jumps *jumps, bool only_of_all, jump_fn *found,
			void *context)
{
	bool any = false;

	for (size_t i = 0; i < jumps->count; i++) {
		struct jump *jump = &jumps->items[i];
		const struct jump *before = way_into(jumps, jump->from);
		bool is_first = !is_vendor_chain(jumps, jump->from) ||
				platform_hooks_chain(jump->from);

		if ((!is_first && !before) || way_into(jumps, jump->to))
			continue;
		jump->sees_all =
			!jump->is_conditional && (is_first || before->sees_all);
		if (only_of_all && !jump->sees_all)
			continue;
		jump->is_reported = any = true;
		report(jumps, jump, found, context);
	}
	return any;
}

void jumps_report(struct jumps *jumps, jump_fn *found, void *context)
{
	while (report_next(jumps, true, found, context))
		;
	while (report_next(jumps, false, found, context))
		;
}

void jumps_free(struct jumps *jumps)
{
	for (size_t i = 0; i < jumps->count; i++) {
		free(jumps->items[i].path);
		free(jumps->items[i].from);
		free(jumps->items[i].to);
	}
	free(jumps->items);
}
