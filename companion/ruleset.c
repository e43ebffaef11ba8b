#include "companion/ruleset.h"

#include <stdlib.h>
#include <string.h>

#include "companion/terminal.h"
#include "load/config.h"
#include "load/drop_ins.h"
#include "load/read.h"

#define MESSAGE_BYTES 8192

static void report_ignored(void *context, const char *path,
			   const struct rule_error *error)
{
	struct ruleset *rules = context;
	char bytes[MESSAGE_BYTES];
	struct text text = text_in(bytes, sizeof(bytes));

	rule_error_describe(&text, path, error);
	terminal_error("the wrapper ignores a drop-in", bytes);
	strings_add(&rules->ignored, memory_copy(bytes));
}

static void report_bad(void *context, const char *path,
		       const struct rule_error *error)
{
	char bytes[MESSAGE_BYTES];
	struct text text = text_in(bytes, sizeof(bytes));

	(void)context;
	rule_error_describe(&text, path, error);
	terminal_error(NULL, bytes);
}

bool ruleset_load(struct ruleset *rules, bool strict_set,
		  const struct strings *added)
{
	struct rule_file **end = &rules->files;
	bool good = true;

	*rules = (struct ruleset){ .files = strict_set ? strict_rules
						       : builtin_rules };
	for (; *end; end = &(*end)->next)
		rules->builtin_count++;
	drop_ins_load(&rules->files, config_dropindir, report_ignored, rules);
	for (; *end; end = &(*end)->next)
		rules->drop_in_count++;
	for (size_t i = 0; i < added->count; i++) {
		*end = rule_file_read(added->items[i], report_bad, NULL);
		if (*end)
			end = &(*end)->next;
		else
			good = false;
	}
	return good;
}

bool ruleset_is_strict(const struct ruleset *rules)
{
	for (const struct rule_file *file = rules->files; file;
	     file = file->next)
		if (strstr(file->path, "strict/base.rules"))
			return true;
	return false;
}

void ruleset_free_files(struct rule_file **files)
{
	while (*files) {
		struct rule_file *file = *files;

		*files = file->next;
		rule_file_free(file);
	}
}

void ruleset_free(struct ruleset *rules)
{
	struct rule_file **loaded = &rules->files;

	for (size_t i = 0; i < rules->builtin_count; i++)
		loaded = &(*loaded)->next;
	ruleset_free_files(loaded);
	strings_free(&rules->ignored);
}

const char *ruleset_origin(const struct ruleset *rules,
			   const struct rule_file *file)
{
	size_t index = 0;

	for (const struct rule_file *at = rules->files; at != file;
	     at = at->next)
		index++;
	if (index < rules->builtin_count)
		return "built in";
	return index < rules->builtin_count + rules->drop_in_count ? "drop-in"
								   : "added";
}

void ruleset_begin_json(const struct ruleset *rules)
{
	json_begin();
	json_begin_list("ignored_drop_ins");
	for (size_t i = 0; i < rules->ignored.count; i++)
		json_item(json_text(rules->ignored.items[i]));
	json_end_list();
}

char *ruleset_condition_text(const struct condition *condition)
{
	static const char *const signs[] = {
		[TEST_EVERY] = "=",
		[TEST_OPTIONAL] = "?=",
		[TEST_SOME] = "+=",
	};
	struct buffer text = { 0 };

	if (condition->test == TEST_ABSENT) {
		buffer_add(&text, "!");
		buffer_add(&text, field_name(condition->field));
		return buffer_take(&text);
	}
	buffer_add(&text, field_name(condition->field));
	buffer_add(&text, signs[condition->test]);
	if (condition->set) {
		buffer_add(&text, "@");
		buffer_add(&text, name_set_word(condition->set));
	} else {
		buffer_add(&text, condition->pattern.source);
	}
	return buffer_take(&text);
}

struct json_object *ruleset_rule_json(const struct rule_file *file,
				      const struct rule *rule)
{
	struct json_object *record = json_record(), *conditions = json_list();

	for (size_t i = 0; i < rule->condition_count; i++) {
		char *text = ruleset_condition_text(&rule->conditions[i]);

		json_push(conditions, json_text(text));
		free(text);
	}
	json_set(record, "name", json_text(rule->name));
	json_set(record, "file", json_text(file->path));
	json_set(record, "line", json_number(rule->place.line));
	json_set(record, "subject",
		 json_text(subject_info(rule->subject)->name));
	json_set(record, "description", json_text(rule->about));
	json_set(record, "conditions", conditions);
	return record;
}

void ruleset_print_conditions(const struct rule *rule, int indent)
{
	const char *subject = subject_info(rule->subject)->name;
	size_t column = (size_t)indent + strlen(subject);

	printf("%*s%s%s", indent, "", terminal_style(STYLE_FAINT), subject);
	for (size_t i = 0; i < rule->condition_count; i++) {
		char *text = ruleset_condition_text(&rule->conditions[i]);

		terminal_fold(text, indent + 2, &column);
		free(text);
	}
	printf("%s\n", terminal_style(STYLE_PLAIN));
}
