/*
 * A reason leads to the fix. This spoils each command of the case tables in
 * many ways, and then follows each reason's advice as a reader would, from its
 * text alone. The command has to pass in the end, or to stop at a cause that
 * the first reason had named.
 */
#include "load/config.h"
#include "policy/refusal/refusal.h"
#include "tests/support/case_line.h"
#include "tests/support/unit.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_STEPS 12
#define MAX_WORDS 60

/* A command that can be edited. */
struct draft {
	enum tool tool;
	size_t count;
	char words[MAX_WORDS + 2 * MAX_STEPS][128];
	struct rule_file *files;
};

static struct verdict verdict;
static size_t followed, mended, wrong;

static void insert(struct draft *draft, size_t at, const char *word)
{
	char copy[sizeof(*draft->words)];

	snprintf(copy, sizeof(copy), "%s", word);
	memmove(draft->words + at + 1, draft->words + at,
		(draft->count++ - at) * sizeof(copy));
	memcpy(draft->words[at], copy, sizeof(copy));
}

static void drop(struct draft *draft, size_t at, size_t count)
{
	for (; count > 0 && at < draft->count; count--)
		memmove(draft->words + at, draft->words + at + 1,
			(--draft->count - at) * sizeof(*draft->words));
}

static void replace(struct draft *draft, size_t at, const char *word)
{
	insert(draft, at, word);
	drop(draft, at + 1, 1);
}

static size_t find(const struct draft *draft, const char *word, size_t length)
{
	for (size_t i = 0; i < draft->count; i++)
		if (strlen(draft->words[i]) == length &&
		    strncmp(draft->words[i], word, length) == 0)
			return i;
	return NO_WORD;
}

/* Returns whether it is refused. `shown` is the command, or NULL. */
static bool judge(const struct draft *draft, char *reason, char *shown)
{
	static const char *words[sizeof(draft->words) / sizeof(*draft->words)];
	struct command command = { draft->tool, draft->count, words };
	struct text text = text_in(reason, REFUSAL_MAX_BYTES);

	for (size_t i = 0; i < draft->count; i++)
		words[i] = draft->words[i];
	if (verdict_decide(&verdict, draft->files, &command, NULL) !=
	    OUTCOME_REFUSED)
		return false;
	refusal_add_reason(&text, &command, &verdict);
	if (shown) {
		text = text_in(shown, REFUSAL_MAX_BYTES);
		refusal_add_command(&text, &command);
	}
	return true;
}

static void cut_at(char *text, const char *end)
{
	char *found = strstr(text, end);

	if (found)
		*found = '\0';
}

static const char *after(const char *text, const char *start)
{
	const char *found = strstr(text, start);

	return found ? found + strlen(start) : NULL;
}

static void reject(void *context, const char *path,
		   const struct rule_error *error)
{
	(void)path;
	fail_msg("%s: %s", (const char *)context, error->message);
}

static bool declare(struct draft *draft, const char *line)
{
	struct rule_file *file = rule_file_parse("advice", line, strlen(line),
						 reject, (void *)line);

	file->next = draft->files;
	draft->files = file;
	return true;
}

static bool leave_out(struct draft *draft, size_t word, const char *rest)
{
	const char *count = after(rest, ", with the ");
	size_t further = *rest != '\0';

	if (count && *count >= '2' && *count <= '9')
		further = (size_t)(*count - '0');
	drop(draft, word, 1 + further);
	return true;
}

/* The blamed word is the mistyped one, or the one after it. */
static bool respell(struct draft *draft, size_t word, const char *advice)
{
	size_t length = strcspn(advice, " ");

	if (strlen(draft->words[word]) != length ||
	    strncmp(draft->words[word], advice, length) != 0)
		word--;
	replace(draft, word, after(advice, "perhaps you mean "));
	return true;
}

static bool rename_to(struct draft *draft, const char *advice, const char *name)
{
	const char *old =
		strncmp(advice, "neither ", 8) == 0 ? advice + 8 : advice;
	size_t word = nearest_word(&verdict);

	if (word == NO_WORD ||
	    strncmp(draft->words[word], old, strcspn(old, " ")) != 0)
		word = find(draft, old, strcspn(old, " "));
	/* It is a part of a word, or the name of a qdisc. */
	if (word == NO_WORD || strncmp(old, "teql", 4) == 0)
		return false;
	replace(draft, word, name);
	if (strstr(advice, "with or without the !"))
		drop(draft, word - 2, 1);
	/* ip link can name its device twice. */
	word = find(draft, old, strcspn(old, " "));
	if (word != NO_WORD && word > 0 &&
	    strcmp(draft->words[word - 1], "name") == 0)
		replace(draft, word, name);
	return true;
}

/* Returns false if the advice is no definite edit. */
static bool follow(struct draft *draft, const char *advice)
{
	size_t word = nearest_word(&verdict);

	if (strchr(advice, '"') || strstr(advice, REFUSAL_HIDDEN))
		return false;
	if (strstr(advice, "; add -"))
		insert(draft, 0, after(advice, "; add "));
	else if (strstr(advice, "perhaps you mean "))
		return respell(draft, word, advice);
	else if (strstr(advice, "; leave it out"))
		return leave_out(draft, word, after(advice, "; leave it out"));
	else if (strstr(advice, "; leave the ! out"))
		drop(draft, word - 1, 1);
	else if (strstr(advice, ", without !"))
		drop(draft, word - 2, 1);
	else if (strstr(advice, "; leave the value out"))
		cut_at(draft->words[word], "=");
	else if (strstr(advice, "; use its tool"))
		draft->tool = draft->tool == TOOL_IPTABLES ? TOOL_IP6TABLES
							   : TOOL_IPTABLES;
	else if (strstr(advice, ", but -D and -I are"))
		replace(draft, find(draft, advice, strcspn(advice, " ")), "-I");
	else if (strstr(advice, ", but delete and add are"))
		replace(draft, find(draft, advice, strcspn(advice, " ")),
			"add");
	else if (strstr(advice, "is: extension "))
		return declare(draft, after(advice, "is: "));
	else if (strstr(advice, " a vendor interface"))
		return rename_to(draft, advice, "oem7");
	else if (strstr(advice, " is not a vendor chain"))
		return rename_to(draft, advice, "oem_7");
	else
		return false;
	return true;
}

