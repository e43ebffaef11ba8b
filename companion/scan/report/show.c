#include "companion/scan/report/show.h"

#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/calls/stand_in.h"
#include "companion/terminal.h"

/* On Android, the wrappers are in one place, wherever the tool was. */
static const char *wrapper_folder(const char *tool)
{
	if (strncmp(tool, "/system/", 8) == 0 ||
	    strncmp(tool, "/vendor/", 8) == 0)
		return "/system/bin/";
	return "";
}

/* The wrapper demands -w, which a direct call could do without. */
static bool lacks_wait(const struct command *command)
{
	static struct verdict verdict;
	struct strings words = { 0 };
	const struct value *wait;
	bool lacks;

	stand_in_decide(&verdict, NULL, command, NULL, &words);
	wait = request_get(&verdict.request, FIELD_WAIT);
	lacks = wait && !strcmp(wait->text, "no");
	strings_free(&words);
	return lacks;
}

/* The call as it should be written, to free(); NULL if it is. */
static char *wrapper_call(const struct finding *finding)
{
	const struct call *call = finding->call;
	struct command command = call->command;
	struct strings words = { 0 };
	char *program, *text;

	if (!call->direct || !finding->first)
		return NULL;
	program = memory_join(wrapper_folder(call->direct),
			      tool_name(command.tool), WRAPPER_SUFFIX);
	if (lacks_wait(&command))
		strings_add(&words, memory_copy("-w"));
	for (size_t i = 0; i < command.count; i++)
		strings_add(&words, gap_fill(command.words[i], NULL));
	command.words = (const char *const *)words.items;
	command.count = words.count;
	text = explain_command(program, &command, NO_WORD, NULL);
	strings_free(&words);
	free(program);
	return text;
}

static void print_doubt(const struct finding *finding)
{
	struct buffer line = { 0 };

	if (!finding->doubt)
		return;
	buffer_add(&line, finding->doubt);
	for (size_t i = 0; i < finding->proviso_count; i++) {
		const struct proviso *proviso = &finding->provisos[i];

		buffer_add(&line, i ? ", and " : ": allowed if ");
		buffer_add(&line, i || !proviso->is_whole_word
					  ? proviso->subject
					  : "that");
		buffer_add(&line, proviso->must_be ? " is " : " meets ");
		buffer_add(&line, proviso->must_be ? proviso->must_be
						   : proviso->condition);
	}
	place_print_detail("", line.bytes);
	free(line.bytes);
}

static struct json_object *provisos_json(const struct finding *finding)
{
	struct json_object *list = finding->proviso_count ? json_list() : NULL;

	for (size_t i = 0; i < finding->proviso_count; i++) {
		const struct proviso *proviso = &finding->provisos[i];
		struct json_object *record = json_record();

		json_set(record, "word", json_number(proviso->word));
		json_set(record, "field",
			 json_text(field_name(proviso->field)));
		json_set(record, "is", json_text(proviso->must_be));
		json_set(record, "condition", json_text(proviso->condition));
		json_push(list, record);
	}
	return list;
}

void show_finding(const struct scanned_file *file,
		  const struct finding *finding, const char *add_on)
{
	char *instead = wrapper_call(finding);
	bool refused = finding->answer == ANSWER_REFUSED;

	if (instead) {
		place_print(file, finding->call->line, finding->call->offset);
		terminal_say(STYLE_DOUBT, "direct call");
		printf(" of %s, which vendor code may not run\n",
		       tool_name(finding->call->command.tool));
		place_print_detail("use instead: ", instead);
	}
	place_print(file, finding->line, finding->call->offset);
	explain_answer(finding->answer);
	fputs(": ", stdout);
	explain_print_command(&finding->command,
			      refused ? nearest_word(finding->verdict)
				      : NO_WORD);
	if (refused)
		place_print_detail("", explain_reason(&finding->command,
						      finding->verdict));
	if (refused && finding->batch_line)
		printf("    this is line %zu of a batch, none of which would be applied\n",
		       finding->batch_line);
	print_doubt(finding);
	place_print_detail("a shipped add-on allows it: ", add_on);
	place_print_detail("note: ", finding->note);
	free(instead);
}

struct json_object *show_finding_json(const struct scanned_file *file,
				      const struct finding *finding,
				      const char *add_on)
{
	char *instead = wrapper_call(finding);
	struct json_object *record = explain_json(
		finding->answer, &finding->command, finding->verdict);

	/* It was read with stand-ins, which would mislead. */
	if (finding->open_fields)
		json_set(record, "request", NULL);
	if (finding->doubt)
		json_set(record, "reason", json_text(finding->doubt));
	json_set(record, "file", json_text(file->path));
	json_set(record, "line", json_number(finding->line));
	json_set(record, "batch_line",
		 finding->batch_line ? json_number(finding->batch_line) : NULL);
	json_set(record, "caller", json_text(finding->caller));
	json_set(record, "direct", json_flag(finding->call->direct));
	json_set(record, "use_instead", json_text(instead));
	json_set(record, "note", json_text(finding->note));
	json_set(record, "kind", json_text(file_kind_name(file->kind)));
	json_set(record, "offset",
		 finding->line ? NULL : json_number(finding->call->offset));
	json_set(record, "can_send", json_flag(finding->call->is_possible));
	json_set(record, "add_on", json_text(add_on));
	json_set(record, "allowed_if", provisos_json(finding));
	free(instead);
	return record;
}

static void say_of_file(const struct scanned_file *file, const char *words)
{
	terminal_clear_progress();
	fputs(terminal_style(STYLE_FAINT), stdout);
	terminal_print(stdout, file->path);
	fputs(": ", stdout);
	terminal_print(stdout, words);
	printf("%s\n", terminal_style(STYLE_PLAIN));
}

void show_domains(const struct scanned_file *file,
		  const struct strings *domains, bool is_by_name)
{
	struct buffer words = { 0 };

	if (!domains->count)
		buffer_add(&words, "scan cannot tell which domain runs it");
	for (size_t i = 0; i < domains->count; i++) {
		buffer_add(&words, i ? ", " : "runs as ");
		buffer_add(&words, domains->items[i]);
	}
	if (is_by_name)
		buffer_add(&words,
			   ", if what names it there also loads or runs it");
	say_of_file(file, words.bytes);
	free(words.bytes);
}

void show_what_it_can_send(const struct scanned_file *file)
{
	say_of_file(
		file,
		"the program can send these commands; whether it does is not known");
}
