#include "companion/scan/report/programs.h"

#include <stdlib.h>

#include "companion/memory.h"
#include "companion/terminal.h"

struct program {
	char *path;
	enum file_kind kind;
	size_t answers[ANSWER_COUNT];
	size_t direct_calls;
	uint32_t covered
		[ADD_ONS_MAX]; /* how many of its refusals each would allow */
};

void programs_add(struct programs *programs, const struct scanned_file *file,
		  const struct finding *finding, add_on_set add_ons)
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
	program->direct_calls += finding->call->direct && finding->first;
	for (size_t i = 0; i < ADD_ONS_MAX; i++)
		program->covered[i] += add_ons >> i & 1;
}

/* The add-on that allows the most of its refusals, or NULL; and how many. */
static const char *best_add_on(const struct program *program, size_t *most)
{
	add_on_set best = 0;

	*most = 0;
	for (size_t i = 0; i < ADD_ONS_MAX; i++) {
		if (program->covered[i] > *most) {
			*most = program->covered[i];
			best = 0;
		}
		if (*most && program->covered[i] == *most)
			best |= (add_on_set)1 << i;
	}
	return add_ons_smallest(best);
}

static void print_program(const struct program *program)
{
	size_t covered;
	const char *add_on = best_add_on(program, &covered);

	printf("%7zu %8zu %12zu %7zu  ", program->answers[ANSWER_ALLOWED],
	       program->answers[ANSWER_REFUSED],
	       program->answers[ANSWER_UNKNOWN], program->direct_calls);
	terminal_print(stdout, program->path);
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
			 json_text(best_add_on(program, &covered)));
		json_set(record, "add_on_allows", json_number(covered));
		json_item(record);
	}
	json_end_list();
}

void programs_free(struct programs *programs)
{
	for (size_t i = 0; i < programs->count; i++)
		free(programs->items[i].path);
	free(programs->items);
}
