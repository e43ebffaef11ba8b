#include "companion/scan/script/script.h"

#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/program.h"

void script_skip(struct script *script, const char *text, size_t length,
		 size_t line)
{
	char *copy = memory_check(strndup(text, length));
	struct mention mention = { .line = line };

	if (program_mentioned(copy, &mention.tool))
		*APPEND(script->skipped, script->skipped_count) = mention;
	free(copy);
}

void script_free(struct script *script)
{
	for (size_t i = 0; i < script->step_count; i++) {
		strings_free(&script->steps[i].words);
		free(script->steps[i].label);
	}
	for (size_t i = 0; i < script->document_count; i++)
		free(script->documents[i].text);
	free(script->steps);
	free(script->documents);
	free(script->skipped);
}
