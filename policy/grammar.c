#include "policy/grammar.h"

#include <string.h>

static bool within_limits(const struct command *command,
			  struct request *request)
{
	size_t bytes = 0;

	_Static_assert(COMMAND_MAX_WORDS == 512 && COMMAND_MAX_BYTES == 32768,
		       "the messages name the limits");
	if (command->count > COMMAND_MAX_WORDS)
		return request_fail(
			request, NO_WORD,
			"the command has more than 512 words, which is the limit");
	for (size_t i = 0; i < command->count && bytes <= COMMAND_MAX_BYTES;
	     i++)
		bytes += strnlen(command->words[i], COMMAND_MAX_BYTES) + 1;
	return bytes <= COMMAND_MAX_BYTES ||
	       request_fail(
		       request, NO_WORD,
		       "the command has more than 32768 bytes, which is the limit");
}

bool grammar_read(const struct command *command, struct request *request,
		  const struct rule_file *files)
{
	if (!within_limits(command, request))
		return false;
	switch (command->tool) {
	case TOOL_IP:
		return ip_read(command, request);
	case TOOL_IPTABLES:
	case TOOL_IP6TABLES:
		return iptables_read(command, request, files);
	case TOOL_TC:
		return tc_read(command, request);
	case TOOL_NDC:
		return ndc_read(command, request);
	default:
		return restore_read(command, request);
	}
}
