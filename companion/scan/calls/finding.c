/*
 * A command with gaps is read with a stand-in for each. The verdict stands if
 * no stand-in lands in a field that it depends on; else the gap decides.
 */
#include "companion/scan/calls/finding.h"

#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/calls/proviso.h"
#include "companion/scan/calls/stand_in.h"
#include "policy/batch/batch.h"

struct judge {
	struct rule_file *files;
	struct finding finding; /* what the call's findings have in common */
	finding_fn *report;
	void *context;
};

static struct verdict verdict;

static void report(struct judge *judge, struct finding *finding)
{
	if (!finding->doubt && finding->call->is_piece &&
	    verdict.outcome == OUTCOME_REFUSED) {
		finding->doubt = "this is only a piece of a command";
		finding->note = NULL;
	}
	if (finding->doubt) {
		finding->answer = ANSWER_UNKNOWN;
		finding->verdict = NULL;
	} else {
		finding->answer = verdict.outcome == OUTCOME_REFUSED
					  ? ANSWER_REFUSED
					  : ANSWER_ALLOWED;
		finding->verdict = &verdict;
	}
	judge->report(judge->context, finding);
	judge->finding.first = false;
}

static size_t gap_from(const struct command *command, size_t start)
{
	for (size_t i = start; i < command->count; i++)
		if (gap_find(command->words[i]))
			return i;
	return NO_WORD;
}

/* The last one before `end`, which may be NO_WORD. */
static size_t gap_before(const struct command *command, size_t end)
{
	for (size_t i = end < command->count ? end : command->count; i-- > 0;)
		if (gap_find(command->words[i]))
			return i;
	return NO_WORD;
}

static field_set tested_fields(const struct rule *rule)
{
	field_set fields = 0;

	for (size_t i = 0; i < rule->condition_count; i++) {
		const struct condition *condition = &rule->conditions[i];

		/* Even .* needs a value, and `from all` gives none. */
		if (condition->test == TEST_ABSENT || condition->set ||
		    condition->pattern.shape != PATTERN_ANY ||
		    (subject_info(rule->subject)->plain &
		     FIELD_BIT(condition->field)))
			fields |= FIELD_BIT(condition->field);
	}
	return fields;
}

/* The first word whose gap gives a value to one of the fields, or NO_WORD. */
static size_t gap_in_fields(const struct command *command, field_set fields)
{
	for (size_t i = 0; i < verdict.request.count; i++) {
		const struct value *value = &verdict.request.values[i];

		if ((fields & FIELD_BIT(value->field)) &&
		    stand_in_behind(command, &verdict, value, 0) != NO_WORD)
			return stand_in_behind(command, &verdict, value, 0);
	}
	return NO_WORD;
}

static field_set open_fields(const struct command *command)
{
	field_set fields = 0;

	for (size_t i = 0; i < verdict.request.count; i++)
		if (stand_in_behind(command, &verdict,
				    &verdict.request.values[i], 0) != NO_WORD)
			fields |= FIELD_BIT(verdict.request.values[i].field);
	return fields;
}

/* No number makes a vendor's name of ifb%d, if 1 does not. */
static field_set numbered_names(const struct command *command)
{
	const struct subject_info *info = subject_info(verdict.request.subject);
	field_set fields = 0;

	for (size_t i = 0; i < verdict.request.count; i++) {
		const struct value *value = &verdict.request.values[i];
		size_t word = stand_in_behind(command, &verdict, value, 0);

		if (word != NO_WORD &&
		    gap_has_only_numbers(command->words[word]))
			fields |= FIELD_BIT(value->field);
	}
	return fields & (info->interfaces | info->chains);
}

