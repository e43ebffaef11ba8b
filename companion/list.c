/* netutils-policy list: what the rules in force allow. */
#include "companion/list.h"

#include <stdlib.h>
#include <string.h>

#include "companion/options.h"
#include "companion/terminal.h"
#include "policy/rules/extension.h"

#define INDENT 6

static const char *const set_titles[] = {
	[SET_INTERFACE] = "Vendor interfaces (@interface)",
	[SET_CHAIN] = "Vendor chains (@chain)",
	[SET_RESERVED] = "Reserved: never a vendor interface",
	[SET_RESERVED_CHAIN] = "Reserved: never a vendor chain",
	[SET_MATCH] = "Matches (@match)",
	[SET_TARGET] = "Targets (@target)",
};

static const char *const subject_titles[SUBJECT_COUNT] = {
	[SUBJECT_IPTABLES] = "iptables and ip6tables",
	[SUBJECT_IP_ADDRESS] = "ip address",
	[SUBJECT_IP_LINK] = "ip link",
	[SUBJECT_IP_ROUTE] = "ip route",
	[SUBJECT_IP_RULE] = "ip rule",
	[SUBJECT_IP_NEIGH] = "ip neigh",
	[SUBJECT_IP_TUNNEL] = "ip tunnel",
	[SUBJECT_IP_TUNTAP] = "ip tuntap",
	[SUBJECT_IP_XFRM] = "ip xfrm",
	[SUBJECT_TC_QDISC] = "tc qdisc",
	[SUBJECT_TC_CLASS] = "tc class",
	[SUBJECT_TC_FILTER] = "tc filter",
	[SUBJECT_TC_CHAIN] = "tc chain",
	[SUBJECT_NDC_NETWORK] = "ndc network",
	[SUBJECT_NDC_IPFWD] = "ndc ipfwd",
	[SUBJECT_NDC_OTHER] = "ndc, other commands",
};

static void print_source(const struct ruleset *rules,
			 const struct rule_file *file, struct place place)
{
	printf("%s(", terminal_style(STYLE_FAINT));
	terminal_print(stdout, file->path);
	printf(":%u, %s)%s\n", place.line, ruleset_origin(rules, file),
	       terminal_style(STYLE_PLAIN));
}

/* Prints the pattern's outermost choices as words, so that they fold. */
static void print_choices(const char *source)
{
	size_t column = 1, depth = 0;
	struct buffer choice = { 0 };

	putchar(' ');
	for (;; source++) {
		if (*source == '\\' && source[1])
			buffer_add_char(&choice, *source++);
		else if (*source == '(' || *source == '[')
			depth++;
		else if ((*source == ')' || *source == ']') && depth)
			depth--;
		else if (!*source || (*source == '|' && !depth)) {
			char *word = buffer_take(&choice);

			terminal_fold(word, 2, &column);
			free(word);
			if (!*source)
				break;
			continue;
		}
		buffer_add_char(&choice, *source);
	}
	putchar('\n');
}

static void print_set(const struct ruleset *rules, enum name_set set)
{
	bool any = false;

	for (const struct rule_file *file = rules->files; file;
	     file = file->next)
		for (size_t i = 0; i < file->name_count; i++) {
			if (file->names[i].set != set)
				continue;
			if (!any) {
				terminal_say(STYLE_STRONG, set_titles[set]);
				putchar('\n');
			}
			any = true;
			print_choices(file->names[i].pattern.source);
			printf("%*s", INDENT, "");
			print_source(rules, file, file->names[i].place);
		}
	if (any)
		putchar('\n');
}

static void print_extension(const struct ruleset *rules,
			    const struct rule_file *file,
			    const struct extension *extension)
{
	size_t column =
		(size_t)printf("  %s %s", extension_kind_name(extension->kind),
			       extension->name);

	for (size_t i = 0; i < extension->option_count; i++) {
		const struct iptables_option *option = &extension->options[i];
		char word[sizeof(option->name) + sizeof("--:0")];

		snprintf(word, sizeof(word), "--%s:%u", option->name,
			 extension_value_count(option));
		terminal_fold(word, INDENT, &column);
	}
	printf("\n%*s", INDENT, "");
	print_source(rules, file, extension->place);
}

