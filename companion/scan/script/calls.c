#include "companion/scan/script/calls.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/calls/program.h"
#include "companion/scan/script/shell_output.h"
#include "companion/scan/script/unseen.h"

#define MAX_INNER_DEPTH 4

static void expand_step(struct walk *walk, const struct step *step,
			struct strings *words)
{
	size_t i = 0;

	while (i < step->words.count &&
	       variables_assignment(step->words.items[i]))
		i++;
	for (; i < step->words.count; i++)
		variables_expand_words(&walk->variables, step->words.items[i],
				       words);
}

static bool is_bare_cat(const struct strings *words)
{
	return words->count && strcmp(basename(words->items[0]), "cat") == 0 &&
	       (words->count == 1 ||
		(words->count == 2 && strcmp(words->items[1], "-") == 0));
}

/* What the step reads, to free(), or NULL. */
static char *find_input(struct walk *walk, const struct script *script,
			const struct step *step, size_t *line)
{
	const struct document *document;

	while (step->input == INPUT_PIPE) {
		struct strings words = { 0 };
		bool passes_on;
		char *output;

		step = &script->steps[step->source];
		expand_step(walk, step, &words);
		passes_on = is_bare_cat(&words);
		output = shell_output(&words);
		strings_free(&words);
		if (output)
			mentions_account_for(&walk->mentions, step);
		if (!passes_on)
			return output;
	}
	if (step->input != INPUT_DOCUMENT)
		return NULL;
	document = &script->documents[step->source];
	*line = document->line;
	mentions_account_for(&walk->mentions, document);
	return document->text
		       ? variables_expand(&walk->variables, document->text)
		       : NULL;
}

/* "PROGRAM`rest`", to free(). */
static char *blame_program(const char *program, const char *rest)
{
	char *shown = gap_fill(program, NULL);
	char *sentence = memory_join(shown, rest, "");

	free(shown);
	return sentence;
}

/* False if the program is none of the tools. */
static bool report(struct walk *walk, const struct script *script,
		   const struct step *step, const struct strings *words,
		   size_t at)
{
	const char *first = words->items[0], *program = words->items[at];
	struct call call = { .line = step->line, .has_gaps = true };
	char *input, *doubt = NULL;

	if (program_is_tool(program, &call.command.tool)) {
		call.direct = program;
	} else if (!program_is_wrapper(program, &call.command.tool)) {
		if (!walk_may_be_tool(walk, program, &call.command.tool))
			return false;
		doubt = blame_program(program, " decides which program runs");
	}
	if (!doubt && program_role(first) == ROLE_XARGS)
		doubt = memory_copy("xargs adds words");
	if (!doubt && walk_is_unknown(walk, first))
		doubt = blame_program(first, " decides whether this runs");
	if (!doubt && at && walk->functions_add_words &&
	    walk_is_function(walk, first))
		doubt = blame_program(first, " may add words");
	call.doubt = doubt;
	call.command.words = (const char *const *)words->items + at + 1;
	call.command.count = words->count - at - 1;
	call.input = input = find_input(walk, script, step, &call.input_line);
	walk->found(walk->context, &call);
	free(input);
	free(doubt);
	return true;
}

static void follow_variables(struct walk *walk, const struct step *step,
			     enum role role)
{
	bool certain = !step->conditional && !step->redirected;

	if (role == ROLE_SOURCES)
		variables_forget_all(&walk->variables);
	for (size_t i = 0; i < step->words.count; i++) {
		const char *word = step->words.items[i];

		if (variables_assignment(word)) {
			if (role == ROLE_DECLARES || role == ROLE_READS)
				variables_assign(&walk->variables, word,
						 certain && role != ROLE_READS);
		} else if (role == ROLE_READS) {
			variables_forget(&walk->variables, word, NULL);
		}
	}
	if (role == ROLE_FOR && step->words.count > 1)
		variables_forget(&walk->variables, step->words.items[1],
				 step->words.items[step->words.count - 1]);
	for (size_t i = 2; role == ROLE_FOR && i < step->words.count; i++)
		variables_offer(&walk->variables, step->words.items[1],
				step->words.items[i]);
}

/* The text that the program at `at` is given to run, to free(), or NULL. */
static char *inner_text(const struct strings *words, size_t at, enum role role)
{
	struct buffer text = { 0 };

	for (size_t i = at + 1; i < words->count; i++) {
		const char *word = words->items[i];

		if (role == ROLE_EVAL) {
			buffer_add(&text, word);
			buffer_add_char(&text, ' ');
		} else if (role == ROLE_TRAP) {
			if (strcmp(word, "--") != 0)
				return memory_copy(word);
		} else if (walk_is_command_option(word) &&
			   i + 1 < words->count) {
			return memory_copy(words->items[i + 1]);
		}
	}
	return text.bytes;
}

