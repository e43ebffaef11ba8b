#include "companion/scan/calls/program.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "companion/scan/script/shell_word.h"

static const struct {
	const char *names; /* with a space on both sides of each */
	enum role role;
} roles[] = {
	{ " : [ [[ test log logger hash rm chmod chown chcon restorecon wait ",
	  ROLE_INSPECTS },
	{ " echo printf print which type ls stat cat grep ", ROLE_PRINTS },
	{ " cp mv ln ", ROLE_COPIES },
	{ " exec command env nohup nice ionice chrt taskset flock time timeout setsid stdbuf sudo doas runcon logwrapper busybox toybox toybox_vendor ",
	  ROLE_RUNS },
	{ " xargs ", ROLE_XARGS },
	{ " su ", ROLE_SU },
	{ " sh bash dash ash ksh mksh ", ROLE_SHELL },
	{ " eval ", ROLE_EVAL },
	{ " trap ", ROLE_TRAP },
	{ " export readonly local typeset declare ", ROLE_DECLARES },
	{ " read unset getopts let ", ROLE_READS },
	{ " for ", ROLE_FOR },
	{ " . source ", ROLE_SOURCES },
};

/* What scripts call the variable that holds a tool, in lower case. */
static const struct {
	const char *names;
	enum tool tool;
} tool_variables[] = {
	{ " ip6tables ip6t ipt6 ", TOOL_IP6TABLES },
	{ " iptables ipt ipt4 ", TOOL_IPTABLES },
	{ " ip ip4 ip6 ", TOOL_IP },
	{ " tc ", TOOL_TC },
	{ " ndc ", TOOL_NDC },
};

bool program_name_is_among(const char *names, const char *name)
{
	size_t length = strlen(name);

	if (!length || strchr(name, ' '))
		return false;
	for (const char *at = names; (at = strstr(at, name)); at++)
		if (at[-1] == ' ' && at[length] == ' ')
			return true;
	return false;
}

enum role program_role(const char *program)
{
	for (size_t i = 0; i < sizeof(roles) / sizeof(*roles); i++)
		if (program_name_is_among(roles[i].names, basename(program)))
			return roles[i].role;
	return ROLE_NONE;
}

bool program_is_tool(const char *program, enum tool *tool)
{
	static const char *const back_ends[] = { "-legacy", "-nft", NULL };
	char name[32];

	snprintf(name, sizeof(name), "%s", basename(program));
	for (size_t i = 0; back_ends[i]; i++) {
		char *at = strstr(name, back_ends[i]);
		size_t length = strlen(back_ends[i]);

		if (at && strncmp(name, "ip", 2) == 0)
			memmove(at, at + length, strlen(at + length) + 1);
	}
	return tool_find(name, "", tool);
}

bool program_is_wrapper(const char *program, enum tool *tool)
{
	return tool_find(program, WRAPPER_SUFFIX, tool);
}

bool program_mentioned(const char *text, enum tool *tool)
{
	const char *suffix = strstr(text, WRAPPER_SUFFIX);

	if (!suffix)
		return false;
	for (*tool = 0; *tool < TOOL_COUNT; ++*tool) {
		size_t length = strlen(tool_name(*tool));

		if ((size_t)(suffix - text) >= length &&
		    !strncmp(suffix - length, tool_name(*tool), length))
			return true;
	}
	*tool = TOOL_IPTABLES;
	return true;
}

bool program_suggests_tool(const char *text, enum tool *tool)
{
	char *copy = memory_copy(text), *rest = copy, *part;
	bool found = false;

	for (char *at = copy; *at; at++)
		if (*at >= 'A' && *at <= 'Z')
			*at += 'a' - 'A';
		else if (*at == '_' || !strchr(SHELL_NAME_CHARACTERS, *at))
			*at = ' ';
	while (!found && (part = strsep(&rest, " ")))
		for (size_t i = 0;
		     !found &&
		     i < sizeof(tool_variables) / sizeof(*tool_variables);
		     i++) {
			found = program_name_is_among(tool_variables[i].names,
						      part);
			*tool = tool_variables[i].tool;
		}
	free(copy);
	return found;
}

bool program_option_takes_text(const char *option)
{
	return program_name_is_among(
		" --comment --log-prefix --nflog-prefix --string --hex-string --u32 --bytecode ",
		option);
}
