#include "cli/conform_report.h"

#include <json-c/json.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/subcommand.h"
#include "cli/terminal.h"
#include "policy/text.h"

#define LINE_BYTES 2048

struct conform_check {
	const char *part;
	char *name;
	char *skipped;
	char **findings;
	size_t finding_count;
	bool optional;
};

enum result {
	PASSED,
	FAILED,
	SKIPPED,
	TODO,
	RESULT_COUNT
};

static const char *const result_names[] = { "passed", "failed", "skipped",
					    "todo" };

/* A finding that was dropped would read as a pass. */
static void *must(void *allocated)
{
	if (!allocated) {
		terminal_error(NULL, "out of memory");
		exit(STATUS_ERROR);
	}
	return allocated;
}

__attribute__((format(printf, 1, 0))) static char *printable_line(
	const char *format, va_list arguments)
{
	char raw[LINE_BYTES], escaped[4 * LINE_BYTES];
	struct text text = text_in(escaped, sizeof(escaped));

	vsnprintf(raw, sizeof(raw), format, arguments);
	text_add_printable(&text, raw);
	return must(strdup(escaped));
}

static struct conform_check *current(struct conformance *report)
{
	return &report->checks[report->count - 1];
}

void conform_check(struct conformance *report, const char *part,
		   const char *name)
{
	report->checks = must(reallocarray(report->checks, ++report->count,
					   sizeof(*report->checks)));
	*current(report) = (struct conform_check){
		.part = part,
		.name = must(strdup(name)),
	};
}

void conform_optional(struct conformance *report)
{
	current(report)->optional = true;
}

void conform_finding(struct conformance *report, const char *format, ...)
{
	struct conform_check *check = current(report);
	va_list arguments;

	check->findings = must(reallocarray(
		check->findings, check->finding_count + 1, sizeof(char *)));
	va_start(arguments, format);
	check->findings[check->finding_count++] =
		printable_line(format, arguments);
	va_end(arguments);
}

void conform_skip(struct conformance *report, const char *format, ...)
{
	struct conform_check *check = current(report);
	va_list arguments;

	free(check->skipped);
	va_start(arguments, format);
	check->skipped = printable_line(format, arguments);
	va_end(arguments);
}

static enum result result_of(const struct conform_check *check)
{
	if (check->finding_count > 0)
		return check->optional ? TODO : FAILED;
	return check->skipped ? SKIPPED : PASSED;
}

static size_t tally(const struct conformance *report, enum result result)
{
	size_t count = 0;

	for (size_t i = 0; i < report->count; i++)
		count += result_of(&report->checks[i]) == result;
	return count;
}

bool conform_failed(const struct conformance *report)
{
	return tally(report, FAILED) > 0;
}

static void print_test_line(const struct conform_check *check, size_t number)
{
	enum result result = result_of(check);

	printf("%s %zu - %s: %s", check->finding_count ? "not ok" : "ok",
	       number, check->part, check->name);
	if (result == SKIPPED)
		printf(" # SKIP %s", check->skipped);
	if (result == TODO)
		fputs(" # TODO required only with --strict", stdout);
	putchar('\n');
	for (size_t i = 0; i < check->finding_count; i++)
		printf("#   %s\n", check->findings[i]);
}

void conform_print_tap(const struct conformance *report)
{
	printf("TAP version 13\n1..%zu\n", report->count);
	for (size_t i = 0; i < report->count; i++)
		print_test_line(&report->checks[i], i + 1);
	for (enum result i = PASSED; i < RESULT_COUNT; i++)
		printf("%s %zu %s", i == PASSED ? "#" : ",", tally(report, i),
		       result_names[i]);
	putchar('\n');
}

/* Adds to an object, or with no key to an array. */
static json_object *put(json_object *into, const char *key, json_object *value)
{
	int error = key ? json_object_object_add(into, key, must(value))
			: json_object_array_add(into, must(value));

	return must(error ? NULL : value);
}

static void put_check(json_object *object, const struct conform_check *check)
{
	enum result result = result_of(check);
	json_object *findings;

	put(object, "part", json_object_new_string(check->part));
	put(object, "name", json_object_new_string(check->name));
	put(object, "result", json_object_new_string(result_names[result]));
	if (result == SKIPPED)
		put(object, "reason", json_object_new_string(check->skipped));
	findings = put(object, "findings", json_object_new_array());
	for (size_t i = 0; i < check->finding_count; i++)
		put(findings, NULL, json_object_new_string(check->findings[i]));
}

void conform_print_json(const struct conformance *report)
{
	json_object *top = must(json_object_new_object());
	json_object *checks;
	const char *text;

	put(top, "conforms", json_object_new_boolean(!conform_failed(report)));
	for (enum result i = PASSED; i < RESULT_COUNT; i++)
		put(top, result_names[i],
		    json_object_new_uint64(tally(report, i)));
	checks = put(top, "checks", json_object_new_array());
	for (size_t i = 0; i < report->count; i++)
		put_check(put(checks, NULL, json_object_new_object()),
			  &report->checks[i]);
	text = json_object_to_json_string_ext(top,
					      JSON_C_TO_STRING_NOSLASHESCAPE);
	must(text ? top : NULL);
	puts(text);
	json_object_put(top);
}

void conform_report_free(struct conformance *report)
{
	for (size_t i = 0; i < report->count; i++) {
		struct conform_check *check = &report->checks[i];

		for (size_t j = 0; j < check->finding_count; j++)
			free(check->findings[j]);
		free(check->findings);
		free(check->skipped);
		free(check->name);
	}
	free(report->checks);
}
