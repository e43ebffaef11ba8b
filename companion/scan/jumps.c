#include "companion/scan/jumps.h"

#include <stdlib.h>
#include <string.h>

#include "companion/reach/platform.h"
#include "companion/scan/calls/finding.h"
#include "companion/scan/suggest/value_pattern.h"
#include "policy/rules/names.h"

/* The chains are compared with each other. No platform has a tenth of this. */
#define MAX_JUMPS 1000

#define F(name) FIELD_BIT(FIELD_##name)

struct jump {
	char *path;
	size_t line;
	uint64_t offset;
	char *from, *to;
	bool is_conditional, is_refused;
	bool is_reported, sees_all;
};

static bool is_vendor_chain(const struct jumps *jumps, const char *name)
{
	return names_match(jumps->files, SET_CHAIN, name) == MATCH_YES;
}

static void keep(struct jumps *jumps, const struct finding *finding,
		 const char *from, const char *to)
{
	const struct request *request = &finding->verdict->request;
	bool is_conditional =
		request->present & (F(IN) | F(OUT) | F(OPTION) | F(MATCH));

	for (size_t i = 0; i < jumps->count; i++)
		if (!strcmp(jumps->items[i].from, from) &&
		    !strcmp(jumps->items[i].to, to) &&
		    jumps->items[i].is_conditional == is_conditional)
			return;
	if (jumps->count == MAX_JUMPS) {
		jumps->overflowed = true;
		return;
	}
	*APPEND(jumps->items, jumps->count) = (struct jump){
		.path = memory_copy(jumps->file.path),
		.line = finding->line,
		.offset = finding->call->offset,
		.from = memory_copy(from),
		.to = memory_copy(to),
		.is_conditional = is_conditional,
		.is_refused = finding->answer == ANSWER_REFUSED &&
			      !finding_only_lacks_wait(finding),
	};
}

static void take_finding(void *context, const struct finding *finding)
{
	struct jumps *jumps = context;
	const struct request *request;
	const struct value *op, *from, *to;

	if (!finding->verdict || finding->open_fields & (F(JUMP) | F(GOTO)))
		return;
	request = &finding->verdict->request;
	op = request_get(request, FIELD_OP);
	from = request_get(request, FIELD_CHAIN);
	to = request_get(request,
			 request->present & F(JUMP) ? FIELD_JUMP : FIELD_GOTO);
	if (op && from && to && strcmp(op->text, "delete") != 0 &&
	    strcmp(op->text, "check") != 0 &&
	    is_vendor_chain(jumps, to->text) &&
	    !platform_is_tied_to_vendor(jumps->files, request))
		keep(jumps, finding, from->text, to->text);
}

static void take_call(void *context, const struct call *call)
{
	struct jumps *jumps = context;

	finding_judge(call, jumps->files, NULL, take_finding, jumps);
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

static void report(const struct jump *jump, jump_fn *found, void *context)
{
	struct scanned_file file = { .path = jump->path };
	char *message = memory_format(
		"%s sends %s through %s, which any vendor process can fill",
		jump->from,
		jump->sees_all ? "all traffic"
			       : "some of the platform's traffic",
		jump->to);
	struct buffer rule = { 0 };

	buffer_add(&rule, "reserved-chain ");
	value_pattern_add_literal(&rule, jump->to, strlen(jump->to));
	found(context, &file,
	      &(struct event){ .kind = EVENT_PLATFORM_JUMP,
			       .line = jump->line,
			       .offset = jump->offset,
			       .message = message,
			       .is_harmless = !jump->is_refused,
			       .rule = rule.bytes });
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
		jump->is_refused |= before && before->is_refused;
		jump->is_reported = any = true;
		report(jump, found, context);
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
