#include "netd/traffic/commands.h"

#include <string.h>

#include "base/number.h"
#include "base/text.h"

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
