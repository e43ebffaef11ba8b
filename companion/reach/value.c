/* Whose the object is that one value of a request names. */
#include "companion/reach/platform.h"
#include "companion/reach/reach.h"
#include "policy/rules/names.h"

static const char *reach_of_name(struct rule_file *files, enum subject subject,
				 const struct value *value)
{
	const struct subject_info *info = subject_info(subject);
	field_set bit = FIELD_BIT(value->field);

	if (info->interfaces & bit) {
		if (names_match(files, SET_RESERVED, value->text) != MATCH_NO)
			return "it reaches the platform's interface ";
		if (names_match(files, SET_INTERFACE, value->text) != MATCH_YES)
			return "make sure that you own the interface ";
	} else if (info->chains & bit) {
		if (platform_owns_chain(value->text))
			return "it reaches the platform's chain ";
		if (names_match(files, SET_CHAIN, value->text) == MATCH_YES)
			return NULL;
		return platform_hooks_chain(value->text)
			       ? "it reaches the platform's chain "
			       : "make sure that you own the chain ";
	}
	return NULL;
}

const char *reach_of_value(struct rule_file *files, enum subject subject,
			   const struct value *value)
{
	if (value->caveat) {
		if (subject_info(subject)->interfaces & FIELD_BIT(value->field))
			return "it reaches the platform's interfaces, by negating or widening ";
		return NULL;
	}
	if (value->field == FIELD_NET_ID && platform_owns_network(value->text))
		return "it reaches the platform's network ";
	if (value->field == FIELD_TABLE && subject == SUBJECT_IP_ROUTE) {
		if (platform_owns_table(value->text))
			return "it reaches the platform's routing table ";
		return "make sure that you own the routing table ";
	}
	if (value->field == FIELD_KEYS)
		return "it lets the platform's IPsec keys be ";
	if (value->field == FIELD_OP && subject == SUBJECT_IP_RULE)
		return "it reaches the platform's routing rules, with ";
	if (value->field == FIELD_OP && subject == SUBJECT_NDC_OTHER)
		return "it reaches the platform's settings, with ndc ";
	return reach_of_name(files, subject, value);
}