/* Whether the rule would allow the command if it did not test those fields. */
static bool allows_but_for(const struct judge *judge, const struct rule *rule,
			   field_set fields, const struct command *filled)
{
	static struct verdict trial;
	struct rule loose = *rule;
	struct rule_file file = { .next = judge->files,
				  .rule_count = 1,
				  .rules = &loose };
	bool allows;

	loose.conditions = NULL;
	loose.condition_count = 0;
	for (size_t i = 0; i < rule->condition_count; i++) {
		struct condition *condition = &rule->conditions[i];

		if (fields & FIELD_BIT(condition->field))
			continue;
		/* Compiled here, the pattern is not compiled in the copy. */
		if (!condition->set && condition->test != TEST_ABSENT)
			pattern_match(&condition->pattern, "");
		*APPEND(loose.conditions, loose.condition_count) = *condition;
	}
	allows = verdict_decide(&trial, &file, filled, judge->finding.caller) ==
		 OUTCOME_ALLOWED;
	free(loose.conditions);
	return allows;
}

/* A rule that might allow a refused command, with other values in the open fields. */
static const struct rule *hopeful_rule(const struct judge *judge,
				       field_set open,
				       const struct command *filled)
{
	for (const struct rule_file *file = judge->files; file;
	     file = file->next)
		for (size_t i = 0; i < file->rule_count; i++) {
			const struct rule *rule = &file->rules[i];

			if (rule->subject == verdict.request.subject &&
			    (rule->bounded & open) &&
			    allows_but_for(judge, rule, open, filled))
				return rule;
		}
	return NULL;
}

/* "$@" is any number of words. */
static size_t gap_of_many_words(const struct command *command)
{
	for (size_t i = 0; i < command->count; i++) {
		const char *word = command->words[i];

		if (strstr(word, "$@\003") || strstr(word, "$*\003") ||
		    strstr(word, "${@") || strstr(word, "${*"))
			return i;
	}
	return NO_WORD;
}

/*
 * The index of a word whose gap decides the verdict, or NO_WORD. If the right values
 * would get the command allowed, it sets the rule that would.
 */
static size_t deciding_gap(const struct judge *judge,
			   const struct command *command,
			   const struct command *filled,
			   const struct rule **rule)
{
	const struct request *request = &verdict.request;
	size_t first = gap_from(command, 0),
	       word = stand_in_at_fault(command, &verdict);
	struct nearest nearest;
	field_set fields;

	/* Nothing that follows a fault can mend it. */
	if (request->fault && word == NO_WORD)
		return gap_before(command, request->fault_word);
	if (!request->fault)
		word = gap_of_many_words(command);
	if (word != NO_WORD || verdict.outcome == OUTCOME_BATCH)
		return word;
	fields = open_fields(command);
	if (verdict.outcome == OUTCOME_ALLOWED) {
		*rule = verdict.rule;
		fields &= tested_fields(*rule);
	} else {
		fields &= ~numbered_names(command);
		*rule = hopeful_rule(judge, fields, filled);
		fields &= *rule ? (*rule)->bounded : 0;
	}
	if (fields) {
		word = gap_in_fields(command, fields);
		return word == NO_WORD ? first : word;
	}
	/* What it lacks may be in the gap, unless that is an option's value. */
	if (verdict.outcome != OUTCOME_REFUSED ||
	    request->subject == SUBJECT_IPTABLES)
		return NO_WORD;
	nearest = nearest_find(&verdict);
	return nearest.rule && !nearest.miss.value ? first : NO_WORD;
}

static char *blame_gap(const char *text)
{
	char *name = gap_name(gap_find(text));
	char *sentence = memory_join(name, " decides", "");

	free(name);
	return sentence;
}

static char *blame_word(const struct command *command, size_t word)
{
	char *name = gap_name(gap_find(command->words[word]));
	char *subject = proviso_subject(command, word, name);
	char *sentence = memory_join(subject, " decides", "");

	free(name);
	free(subject);
	return sentence;
}

/*
 * Reports a command that has gaps; or returns false if it opens a batch,
 * whatever they hold.
 */
