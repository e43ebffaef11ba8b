#include "policy/command.h"

#include <string.h>

static const char tool_names[TOOL_COUNT][20] = {
	[TOOL_IP] = "ip",
	[TOOL_IPTABLES] = "iptables",
	[TOOL_IP6TABLES] = "ip6tables",
	[TOOL_TC] = "tc",
	[TOOL_NDC] = "ndc",
	[TOOL_IPTABLES_RESTORE] = "iptables-restore",
	[TOOL_IP6TABLES_RESTORE] = "ip6tables-restore",
};

const char *tool_name(enum tool tool)
{
	return tool_names[tool];
}

bool tool_find(const char *path, const char *suffix, enum tool *tool)
{
	const char *slash = strrchr(path, '/');
	const char *base = slash ? slash + 1 : path;

	for (enum tool each = 0; each < TOOL_COUNT; each++) {
		size_t length = strlen(tool_names[each]);

		if (strncmp(base, tool_names[each], length) == 0 &&
		    strcmp(base + length, suffix) == 0) {
			*tool = each;
			return true;
		}
	}
	return false;
}
