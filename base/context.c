#include "base/context.h"

#include <string.h>

static size_t name_length(const char *text)
{
	return strspn(text, "abcdefghijklmnopqrstuvwxyz"
			    "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-");
}

const char *context_type(const char *context, size_t *length)
{
	*length = name_length(context);
	for (int field = 0; field < 2; field++) {
		if (*length == 0 || context[*length] != ':')
			return NULL;
		context += *length + 1;
		*length = name_length(context);
	}
	if (*length == 0 || (context[*length] && context[*length] != ':'))
		return NULL;
	return context;
}

bool context_type_listed(const char *type, const char *types)
{
	while (*(types += strspn(types, " "))) {
		size_t length = strcspn(types, " ");

		if (strncmp(type, types, length) == 0 && !type[length])
			return true;
		types += length;
	}
	return false;
}
