#include "companion/scan/script/unseen.h"

#include <string.h>

#include "companion/scan/calls/gap.h"

void unseen_in_text(struct walk *walk, const char *text, size_t line,
		    const void *owner)
{
	struct mention mention = { .line = line };

	if (walk->variables.second_pass &&
	    variables_may_hold_wrapper(&walk->variables, text, &mention.tool))
		mentions_add(&walk->mentions, mention, owner, NULL);
}

void unseen_in_assignments(struct walk *walk, const struct step *step,
			   enum role role)
{
	struct mention mention = { .line = step->line };
	bool is_prefix = true;

	for (size_t i = 0; walk->variables.second_pass && i < step->words.count;
	     i++) {
		const char *word = step->words.items[i];

		is_prefix = is_prefix && variables_assignment(word);
		if (!variables_may_hold_wrapper(&walk->variables, word,
						&mention.tool))
			continue;
		if (role == ROLE_FOR && i > 1)
			mentions_add(&walk->mentions, mention, NULL,
				     step->words.items[1]);
		else if (role == ROLE_DECLARES && variables_assignment(word))
			mentions_add(&walk->mentions, mention, NULL, word);
		else if (is_prefix)
			mentions_add(&walk->mentions, mention, NULL, NULL);
	}
}

/* A function's output is its caller's, who may run it. */
static bool output_may_be_run(const struct walk *walk,
			      const struct script *script,
			      const struct step *step)
{
	return step->output_used || script->block_output_used || walk->depth ||
	       variables_in_function(&walk->variables);
}

void unseen_in_document(struct walk *walk, const struct script *script,
			const struct step *step)
{
	const struct document *document;

	if (step->input != INPUT_DOCUMENT)
		return;
	document = &script->documents[step->source];
	if (document->text &&
	    (program_role(step->words.items[0]) != ROLE_PRINTS ||
	     output_may_be_run(walk, script, step)))
		unseen_in_text(walk, document->text, step->line, document);
}

static bool is_lookup(const struct strings *words)
{
	return words->count > 1 && !strcmp(words->items[0], "command") &&
	       !strcasecmp(words->items[1], "-v");
}

void unseen_in_words(struct walk *walk, const struct script *script,
		     const struct step *step, const struct strings *words,
		     size_t count)
{
	enum role role;

	if (!count)
		return;
	role = is_lookup(words) ? ROLE_PRINTS : program_role(words->items[0]);
	/* unseen_in_assignments() has the last two. */
	if (role == ROLE_INSPECTS || role == ROLE_DECLARES ||
	    role == ROLE_FOR ||
	    (role == ROLE_PRINTS && !output_may_be_run(walk, script, step)))
		return;
	for (size_t i = 0; i < count; i++)
		unseen_in_text(walk, words->items[i], step->line, step);
}

void unseen_in_skipped(struct walk *walk, const struct script *script)
{
	for (size_t i = 0; i < script->skipped_count; i++)
		mentions_add(&walk->mentions, script->skipped[i], NULL, NULL);
}

static bool is_all_arguments(const char *word)
{
	return gap_is_whole(word) && strpbrk(word, "@*");
}

void unseen_notice_added_words(struct walk *walk, const struct strings *words)
{
	size_t first = 0;

	if (!words->count || !variables_in_function(&walk->variables))
		return;
	/* Past `exec`, `timeout 2` and the like, the program may be any word. */
	if (program_role(words->items[0]) == ROLE_RUNS ||
	    program_role(words->items[0]) == ROLE_EVAL)
		while (first + 1 < words->count &&
		       !gap_find(words->items[first]))
			first++;
	if (gap_find(basename(words->items[first])) &&
	    !(first + 1 == words->count &&
	      is_all_arguments(words->items[first])))
		walk->functions_add_words = true;
}
