/* The rules that the installed wrapper would use, and those of --add. */
#ifndef COMPANION_RULESET_H
#define COMPANION_RULESET_H

#include "companion/json.h"
#include "companion/memory.h"
#include "policy/rules/rule.h"

struct ruleset {
	struct rule_file *files; /* built in, then drop-ins, then added */
	size_t builtin_count, drop_in_count;
	struct strings ignored; /* why each ignored drop-in was */
};

/*
 * With `strict_set`, the shipped strict rules stand in for the built-in ones.
 * Says on standard error which drop-ins are ignored. False, with its errors
 * there too, if an added file is bad. Either way, call ruleset_free().
 */
bool ruleset_load(struct ruleset *rules, bool strict_set,
		  const struct strings *added);
void ruleset_free(struct ruleset *rules);

/* Whether the strict set is in force, by --rules or by the build. */
bool ruleset_is_strict(const struct ruleset *rules);

/* Frees a list of files that were read, and leaves NULL in its place. */
void ruleset_free_files(struct rule_file **files);

/* "built in", "drop-in" or "added". */
const char *ruleset_origin(const struct ruleset *rules,
			   const struct rule_file *file);

/* Starts the JSON document, with the drop-ins that were ignored. */
void ruleset_begin_json(const struct ruleset *rules);

/* The words of a rule file for a condition. The caller frees them. */
char *ruleset_condition_text(const struct condition *condition);

/* A rule's name, file, line, subject, description and conditions. */
struct json_object *ruleset_rule_json(const struct rule_file *file,
				      const struct rule *rule);

/* Prints the subject and conditions, indented and folded. */
void ruleset_print_conditions(const struct rule *rule, int indent);

#endif
