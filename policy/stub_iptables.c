#include "policy/grammar.h"

bool iptables_read(const struct command *command, struct request *request)
{
	(void)command;
	return request_fail(request, NO_WORD,
			    "this build has no grammar for the tool");
}