static bool judge_with_gaps(struct judge *judge, struct finding finding,
			    const struct command *command)
{
	struct strings words = { 0 }, shown = { 0 };
	struct command filled = stand_in_decide(&verdict, judge->files, command,
						judge->finding.caller, &words);
	const struct rule *rule = NULL;
	size_t word = deciding_gap(judge, command, &filled, &rule);
	char *doubt = NULL;
	bool is_batch;

	finding.open_fields = open_fields(command);
	finding.with_gaps = command;
	finding.command = stand_in_fill(command, NULL, &shown);
	if (word != NO_WORD && !finding.doubt) {
		if (rule)
			provisos_find(&finding, &verdict, rule);
		finding.doubt = doubt = blame_word(
			command,
			finding.proviso_count ? finding.provisos->word : word);
	}
	if (!finding.doubt && !verdict.request.fault)
		finding.note = "taking each variable for a single value";
	is_batch = verdict.outcome == OUTCOME_BATCH && !finding.doubt;
	if (!is_batch)
		report(judge, &finding);
	provisos_free(&finding);
	free(doubt);
	strings_free(&words);
	strings_free(&shown);
	return !is_batch;
}

/* A line that is no command: the splitter gives the call in its place. */
static bool is_unsplit(const struct batch *batch, const struct command *call)
{
	return batch->command.words == call->words;
}

static void judge_batch_line(struct judge *judge, const struct batch *batch,
			     const struct command *command)
{
	const struct call *call = judge->finding.call;
	struct finding finding = judge->finding;
	char *doubt = NULL;

	finding.batch_line = batch->line;
	if (call->input_line && batch->line)
		finding.line = call->input_line + batch->line - 1;
	finding.command = batch->command;
	if (gap_from(&batch->command, 0) != NO_WORD) {
		judge_with_gaps(judge, finding, &batch->command);
		return;
	}
	if (is_unsplit(batch, command) && gap_find(call->input))
		finding.doubt = doubt = blame_gap(call->input);
	report(judge, &finding);
	free(doubt);
}

static void judge_batch(struct judge *judge)
{
	static struct batch batch;
	const struct call *call = judge->finding.call;
	struct strings words = { 0 }, shown = { 0 };
	struct command command = stand_in_fill(&call->command, "1", &words);

	judge->finding.command = stand_in_fill(&call->command, NULL, &shown);
	if (!call->input) {
		judge->finding.doubt =
			call->has_gaps
				? "its batch is not a here-document, or a plain echo or printf"
				: "its batch is not in the log";
	} else {
		batch_open(&batch, &command, call->input, strlen(call->input));
		while (batch_next(&batch, &verdict, judge->files,
				  judge->finding.caller))
			judge_batch_line(judge, &batch, &command);
	}
	/* No line stood for the call. */
	if (judge->finding.first) {
		verdict_decide(&verdict, judge->files, &command,
			       judge->finding.caller);
		report(judge, &judge->finding);
	}
	strings_free(&words);
	strings_free(&shown);
}

void finding_judge(const struct call *call, struct rule_file *files,
		   const char *caller, finding_fn *report_to, void *context)
{
	struct judge judge = {
		.files = files,
		.finding = { .call = call,
			     .line = call->line,
			     .first = true,
			     .caller = call->caller ? call->caller : caller,
			     .command = call->command,
			     .doubt = call->doubt,
			     .note = call->note },
		.report = report_to,
		.context = context,
	};

	if (call->has_gaps && gap_from(&call->command, 0) != NO_WORD) {
		if (!judge_with_gaps(&judge, judge.finding, &call->command))
			judge_batch(&judge);
	} else if (verdict_decide(&verdict, files, &call->command,
				  judge.finding.caller) == OUTCOME_BATCH &&
		   !call->doubt) {
		judge_batch(&judge);
	} else {
		report(&judge, &judge.finding);
	}
}

bool finding_only_lacks_wait(const struct finding *finding)
{
	struct nearest nearest;

	if (finding->answer != ANSWER_REFUSED)
		return false;
	nearest = nearest_find(finding->verdict);
	/* That is the nearest rule's first miss only if it has no other. */
	return miss_is_no_wait(&nearest.miss) &&
	       !(tested_fields(nearest.rule) & finding->open_fields);
}