/* A shell that is named no script runs its standard input. */
static bool runs_input(const struct strings *words, size_t at, enum role role)
{
	for (size_t i = at + 1; role == ROLE_SHELL && i < words->count; i++)
		if (words->items[i][0] != '-')
			return false;
	return role == ROLE_SHELL || role == ROLE_SU;
}

/* NOLINTBEGIN(misc-no-recursion): MAX_INNER_DEPTH bounds it. */
static void walk_steps(struct walk *walk, const struct script *script);

static void walk_inner(struct walk *walk, const char *text, size_t line)
{
	struct script inner = { .error = "commands are nested too deeply" };

	if (walk->depth < MAX_INNER_DEPTH)
		script_read_shell(&inner, text, line);
	if (inner.error && !walk->script->error &&
	    strstr(text, WRAPPER_SUFFIX)) {
		walk->script->error = inner.error;
		walk->script->error_line = line;
	}
	walk->depth++;
	walk_steps(walk, &inner);
	walk->depth--;
	script_free(&inner);
}

static void walk_handler(struct walk *walk, const char *text, size_t line)
{
	/* Like a function's body, it runs at some later time. */
	variables_follow(&walk->variables, STEP_FUNCTION);
	walk_inner(walk, text, line);
	variables_follow(&walk->variables, STEP_END);
}

/* Walks the text that a shell, `eval` or `trap` at `at` is given. */
static void walk_given_text(struct walk *walk, const struct script *script,
			    const struct step *step,
			    const struct strings *words, size_t at)
{
	enum role role = program_role(words->items[at]);
	char *text = inner_text(words, at, role);
	size_t line = 0;

	for (size_t i = 0; role != ROLE_EVAL && i < words->count; i++)
		if (!text || strcmp(text, words->items[i]) != 0)
			unseen_in_text(walk, words->items[i], step->line, NULL);
	if (!text && runs_input(words, at, role))
		text = find_input(walk, script, step, &line);
	if (text && role == ROLE_TRAP)
		walk_handler(walk, text, step->line);
	else if (text)
		walk_inner(walk, text, line ? line : step->line);
	free(text);
}

static void walk_command(struct walk *walk, const struct script *script,
			 const struct step *step)
{
	struct strings words = { 0 };
	enum role role;
	size_t at;

	expand_step(walk, step, &words);
	role = words.count ? program_role(words.items[0]) : ROLE_DECLARES;
	follow_variables(walk, step, role);
	unseen_in_assignments(walk, step, role);
	unseen_in_document(walk, script, step);
	at = words.count ? walk_find_program(walk, &words) : 0;
	unseen_notice_added_words(walk, &words);
	role = at < words.count ? program_role(words.items[at]) : ROLE_NONE;
	if (role == ROLE_SHELL || role == ROLE_SU || role == ROLE_EVAL ||
	    role == ROLE_TRAP) {
		walk_given_text(walk, script, step, &words, at);
	} else if (walk->variables.second_pass) {
		if (at == words.count ||
		    !report(walk, script, step, &words, at))
			at = words.count;
		unseen_in_words(walk, script, step, &words, at);
	}
	strings_free(&words);
}

static void walk_steps(struct walk *walk, const struct script *script)
{
	for (size_t i = 0; i < script->step_count; i++) {
		const struct step *step = &script->steps[i];

		if (step->kind == STEP_COMMAND)
			walk_command(walk, script, step);
		else
			variables_follow(&walk->variables, step->kind);
		if (step->kind == STEP_FUNCTION)
			walk_add_function(walk, step->words.items[0]);
	}
	if (walk->variables.second_pass)
		unseen_in_skipped(walk, script);
}
/* NOLINTEND(misc-no-recursion) */

void script_calls(struct script *script, call_fn *found, void *context)
{
	struct walk walk = { .script = script,
			     .found = found,
			     .context = context };

	variables_follow(&walk.variables, STEP_BLOCK);
	walk_steps(&walk, script);
	variables_start_second_pass(&walk.variables);
	variables_follow(&walk.variables, STEP_BLOCK);
	walk_steps(&walk, script);
	mentions_report(&walk.mentions, &walk.variables, found, context);
	variables_free(&walk.variables);
	tdestroy(walk.functions, free);
}
