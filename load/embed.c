/*
 * embed-rules FILE...: checks rule files and prints them as the C source of
 * `builtin_rules`, with each regular expression already compiled.
 */
#include "load/read.h"

#include <stdio.h>
#include <stdlib.h>

static void print_error(void *context, const char *path,
			const struct rule_error *error)
{
	char bytes[1024];
	struct text text = text_in(bytes, sizeof(bytes));

	(void)context;
	rule_error_describe(&text, path, error);
	fprintf(stderr, "%s\n", bytes);
}

static void print_string(const char *string)
{
	if (!string) {
		printf("NULL");
		return;
	}
	putchar('"');
	for (; *string; string++) {
		unsigned char c = (unsigned char)*string;

		/* `?` could start a trigraph. */
		if (c < ' ' || c > '~' || c == '"' || c == '\\' || c == '?')
			printf("\\%03o", c);
		else
			putchar(c);
	}
	putchar('"');
}

static void print_pattern(struct place place, const struct pattern *pattern)
{
	size_t size = 0;
	uint8_t *image = pattern->code ? pattern_save(pattern, &size) : NULL;

	if (pattern->code && !image) {
		fprintf(stderr, "embed-rules: out of memory\n");
		exit(1);
	}
	printf("{ %u, %u }, { ", place.line, place.column);
	print_string(pattern->source);
	printf(", %d, ", (int)pattern->shape);
	if (image) {
		printf("IMAGE(%zu,", size);
		for (size_t i = 0; i < size; i++)
			printf("%s%u,", i % 24 ? "" : "\n\t\t", image[i]);
		printf(")");
	} else {
		printf("NULL");
	}
	printf(", NULL }");
	free(image);
}

static void print_names(const struct rule_file *file)
{
	printf(".name_count = %zu, .names = (struct name_line[]){\n",
	       file->name_count);
	for (size_t i = 0; i < file->name_count; i++) {
		printf("\t{ %d, ", (int)file->names[i].set);
		print_pattern(file->names[i].place, &file->names[i].pattern);
		printf(" },\n");
	}
	printf("},\n");
}

static void print_rule(const struct rule *rule)
{
	printf("{ ");
	print_string(rule->name);
	printf(", ");
	print_string(rule->about);
	printf(", %d, { %u, %u }, %#llx, %zu, (struct condition[]){\n",
	       (int)rule->subject, rule->place.line, rule->place.column,
	       (unsigned long long)rule->bounded, rule->condition_count);
	for (size_t i = 0; i < rule->condition_count; i++) {
		const struct condition *condition = &rule->conditions[i];

		printf("\t{ %d, %d, %d, ", (int)condition->field,
		       (int)condition->test, (int)condition->set);
		print_pattern(condition->place, &condition->pattern);
		printf(" },\n");
	}
	printf("} },\n");
}

static void print_extension(const struct extension *extension)
{
	printf("{ ");
	print_string(extension->name);
	printf(", %d, { %u, %u }, %zu, ", (int)extension->kind,
	       extension->place.line, extension->place.column,
	       extension->option_count);
	if (extension->option_count == 0) {
		printf("NULL },\n");
		return;
	}
	printf("(struct iptables_option[]){\n");
	for (size_t i = 0; i < extension->option_count; i++) {
		printf("\t{ .name = ");
		print_string(extension->options[i].name);
		printf(", .values = %d },\n", extension->options[i].values);
	}
	printf("} },\n");
}

static void print_file(const struct rule_file *file, int number, bool last)
{
	printf("\nstatic struct rule_file file_%d = {\n.path = ", number);
	print_string(file->path);
	printf(",\n");
	if (!last)
		printf(".next = &file_%d,\n", number + 1);
	if (file->name_count)
		print_names(file);
	if (file->rule_count) {
		printf(".rule_count = %zu, .rules = (struct rule[]){\n",
		       file->rule_count);
		for (size_t i = 0; i < file->rule_count; i++)
			print_rule(&file->rules[i]);
		printf("},\n");
	}
	if (file->extension_count) {
		printf(".extension_count = %zu, .extensions = (struct extension[]){\n",
		       file->extension_count);
		for (size_t i = 0; i < file->extension_count; i++)
			print_extension(&file->extensions[i]);
		printf("},\n");
	}
	printf("};\n");
}

int main(int argc, char **argv)
{
	bool failed = false;

	printf("/* Made by embed-rules. */\n"
	       "#include \"load/config.h\"\n\n"
	       "#define IMAGE(size, ...) ((const union { uint8_t bytes[size]; "
	       "uint64_t aligned; }){ { __VA_ARGS__ } }).bytes\n");
	/* Last to first, since each file points to the next. */
	for (int i = argc - 1; i > 0; i--) {
		struct rule_file *file =
			rule_file_read(argv[i], print_error, NULL);

		if (file)
			print_file(file, i, i == argc - 1);
		else
			failed = true;
		rule_file_free(file);
	}
	printf("\nstruct rule_file *const builtin_rules = %s;\n",
	       argc > 1 ? "&file_1" : "NULL");
	if (fflush(stdout) != 0 || ferror(stdout)) {
		perror("embed-rules");
		failed = true;
	}
	return failed;
}
