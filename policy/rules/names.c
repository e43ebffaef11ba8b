#include "policy/rules/names.h"

#include <string.h>

#include "base/interface_name.h"

/* ip and tc take if2oem0 for interface 2, unless a device has that name. */
static bool could_be_index(const char *name)
{
	if (name[0] != 'i' || name[1] != 'f')
		return false;
	name += name[2] == '-' ? 3 : 2;
	return *name >= '0' && *name <= '9';
}

/* A name that survives iptables-save, and that is no path to a library. */
static bool name_is_chain(const char *name)
{
	for (; *name; name++)
		if ((unsigned char)*name <= ' ' || *name == '\x7f' ||
		    *name == '/' || *name == '"' || *name == '\'')
			return false;
	return true;
}

static enum match listed(struct rule_file *files, enum name_set set,
			 const char *name)
{
	enum match found = MATCH_NO;

	for (struct rule_file *file = files; file; file = file->next) {
		for (size_t i = 0; i < file->name_count; i++) {
			enum match match;

			if (file->names[i].set != set)
				continue;
			match = pattern_match(&file->names[i].pattern, name);
			if (match == MATCH_YES)
				return MATCH_YES;
			if (match == MATCH_FAILED)
				found = MATCH_FAILED;
		}
	}
	return found;
}

static enum match listed_unless(struct rule_file *files, enum name_set set,
				enum name_set reserved, const char *name)
{
	enum match match = listed(files, set, name);

	if (match != MATCH_YES)
		return match;
	match = listed(files, reserved, name);
	if (match == MATCH_FAILED)
		return MATCH_FAILED;
	return match == MATCH_NO ? MATCH_YES : MATCH_NO;
}

/* A rule's second match of one kind has the value NAME#2. */
static enum match listed_match(struct rule_file *files, const char *value)
{
	size_t length = strcspn(value, "#");
	char name[32] = "";

	if (length >= sizeof(name))
		return MATCH_NO;
	memcpy(name, value, length);
	return listed(files, SET_MATCH, name);
}

enum match names_match(struct rule_file *files, enum name_set set,
		       const char *name)
{
	switch (set) {
	case SET_INTERFACE:
		if (!is_interface_name(name) || could_be_index(name))
			return MATCH_NO;
		return listed_unless(files, set, SET_RESERVED, name);
	case SET_CHAIN:
		if (!name_is_chain(name))
			return MATCH_NO;
		return listed_unless(files, set, SET_RESERVED_CHAIN, name);
	case SET_MATCH:
		return listed_match(files, name);
	default:
		return listed(files, set, name);
	}
}