static void print_extensions(const struct ruleset *rules)
{
	bool any = false;

	for (const struct rule_file *file = rules->files; file;
	     file = file->next)
		for (size_t i = 0; i < file->extension_count; i++) {
			if (!any)
				terminal_say(STYLE_STRONG,
					     "Declared iptables extensions\n");
			any = true;
			print_extension(rules, file, &file->extensions[i]);
		}
	if (any)
		putchar('\n');
}

static void print_rule(const struct ruleset *rules,
		       const struct rule_file *file, const struct rule *rule)
{
	fputs("  ", stdout);
	terminal_print(stdout, rule->name);
	putchar(' ');
	print_source(rules, file, rule->place);
	if (rule->about) {
		char *about = memory_copy(rule->about), *rest = about;
		size_t column = INDENT - 1;

		printf("%*s", INDENT - 1, "");
		while (rest)
			terminal_fold(strsep(&rest, " "), INDENT, &column);
		putchar('\n');
		free(about);
	}
	ruleset_print_conditions(rule, INDENT);
}

static void print_subject(const struct ruleset *rules, enum subject subject)
{
	bool any = false;

	terminal_say(STYLE_STRONG, subject_titles[subject]);
	putchar('\n');
	for (const struct rule_file *file = rules->files; file;
	     file = file->next)
		for (size_t i = 0; i < file->rule_count; i++)
			if (file->rules[i].subject == subject) {
				print_rule(rules, file, &file->rules[i]);
				any = true;
			}
	puts(any ? "" : "  nothing is allowed\n");
}

static struct json_object *extension_json(const struct extension *extension)
{
	struct json_object *record = json_record(), *options = json_list();

	for (size_t i = 0; i < extension->option_count; i++) {
		const struct iptables_option *option = &extension->options[i];
		struct json_object *item = json_record();

		json_set(item, "name", json_text(option->name));
		json_set(item, "values",
			 json_number(extension_value_count(option)));
		json_push(options, item);
	}
	json_set(record, "kind",
		 json_text(extension_kind_name(extension->kind)));
	json_set(record, "name", json_text(extension->name));
	json_set(record, "line", json_number(extension->place.line));
	json_set(record, "options", options);
	return record;
}

static struct json_object *file_json(const struct ruleset *rules,
				     const struct rule_file *file)
{
	struct json_object *record = json_record();
	struct json_object *names = json_list(), *allowed = json_list();
	struct json_object *extensions = json_list();

	for (size_t i = 0; i < file->name_count; i++) {
		const struct name_line *line = &file->names[i];
		struct json_object *name = json_record();

		json_set(name, "set", json_text(name_set_word(line->set)));
		json_set(name, "pattern", json_text(line->pattern.source));
		json_set(name, "line", json_number(line->place.line));
		json_push(names, name);
	}
	for (size_t i = 0; i < file->rule_count; i++)
		json_push(allowed, ruleset_rule_json(file, &file->rules[i]));
	for (size_t i = 0; i < file->extension_count; i++)
		json_push(extensions, extension_json(&file->extensions[i]));
	json_set(record, "file", json_text(file->path));
	json_set(record, "origin", json_text(ruleset_origin(rules, file)));
	json_set(record, "names", names);
	json_set(record, "rules", allowed);
	json_set(record, "extensions", extensions);
	return record;
}

static enum status list(const struct options *options)
{
	const struct ruleset *rules = &options->rules;

	if (options->operand_count)
		return subcommand_misuse(&list_subcommand,
					 "to list a file's rules, use --add",
					 options->operands[0]);
	if (options->json) {
		ruleset_begin_json(rules);
		json_begin_list("files");
		for (const struct rule_file *file = rules->files; file;
		     file = file->next)
			json_item(file_json(rules, file));
		json_end_list();
		json_end();
		return STATUS_OK;
	}
	for (int set = SET_INTERFACE; set < SET_COUNT; set++)
		print_set(rules, (enum name_set)set);
	print_extensions(rules);
	for (enum subject subject = 0; subject < SUBJECT_COUNT; subject++)
		print_subject(rules, subject);
	puts("Everything else is refused.");
	return STATUS_OK;
}

static enum status run(int argc, char **argv)
{
	return options_run(&list_subcommand, 0, argc, argv, list);
}

const struct subcommand list_subcommand = {
	.name = "list",
	.arguments = "[OPTION]...",
	.summary = "Show what the rules in force allow",
	.help = HELP_ADD HELP_JSON
	"\nExit status: 0, or 2 for bad usage or a bad rule file.\n"
	"\nExample:\n"
	"  " PROGRAM " list --add device.rules\n",
	.run = run,
};
