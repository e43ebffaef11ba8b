#include "netd/traffic/commands.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"

static void reply_with_verbs(const struct verb *verbs, struct call *call)
{
	char bytes[256];
	struct text names = text_in(bytes, sizeof(bytes));

	for (const struct verb *verb = verbs; verb->name; verb++) {
		text_add(&names, verb == verbs ? "" : "|");
		text_add(&names, verb->name);
	}
	call_reply(call, REPLY_SYNTAX, "Unknown command; usage: %s %s ...",
		   call->words[0], bytes);
}

void verb_dispatch(const struct verb *verbs, struct call *call,
		   struct maps *maps)
{
	const char *name = call->count > 1 ? call->words[1] : "";
	const struct verb *verb = verbs;

	while (verb->name && strcmp(verb->name, name) != 0)
		verb++;
	if (!verb->name)
		reply_with_verbs(verbs, call);
	else if (call->count - 2 < verb->least || call->count - 2 > verb->most)
		call_reply(call, REPLY_SYNTAX, "Usage: %s %s%s%s",
			   call->words[0], name, verb->most ? " " : "",
			   verb->arguments);
	else
		verb->run(call, maps);
}

bool reject_word(struct call *call, const char *word, const char *wanted)
{
	char bytes[256];
	struct text shown = text_in(bytes, sizeof(bytes));

	text_add_word(&shown, word, 40);
	call_reply(call, REPLY_SYNTAX, "%s is not %s", bytes, wanted);
	return false;
}

bool read_uid(struct call *call, const char *word, uint32_t *uid)
{
	uint64_t number;

	if (!number_parse(word, strlen(word), 10, UINT32_MAX - 1, &number))
		return reject_word(call, word, "a uid");
	*uid = (uint32_t)number;
	return true;
}
