#include "companion/scan/calls/proviso.h"

#include <stdlib.h>
#include <string.h>

#include "companion/ruleset.h"
#include "companion/scan/calls/gap.h"
#include "companion/scan/calls/stand_in.h"
#include "policy/refusal/refusal.h"

/* A format has many a %s, so the word before it says which one is meant. */
char *proviso_subject(const struct command *command, size_t word,
		      const char *name)
{
	char *before, *subject;

	if (*name != '%' || strlen(name) > strlen("%08lx") || !word ||
	    refusal_hides(command, word - 1))
		return memory_copy(name);
	before = gap_fill(command->words[word - 1], NULL);
	subject = memory_format("the %s after %s", name, before);
	free(before);
	return subject;
}

static const char *describe(enum name_set set)
{
	if (set == SET_INTERFACE)
		return "a vendor interface";
	return set == SET_CHAIN ? "a vendor chain" : NULL;
}

static void add(struct finding *finding, size_t word,
		const struct condition *condition)
{
	const struct command *command = finding->with_gaps;
	char *shown;

	for (size_t i = 0; i < finding->proviso_count; i++)
		if (finding->provisos[i].word == word &&
		    finding->provisos[i].field == condition->field)
			return;
	shown = refusal_hides(command, word)
			? memory_copy(REFUSAL_HIDDEN)
			: gap_fill(command->words[word], NULL);
	*APPEND(finding->provisos, finding->proviso_count) =
		(struct proviso){ word,
				  condition->field,
				  proviso_subject(command, word, shown),
				  gap_is_whole(command->words[word]),
				  describe(condition->set),
				  ruleset_condition_text(condition) };
	free(shown);
}

void provisos_find(struct finding *finding, const struct verdict *verdict,
		   const struct rule *rule)
{
	const struct request *request = &verdict->request;

	for (size_t i = 0; i < request->count; i++) {
		const struct value *value = &request->values[i];
		size_t word =
			stand_in_behind(finding->with_gaps, verdict, value, 0);

		for (size_t k = 0; word != NO_WORD && k < rule->condition_count;
		     k++) {
			const struct condition *condition =
				&rule->conditions[k];

			if (condition->field != value->field ||
			    condition->test == TEST_SOME)
				continue;
			/* No value would do. */
			if (condition->test == TEST_ABSENT || value->caveat) {
				provisos_free(finding);
				return;
			}
			add(finding, word, condition);
		}
	}
}

void provisos_free(struct finding *finding)
{
	for (size_t i = 0; i < finding->proviso_count; i++) {
		free(finding->provisos[i].subject);
		free(finding->provisos[i].condition);
	}
	free(finding->provisos);
	finding->provisos = NULL;
	finding->proviso_count = 0;
}
