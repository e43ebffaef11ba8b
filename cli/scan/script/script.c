#include "cli/scan/script/script.h"

#include <stdlib.h>

void script_free(struct script *script)
{
	for (size_t i = 0; i < script->step_count; i++)
		strings_free(&script->steps[i].words);
	for (size_t i = 0; i < script->document_count; i++)
		free(script->documents[i].text);
	free(script->steps);
	free(script->documents);
}
