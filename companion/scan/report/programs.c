#include "companion/scan/report/programs.h"

#include <stdlib.h>

#include "companion/memory.h"
#include "companion/terminal.h"

struct program {
	char *path;
	enum file_kind kind;
	size_t answers[ANSWER_COUNT];
	size_t direct_calls;
	bool has_unread; /* a "cannot tell" with no word on what would allow it */
	struct strings domains;
	struct add_on_use add_ons;
};

void programs_add(struct programs *programs, const struct scanned_file *file,
		  const struct finding *finding, bool is_direct,
		  const struct strings *domains,
		  const struct add_on_use *add_ons)
{
	bool is_first = programs->last_file != file->number;
	struct program *program;

	programs->last_file = file->number;
	if (is_first && programs->count < PROGRAMS_MAX)
		*APPEND(programs->items, programs->count) =
			(struct program){ .path = memory_copy(file->path),
					  .kind = file->kind };
	else if (is_first && programs->count == PROGRAMS_MAX)
		APPEND(programs->items, programs->count)->path =
			memory_copy("(all others)");
	program = &programs->items[programs->count - 1];
	program->answers[finding->answer]++;
	program->direct_calls += is_direct;
	program->has_unread |=
		finding->answer == ANSWER_UNKNOWN && !finding->proviso_count;
	strings_merge(&program->domains, domains);
	add_ons_add(&program->add_ons, add_ons);
}

static void print_program(const struct program *program)
{
	size_t covered;
	const char *add_on =
		add_ons_best(&program->add_ons, ALL_ADD_ONS, &covered);

	printf("%7zu %8zu %12zu %7zu  ", program->answers[ANSWER_ALLOWED],
	       program->answers[ANSWER_REFUSED],
	       program->answers[ANSWER_UNKNOWN], program->direct_calls);
	terminal_print(stdout, program->path);
	for (size_t i = 0; i < program->domains.count; i++) {
		fputs(i ? ", " : " as ", stdout);
		terminal_print(stdout, program->domains.items[i]);
	}
	putchar('\n');
	if (add_on)
		printf("%41s%s allows %zu of its %zu refused\n", "", add_on,
		       covered, program->answers[ANSWER_REFUSED]);
}

void programs_print(const struct programs *programs)
{
	if (!programs->count)
		return;
	putchar('\n');
	terminal_say(STYLE_STRONG,
		     "allowed  refused  cannot tell  direct  program");
	putchar('\n');
	for (size_t i = 0; i < programs->count; i++)
		print_program(&programs->items[i]);
	putchar('\n');
}

void programs_print_unread(const struct programs *programs)
{
	bool any = false;

	for (size_t i = 0; i < programs->count; i++) {
		if (!programs->items[i].has_unread)
			continue;
		any = true;
		fputs("# ", stdout);
		terminal_print(stdout, programs->items[i].path);
		puts(" puts commands together at run time.");
	}
	if (any)
		puts("# For those, scan the log of a build with TRACE=yes PERMISSIVE=yes beside the image.\n");
}

void programs_json(const struct programs *programs)
{
	json_begin_list("programs");
	for (size_t i = 0; i < programs->count; i++) {
		const struct program *program = &programs->items[i];
		struct json_object *record = json_record();
		size_t covered;

		json_set(record, "file", json_text(program->path));
		json_set(record, "kind",
			 json_text(file_kind_name(program->kind)));
		json_set(record, "allowed",
			 json_number(program->answers[ANSWER_ALLOWED]));
		json_set(record, "refused",
			 json_number(program->answers[ANSWER_REFUSED]));
		json_set(record, "unknown",
			 json_number(program->answers[ANSWER_UNKNOWN]));
		json_set(record, "direct", json_number(program->direct_calls));
		json_set(record, "add_on",
			 json_text(add_ons_best(&program->add_ons, ALL_ADD_ONS,
						&covered)));
		json_set(record, "add_on_allows", json_number(covered));
		json_set(record, "callers", json_texts(&program->domains));
		json_item(record);
	}
	json_end_list();
}

void programs_free(struct programs *programs)
{
	for (size_t i = 0; i < programs->count; i++) {
		free(programs->items[i].path);
		strings_free(&programs->items[i].domains);
	}
	free(programs->items);
}
