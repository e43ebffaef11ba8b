#include "companion/explain.h"

#include <stdlib.h>
#include <string.h>

#include "companion/ruleset.h"
#include "companion/terminal.h"
#include "policy/refusal/refusal.h"

#define WORD_SHOWN_BYTES 1024

static const struct {
	const char *words, *json;
	enum style style;
} answers[ANSWER_COUNT] = {
	[ANSWER_ALLOWED] = { "allowed", "allowed", STYLE_GOOD },
	[ANSWER_REFUSED] = { "refused", "refused", STYLE_BAD },
	[ANSWER_UNKNOWN] = { "cannot tell", "unknown", STYLE_DOUBT },
};

size_t explain_answer(enum answer answer)
{
	terminal_say(answers[answer].style, answers[answer].words);
	return strlen(answers[answer].words);
}

struct json_object *explain_answer_json(enum answer answer)
{
	return json_text(answers[answer].json);
}

static void add_word(struct buffer *buffer, const char *word)
{
	char bytes[4 * WORD_SHOWN_BYTES + 16];
	struct text text = text_in(bytes, sizeof(bytes));

	text_add_word(&text, word, WORD_SHOWN_BYTES);
	buffer_add(buffer, bytes);
}

/* One word more than a command may have shows that it has too many. */
static size_t words_shown(const struct command *command)
{
	return command->count > COMMAND_MAX_WORDS ? COMMAND_MAX_WORDS + 1
						  : command->count;
}

char *explain_command(const char *program, const struct command *command,
		      size_t marked, struct span *span)
{
	struct buffer line = { 0 };

	add_word(&line, program);
	for (size_t i = 0; i < words_shown(command); i++) {
		size_t start = line.length + 1;

		buffer_add_char(&line, ' ');
		if (refusal_hides(command, i))
			buffer_add(&line, REFUSAL_HIDDEN);
		else
			add_word(&line, command->words[i]);
		if (span && i == marked)
			*span = (struct span){ start, line.length - start };
	}
	if (words_shown(command) < command->count)
		buffer_add(&line, " [...]");
	return buffer_take(&line);
}

struct span explain_print_command(const struct command *command, size_t marked)
{
	struct span span = { 0 };
	char *line = explain_command(tool_name(command->tool), command, marked,
				     &span);

	if (span.width)
		printf("%.*s%s%.*s%s", (int)span.start, line,
		       terminal_style(STYLE_BAD), (int)span.width,
		       line + span.start, terminal_style(STYLE_PLAIN));
	puts(line + span.start + span.width);
	free(line);
	return span;
}

const char *explain_reason(const struct command *command,
			   const struct verdict *verdict)
{
	static char bytes[REFUSAL_MAX_BYTES];
	struct text text = text_in(bytes, sizeof(bytes));

	refusal_add_reason(&text, command, verdict);
	return bytes;
}

static const struct rule_file *file_of(const struct verdict *verdict,
				       const struct rule *rule)
{
	for (const struct rule_file *file = verdict->files; file;
	     file = file->next)
		for (size_t i = 0; i < file->rule_count; i++)
			if (&file->rules[i] == rule)
				return file;
	abort();
}

void explain_print_rule(const struct verdict *verdict, const struct rule *rule)
{
	terminal_print(stdout, rule->name);
	fputs(" (", stdout);
	terminal_print(stdout, file_of(verdict, rule)->path);
	printf(":%u)", rule->place.line);
}

bool explain_hides(const struct command *command, const struct value *value)
{
	return value->word != NO_WORD && refusal_hides(command, value->word);
}

void explain_print_request(const struct command *command,
			   const struct request *request, int indent)
{
	const char *subject = subject_info(request->subject)->name;
	size_t column = (size_t)indent + strlen(subject);

	fputs(subject, stdout);
	for (size_t i = 0; i < request->count; i++) {
		const struct value *value = &request->values[i];
		struct buffer word = { 0 };

		buffer_add(&word, field_name(value->field));
		buffer_add(&word, value->caveat ? "~" : "=");
		if (explain_hides(command, value))
			buffer_add(&word, REFUSAL_HIDDEN);
		else
			add_word(&word, value->text);
		terminal_fold(word.bytes, indent + 2, &column);
		free(word.bytes);
	}
	putchar('\n');
}

static struct json_object *word_json(size_t word)
{
	return word == NO_WORD ? NULL : json_number(word);
}

static struct json_object *request_json(const struct command *command,
					const struct request *request)
{
	struct json_object *record = json_record(), *values = json_list();

	for (size_t i = 0; i < request->count; i++) {
		const struct value *value = &request->values[i];
		struct json_object *item = json_record();

		json_set(item, "field", json_text(field_name(value->field)));
		json_set(item, "value",
			 json_text(explain_hides(command, value)
					   ? REFUSAL_HIDDEN
					   : value->text));
		json_set(item, "word", word_json(value->word));
		json_set(item, "caveat", json_text(value->caveat));
		json_push(values, item);
	}
	json_set(record, "subject",
		 json_text(subject_info(request->subject)->name));
	json_set(record, "values", values);
	return record;
}

struct json_object *explain_json(enum answer answer,
				 const struct command *command,
				 const struct verdict *verdict)
{
	struct json_object *record = json_record(), *words = json_list();
	bool refused = verdict && verdict->outcome == OUTCOME_REFUSED;
	bool read = verdict && !verdict->request.fault &&
		    verdict->outcome != OUTCOME_BATCH;
	const struct rule *nearest = read ? nearest_find(verdict).rule : NULL;
	struct json_object *rule = NULL;

	for (size_t i = 0; i < words_shown(command); i++)
		json_push(words, json_text(refusal_hides(command, i)
						   ? REFUSAL_HIDDEN
						   : command->words[i]));
	if (nearest)
		rule = ruleset_rule_json(file_of(verdict, nearest), nearest);
	json_set(record, "verdict", explain_answer_json(answer));
	json_set(record, "tool", json_text(tool_name(command->tool)));
	json_set(record, "words", words);
	json_set(record, "request",
		 read ? request_json(command, &verdict->request) : NULL);
	json_set(record, "rule", refused ? NULL : rule);
	json_set(record, "nearest_rule", refused ? rule : NULL);
	json_set(record, "reason",
		 json_text(refused ? explain_reason(command, verdict) : NULL));
	json_set(record, "word",
		 word_json(refused ? nearest_word(verdict) : NO_WORD));
	return record;
}
