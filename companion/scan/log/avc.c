#include "companion/scan/log/avc.h"

#include <stdio.h>
#include <string.h>

#include "base/context.h"
#include "base/text.h"
#include "companion/scan/calls/program.h"
#include "companion/scan/script/shell_word.h"

/* What follows `key` in the line, or "". */
static const char *value_of(const char *line, const char *key)
{
	const char *at = strstr(line, key);

	return at ? at + strlen(key) : "";
}

static bool copy_name(char *to, const char *from, size_t length)
{
	if (!length || length >= AVC_NAME_BYTES)
		return false;
	*(char *)mempcpy(to, from, length) = '\0';
	return true;
}

static bool read_type(const char *context, char *type)
{
	char whole[4 * AVC_NAME_BYTES];
	const char *start;
	size_t length;

	snprintf(whole, sizeof(whole), "%.*s", (int)strcspn(context, " "),
		 context);
	start = context_type(whole, &length);
	return start && copy_name(type, start, length);
}

static bool read_permissions(const char *text, struct avc *avc)
{
	struct text list = text_in(avc->permissions, sizeof(avc->permissions));
	char name[AVC_NAME_BYTES];

	text += strspn(text, " ");
	if (*text++ != '{')
		return false;
	for (;;) {
		size_t length;

		text += strspn(text, " ");
		length = strspn(text, SHELL_NAME_CHARACTERS);
		text_add(&list, " ");
		if (!copy_name(name, text, length))
			return *text == '}' && list.length > 1 && !list.cut;
		text_add(&list, name);
		text += length;
	}
}

/* A log that quotes the message has a backslash before each quote within it. */
static void read_file(const char *line, struct avc *avc)
{
	const char *name = value_of(line, " path="), *end;

	if (!*name)
		name = value_of(line, " name=");
	name += strspn(name, "\\\"");
	end = name + strcspn(name, "\\\" ");
	for (const char *at = name; at < end; at++)
		if (*at == '/')
			name = at + 1;
	copy_name(avc->file, name, (size_t)(end - name));
}

bool avc_read(const char *line, struct avc *avc)
{
	const char *source, *target, *class;

	*avc = (struct avc){ 0 };
	line = value_of(line, "avc:");
	line += strspn(line, " ");
	if (strncmp(line, "denied", strlen("denied")) != 0)
		return false;
	source = value_of(line, " scontext=");
	target = value_of(line, " tcontext=");
	class = value_of(line, " tclass=");
	read_file(line, avc);
	avc->is_android = !strncmp(source, "u:r:", strlen("u:r:"));
	avc->target_is_domain =
		strncmp(strchrnul(target, ':'),
			":object_r:", strlen(":object_r:")) != 0;
	avc->is_permissive = *value_of(line, " permissive=") == '1';
	return read_permissions(line + strlen("denied"), avc) &&
	       read_type(source, avc->source) &&
	       read_type(target, avc->target) &&
	       copy_name(avc->class, class,
			 strspn(class, SHELL_NAME_CHARACTERS));
}

bool avc_denies(const struct avc *avc, const char *permissions)
{
	char copy[sizeof(avc->permissions)], *rest = copy, *name;

	memcpy(copy, avc->permissions, sizeof(copy));
	while ((name = strsep(&rest, " ")))
		if (program_name_is_among(permissions, name))
			return true;
	return false;
}