static void complain(const char *command, const char *reason, const char *what,
		     const char *detail)
{
	if (++wrong <= 20)
		print_error("%s\n    %s\n    %s %s\n", command, reason, what,
			    detail);
}

static void check_wording(const char *command, const char *reason)
{
	for (enum field field = FIELD_OP; field < FIELD_COUNT; field++) {
		char jargon[32];

		snprintf(jargon, sizeof(jargon), " %s=", field_name(field));
		if ((strstr(reason, jargon) ||
		     strstr(reason, jargon + 1) == reason) &&
		    !strstr(command, jargon))
			complain(command, reason, "shows", jargon);
	}
}

static void check(struct draft draft)
{
	char first[REFUSAL_MAX_BYTES], command[REFUSAL_MAX_BYTES];
	char advice[REFUSAL_MAX_BYTES];
	size_t steps = 0;

	if (!judge(&draft, first, command))
		return;
	check_wording(command, first);
	for (; judge(&draft, advice, NULL); steps++) {
		cut_at(advice, "; also, ");
		cut_at(advice, "; allowed: ");
		if (!strstr(first, advice) &&
		    !strstr(first, "there may be more"))
			complain(command, first, "did not say:", advice);
		if (steps == MAX_STEPS)
			complain(command, first, "leads in a circle:", advice);
		if (steps == MAX_STEPS || !follow(&draft, advice))
			break;
	}
	followed += steps > 0;
	mended += verdict.outcome != OUTCOME_REFUSED;
	while (draft.files != builtin_rules) {
		struct rule_file *file = draft.files;

		draft.files = file->next;
		rule_file_free(file);
	}
}

/* Returns false if this kind of slip does not fit the word. */
static bool spoil(struct draft *draft, size_t at, int kind)
{
	char *word = draft->words[at];
	size_t length = strlen(word);
	char last = word[length ? length - 1 : 0];

	if (kind == 0 && length > 3) {
		word[length - 1] = word[length - 2];
		word[length - 2] = last;
	} else if (kind == 1 && strncmp(word, "oem_", 4) == 0) {
		replace(draft, at, "INPUT");
	} else if (kind == 1 &&
		   (strstr(word, "oem") || strstr(word, "rmnet"))) {
		replace(draft, at, "wlan0");
	} else if (kind == 2 && word[0] == '-') {
		insert(draft, at, "!");
	} else if (kind == 3 && word[0] == '-') {
		insert(draft, at, "/bin/x");
		insert(draft, at, "--modprobe");
	} else if (kind == 4 &&
		   (strcmp(word, "-j") == 0 || strcmp(word, "-m") == 0)) {
		replace(draft, at + 1, "ACME");
	} else {
		return false;
	}
	return true;
}

static void check_with_slips(const struct draft *draft)
{
	check(*draft);
	for (size_t at = 0; at < draft->count; at++) {
		for (int kind = 0; kind <= 4; kind++) {
			struct draft spoiled = *draft;

			if ((kind < 4 || at + 1 < draft->count) &&
			    spoil(&spoiled, at, kind))
				check(spoiled);
		}
	}
}

static void check_line(char *text)
{
	struct draft draft = { .files = builtin_rules };
	struct command command;
	struct case_line line;
	size_t wait;

	if (!case_line_split(&line, text) || line.count == 0 ||
	    !case_line_command(&line, &command) || command.count > MAX_WORDS)
		return;
	draft.tool = command.tool;
	for (size_t i = 0; i < command.count; i++)
		insert(&draft, i, command.words[i]);
	check_with_slips(&draft);

	/* And again with a second fault. */
	wait = find(&draft, "-w", 2);
	if (wait != NO_WORD) {
		drop(&draft, wait, 1);
	} else if (draft.tool == TOOL_IP || draft.tool == TOOL_TC) {
		insert(&draft, 0, "9");
		insert(&draft, 0, "-netns");
	}
	check_with_slips(&draft);
}

static void advice_leads_to_the_fix(void **state)
{
	char *text = NULL;
	size_t size = 0;
	glob_t tables;

	(void)state;
	assert_int_equal(glob("tests/policy/cases/*.{allow,refuse}", GLOB_BRACE,
			      NULL, &tables),
			 0);
	for (size_t i = 0; i < tables.gl_pathc; i++) {
		FILE *table = fopen(tables.gl_pathv[i], "r");

		assert_non_null(table);
		while (getline(&text, &size, table) > 0)
			check_line(text);
		fclose(table);
	}
	free(text);
	globfree(&tables);
	print_message("followed %zu reasons; %zu commands then passed\n",
		      followed, mended);
	assert_int_equal(wrong, 0);
	assert_true(mended > 2000 && followed > mended);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(advice_leads_to_the_fix),
	};

	return cmocka_run_group_tests_name("reasons", tests, NULL, NULL);
}
