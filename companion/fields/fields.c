/* netutils-policy fields: the subjects and fields that a rule can test. */
#include "companion/fields/fields.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "companion/fields/known.h"
#include "companion/fields/meanings.h"
#include "companion/terminal.h"

#define INDENT 2
#define MEANING_INDENT 6

static const char legend[] =
	"A rule must have a condition on each key field. A request that has a guarded field "
	"needs a rule with a condition on that field. += does not count for either. A rule may "
	"leave out any other field. It then allows all values of that field, even those that "
	"match no pattern.\n"
	"A field is absent if the command does not give it and it has no default. "
	"netutils-rules(5) describes the conditions, and \"" PROGRAM
	" check\" shows the "
	"fields of a command.";

/* The lists that belong to a tool, and not to one field. */
static const struct tool_list {
	enum tool tool;
	const char *title;
	void (*add)(struct strings *words);
} tool_lists[] = {
	{ TOOL_IPTABLES,
	  "Aliases, and the names that option holds for them:", known_aliases },
	{ TOOL_IP, "Known objects:", known_ip_objects },
	{ TOOL_TC, "Known extended matches:", known_extended_matches },
};

/* Starts a line, and folds the text's words. Returns the column that it has reached. */
static size_t print_words(const char *text, int indent)
{
	char *copy = memory_copy(text), *rest = copy;
	size_t column = (size_t)printf("%*s%s", indent, "", strsep(&rest, " "));

	while (rest)
		terminal_fold(strsep(&rest, " "), indent, &column);
	free(copy);
	return column;
}

static void print_paragraph(const char *text, int indent)
{
	print_words(text, indent);
	putchar('\n');
}

/* Prints nothing for an empty list. Frees the words. */
static void print_list(const char *title, struct strings *words, int indent)
{
	if (words->count > 0) {
		size_t column = print_words(title, indent);

		for (size_t i = 0; i < words->count; i++)
			terminal_fold(words->items[i], indent + INDENT,
				      &column);
		putchar('\n');
	}
	strings_free(words);
}

/* An example is not folded, so that it can be copied into a rule file. */
static void print_notes(const char *notes, int indent)
{
	char *copy = notes ? memory_copy(notes) : NULL, *rest = copy;

	while (rest) {
		const char *paragraph = strsep(&rest, "\n");

		putchar('\n');
		if (strncmp(paragraph, "allow ", strlen("allow ")) == 0)
			printf("%*s%s\n", indent + INDENT, "", paragraph);
		else
			print_paragraph(paragraph, indent);
	}
	free(copy);
}

static void print_title(const char *title)
{
	terminal_say(STYLE_STRONG, title);
	putchar('\n');
}

static void print_names(const char *title, field_set fields)
{
	struct strings names = { 0 };

	for (enum field field = FIELD_OP; field < FIELD_COUNT; field++)
		if (fields & FIELD_BIT(field))
			strings_add(&names, memory_copy(field_name(field)));
	print_list(title, &names, INDENT);
}

static void print_outline(enum subject subject)
{
	const struct subject_info *info = subject_info(subject);

	print_title(info->name);
	print_names("key:", info->key);
	print_names("guarded:", info->guarded);
	print_names("other:", info->plain);
}

static void print_field(enum subject subject, enum field field)
{
	const struct subject_info *info = subject_info(subject);
	field_set bit = FIELD_BIT(field);
	struct strings values = { 0 };

	printf("%*s%s", INDENT, "", field_name(field));
	if (info->key & bit)
		fputs(" (key)", stdout);
	if (info->guarded & bit)
		fputs(" (guarded)", stdout);
	if (info->interfaces & bit)
		fputs(", takes @interface", stdout);
	if (info->chains & bit)
		fputs(", takes @chain", stdout);
	if (field == FIELD_MATCH || field == FIELD_TARGET)
		printf(", takes @%s", field_name(field));
	putchar('\n');
	print_paragraph(field_meaning(subject, field), MEANING_INDENT);
	known_values(&values, subject, field);
	print_list("Known:", &values, MEANING_INDENT);
}

