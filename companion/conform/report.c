#include "companion/conform/report.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "companion/json.h"
#include "companion/memory.h"
#include "companion/terminal.h"

#define LINE_BYTES 2048

struct conform_check {
	const char *part;
	char *name;
	char *skipped;
	struct strings findings;
	struct strings exemptions;
	bool optional;
};

enum result {
	PASSED,
	FAILED,
	SKIPPED,
	TODO,
	RESULT_COUNT
};

static const char *const result_names[RESULT_COUNT] = {
	[PASSED] = "passed",
	[FAILED] = "failed",
	[SKIPPED] = "skipped",
	[TODO] = "todo",
};

__attribute__((format(printf, 1, 0))) static char *printable_line(
	const char *format, va_list arguments)
{
	char raw[LINE_BYTES];

	vsnprintf(raw, sizeof(raw), format, arguments);
	return terminal_escape(raw);
}

static struct conform_check *current(struct conformance *report)
{
	return &report->checks[report->count - 1];
}

void conform_check(struct conformance *report, const char *part,
		   const char *name)
{
	struct conform_check *check = APPEND(report->checks, report->count);

	check->part = part;
	check->name = memory_copy(name);
}

void conform_optional(struct conformance *report)
{
	current(report)->optional = true;
}

void conform_finding(struct conformance *report, const char *format, ...)
{
	struct conform_check *check = current(report);
	va_list arguments;

	va_start(arguments, format);
	strings_add(&check->findings, printable_line(format, arguments));
	va_end(arguments);
}

void conform_exemption(struct conformance *report, const char *text)
{
	strings_add_once(&current(report)->exemptions, memory_copy(text));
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
	if (check->findings.count > 0)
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

	printf("%s %zu - %s: %s", check->findings.count ? "not ok" : "ok",
	       number, check->part, check->name);
	if (result == SKIPPED)
		printf(" # SKIP %s", check->skipped);
	if (result == TODO)
		fputs(" # TODO required only with --strict", stdout);
	putchar('\n');
	for (size_t i = 0; i < check->findings.count; i++)
		printf("#   %s\n", check->findings.items[i]);
	for (size_t i = 0; i < check->exemptions.count; i++)
		printf("# accepted: %s\n", check->exemptions.items[i]);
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

static struct json_object *describe(const struct conform_check *check)
{
	struct json_object *record = json_record();
	enum result result = result_of(check);

	json_set(record, "part", json_text(check->part));
	json_set(record, "name", json_text(check->name));
	json_set(record, "result", json_text(result_names[result]));
	json_set(record, "reason",
		 json_text(result == SKIPPED ? check->skipped : NULL));
	json_set(record, "findings", json_texts(&check->findings));
	json_set(record, "exemptions", json_texts(&check->exemptions));
	return record;
}

void conform_print_json(const struct conformance *report)
{
	json_begin();
	json_member("conforms",
		    json_flag(!conform_failed(report) && !report->gap));
	for (enum result i = PASSED; i < RESULT_COUNT; i++)
		json_member(result_names[i], json_number(tally(report, i)));
	json_begin_list("checks");
	for (size_t i = 0; i < report->count; i++)
		json_item(describe(&report->checks[i]));
	json_end_list();
	json_end();
}

void conform_report_free(struct conformance *report)
{
	for (size_t i = 0; i < report->count; i++) {
		strings_free(&report->checks[i].findings);
		strings_free(&report->checks[i].exemptions);
		free(report->checks[i].skipped);
		free(report->checks[i].name);
	}
	free(report->checks);
}
