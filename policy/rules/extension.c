#include "policy/rules/extension.h"

#include <string.h>

/* The kernel's limit. */
#define NAME_MAX_BYTES 28

const char *extension_kind_name(enum extension_kind kind)
{
	return kind == EXTENSION_MATCH ? "match" : "target";
}

/* No slash, since iptables looks for a library by the extension's name. */
static size_t plain_length(const char *text)
{
	static const char plain[] = "abcdefghijklmnopqrstuvwxyz"
				    "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
				    "0123456789_-";

	return text[0] == '-' ? 0 : strspn(text, plain);
}

static bool is_known(enum extension_kind kind, const char *name, bool ipv6)
{
	if (kind == EXTENSION_MATCH)
		return iptables_find_match(name, ipv6).name;
	return iptables_is_verdict(name) ||
	       iptables_find_target(name, ipv6).name;
}

const char *extension_check_name(enum extension_kind kind, const char *name)
{
	size_t length = plain_length(name);

	if (length == 0 || name[length] || length > NAME_MAX_BYTES)
		return "is not an extension's name: up to 28 letters, digits, _ or -";
	if (is_known(kind, name, false) || is_known(kind, name, true))
		return "is known already, and a rule file cannot redefine it";
	return NULL;
}

/* On a device that lacked the option, --mod would be --modprobe. */
static bool abbreviates_base_option(const char *name)
{
	struct iptables_options base = iptables_base_options();

	for (size_t i = 0; i < base.count; i++)
		if (strncmp(base.rows[i].name, name, strlen(name)) == 0)
			return true;
	return false;
}

const char *extension_parse_option(const char *word,
				   struct iptables_option *option)
{
	static const char malformed[] =
		"is not --OPTION:VALUES, where VALUES is 0, 1 or 2";
	static const uint8_t values[] = { NO_VALUE, ONE_VALUE, TWO_VALUES };
	const char *count;
	size_t length;

	_Static_assert(sizeof(option->name) == 32,
		       "the message names the limit");
	if (strncmp(word, "--", 2) != 0)
		return malformed;
	length = plain_length(word + 2);
	count = word + 2 + length;
	if (length == 0 || count[0] != ':' || count[1] < '0' ||
	    count[1] > '2' || count[2])
		return malformed;
	if (length >= sizeof(option->name))
		return "has a name of more than 31 characters";
	*option = (struct iptables_option){ .values = values[count[1] - '0'] };
	memcpy(option->name, word + 2, length);
	if (abbreviates_base_option(option->name))
		return "also spells an option of iptables itself, so it cannot be declared";
	return NULL;
}

unsigned int extension_value_count(const struct iptables_option *option)
{
	if (option->values == NO_VALUE)
		return 0;
	return option->values == ONE_VALUE ? 1 : 2;
}

const struct extension *extension_find(const struct rule_file *files,
				       const struct rule_file *end,
				       enum extension_kind kind,
				       const char *name)
{
	for (const struct rule_file *file = files; file != end;
	     file = file->next) {
		for (size_t i = 0; i < file->extension_count; i++) {
			const struct extension *extension =
				&file->extensions[i];

			if (extension->kind == kind &&
			    strcmp(extension->name, name) == 0)
				return extension;
		}
	}
	return NULL;
}