static void print_fields(enum subject subject, field_set fields)
{
	for (enum field field = FIELD_OP; field < FIELD_COUNT; field++)
		if (fields & FIELD_BIT(field))
			print_field(subject, field);
}

static void print_subject(enum subject subject)
{
	const struct subject_info *info = subject_info(subject);

	print_title(info->name);
	print_fields(subject, info->key);
	print_fields(subject, info->guarded);
	print_fields(subject, info->plain);
	print_notes(subject_notes(subject), INDENT);
	putchar('\n');
}

static void print_tool(enum tool tool)
{
	printf("%sHow the wrapper reads %s%s\n", terminal_style(STYLE_STRONG),
	       tool_name(tool), terminal_style(STYLE_PLAIN));
	for (size_t i = 0; i < sizeof(tool_lists) / sizeof(*tool_lists); i++) {
		struct strings words = { 0 };

		if (tool_lists[i].tool != tool)
			continue;
		tool_lists[i].add(&words);
		putchar('\n');
		print_list(tool_lists[i].title, &words, INDENT);
	}
	print_notes(tool_notes(tool), INDENT);
}

static void print_legend(void)
{
	putchar('\n');
	print_title("Every subject");
	print_field(SUBJECT_IPTABLES, FIELD_CALLER);
	print_notes(legend, INDENT);
}

/* A subject's name starts with that of its tool. */
static enum tool tool_of(enum subject subject)
{
	const char *name = subject_info(subject)->name;
	enum tool tool = TOOL_IPTABLES;

	tool_find(name, name + strcspn(name, "."), &tool);
	return tool;
}

static enum status describe_all(void)
{
	for (enum subject subject = 0; subject < SUBJECT_COUNT; subject++)
		print_outline(subject);
	print_legend();
	puts("\nFor the meaning of each field, run: " PROGRAM
	     " fields TOOL|SUBJECT");
	return STATUS_OK;
}

static enum status describe(const char *name)
{
	enum subject subject;
	enum tool tool;

	if (subject_find(name, &subject)) {
		tool = tool_of(subject);
		print_subject(subject);
	} else if (tool_find(name, "", &tool)) {
		if (tool != TOOL_IP && tool != TOOL_TC && tool != TOOL_NDC)
			tool = TOOL_IPTABLES;
		for (subject = 0; subject < SUBJECT_COUNT; subject++)
			if (tool_of(subject) == tool)
				print_subject(subject);
	} else {
		return subcommand_misuse(
			&fields_subcommand,
			"not a wrapped tool or a subject; \"" PROGRAM
			" fields\" lists the subjects",
			name);
	}
	print_tool(tool);
	print_legend();
	return STATUS_OK;
}

static enum status run(int argc, char **argv)
{
	static const struct option options[] = {
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	int option = getopt_long(argc, argv, ":h", options, NULL);

	if (option == 'h')
		return subcommand_help(&fields_subcommand);
	if (option != -1)
		return subcommand_bad_option(&fields_subcommand, option, argv);
	if (argc - optind > 1)
		return subcommand_misuse(
			&fields_subcommand,
			"give one tool or one subject, such as ip.route",
			argv[optind + 1]);
	return optind == argc ? describe_all() : describe(argv[optind]);
}

const struct subcommand fields_subcommand = {
	.name = "fields",
	.arguments = "[TOOL|SUBJECT]",
	.summary = "Show the subjects and fields that a rule can test",
	.help = "Without a name, it lists every subject's fields. With a tool or a subject, it\n"
		"says what each field holds, and which kinds and extensions the wrapper knows.\n"
		"\nExit status: 0, or 2 for bad usage or an unknown name.\n"
		"\nExample:\n"
		"  " PROGRAM " fields ip.route\n",
	.run = run,
};
