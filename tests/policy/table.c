#include "tests/policy/table.h"

#include "load/config.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct verdict verdict;

static void spell(char *bytes, size_t size, const struct value *value)
{
	snprintf(bytes, size, "%s%c%s", field_name(value->field),
		 value->caveat ? '~' : '=', value->text);
}

static bool reads_as(struct table_case *one)
{
	const struct request *request = &verdict.request;
	struct text text = text_in(one->found, sizeof(one->found));
	struct case_line wanted;
	size_t matched = 0;

	if (!case_line_split(&wanted, one->line.remark) || wanted.count == 0)
		return false;
	if (request->fault) {
		text_add(&text, request->fault);
		return strcmp(wanted.words[0], "fault") == 0;
	}
	text_add(&text, request->batch ? "batch"
				       : subject_info(request->subject)->name);
	if (request->batch)
		return strcmp(wanted.words[0], "batch") == 0;
	for (size_t i = 0; i < request->count; i++) {
		char spelled[1024];

		if (!subject_has(request->subject, request->values[i].field))
			return false;
		spell(spelled, sizeof(spelled), &request->values[i]);
		text_add(&text, " ");
		text_add(&text, spelled);
		for (size_t k = 1; k < wanted.count; k++) {
			if (strcmp(wanted.words[k], spelled) == 0) {
				wanted.words[k] = "";
				matched++;
				break;
			}
		}
	}
	return strcmp(wanted.words[0], subject_info(request->subject)->name) ==
		       0 &&
	       matched == request->count && matched == wanted.count - 1;
}

static bool case_holds(struct table_case *one)
{
	struct text text = text_in(one->found, sizeof(one->found));
	const char *kind = strrchr(one->path, '.');
	struct command command;

	if (!case_line_command(&one->line, &command))
		return false;
	one->verdict = &verdict;
	if (verdict_decide(&verdict, builtin_rules, &command, NULL) ==
	    OUTCOME_REFUSED)
		refusal_add_reason(&text, &command, &verdict);
	else
		text_add(&text, "allowed");
	if (strcmp(kind, ".reads") == 0)
		return reads_as(one);
	if (strcmp(kind, ".allow") == 0)
		return verdict.outcome != OUTCOME_REFUSED;
	/* Without its reason, a mistyped case would pass. */
	return verdict.outcome == OUTCOME_REFUSED && one->line.remark[0] &&
	       strstr(one->found, one->line.remark);
}

/* False for a blank line or a comment. */
static bool run_line(struct table_case *one, table_case_fn *each, void *context)
{
	char *copy = strdup(one->text);
	bool is_split = copy && case_line_split(&one->line, copy);
	bool is_case = !is_split || one->line.count > 0;

	if (is_case) {
		one->verdict = NULL;
		one->holds = is_split && case_holds(one);
		if (!one->verdict)
			snprintf(
				one->found, sizeof(one->found),
				"no command; check the tool's name and the quotes");
		each(one, context);
	}
	free(copy);
	return is_case;
}

size_t table_run(const char *path, table_case_fn *each, void *context)
{
	struct table_case one = { .path = path };
	FILE *table = fopen(path, "re");
	size_t size = 0, cases = 0;
	char *text = NULL;

	if (!table)
		return 0;
	while (getline(&text, &size, table) > 0) {
		text[strcspn(text, "\n")] = '\0';
		one.text = text;
		one.number++;
		cases += run_line(&one, each, context);
	}
	if (!feof(table))
		cases = 0;
	free(text);
	fclose(table);
	return cases;
}
