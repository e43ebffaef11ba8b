#include "companion/scan/formats/c_source.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/program.h"
#include "companion/scan/formats/c_token.h"

/* Deeper brackets are read as if they were not there. */
#define MAX_DEPTH 64
#define UNKNOWN_PART "%s"

/* A macro of this file whose value is a string. */
struct macro {
	char *name, *value;
};

/* An expression, up to a comma or the end of its brackets. */
struct expression {
	struct buffer text;
	size_t line; /* of its first constant, or 0 while it has none */
	bool operand_has_text; /* the part after the last + is in `text` */
	bool operand_is_unknown;
	bool is_null;
};

/* What is within one pair of brackets. */
struct list {
	bool is_log; /* these are the arguments of a call that only prints */
	bool holds_value; /* as do those of std::string(...) */
	struct expression expression;
	struct buffer words; /* since a tool's path */
	size_t words_line, word_count;
};

struct reader {
	struct c_lexer lexer;
	struct formats *formats;
	void *macros;
	char *defining; /* the name after #define, or NULL */
	char *last_name; /* the token before this one, if that was a name */
	bool after_join;
	struct list lists[MAX_DEPTH];
	size_t depth, too_deep;
};

static int by_name(const void *a, const void *b)
{
	return strcmp(((const struct macro *)a)->name,
		      ((const struct macro *)b)->name);
}

static void free_macro(void *pointer)
{
	struct macro *macro = pointer;

	free(macro->name);
	free(macro->value);
	free(macro);
}

/* One that has two values, as under #ifdef and #else, has no known value. */
static void define(struct reader *reader, const char *value)
{
	struct macro *macro = memory_check(malloc(sizeof(*macro))), **found;

	*macro = (struct macro){ memory_copy(reader->defining),
				 memory_copy(value) };
	found = memory_check(tsearch(macro, &reader->macros, by_name));
	if (*found == macro)
		return;
	if (strcmp((*found)->value, value) != 0) {
		free((*found)->value);
		(*found)->value = memory_copy(UNKNOWN_PART);
	}
	free_macro(macro);
}

static const char *value_of(struct reader *reader, char *name)
{
	struct macro **found = tfind(&(struct macro){ .name = name },
				     &reader->macros, by_name);

	return found ? (*found)->value : NULL;
}

static void add_string(struct reader *reader, const char *string, size_t line)
{
	if (strlen(string) <= FORMAT_MAX_BYTES)
		formats_add(reader->formats, string,
			    (struct string_place){ .line = line });
}

static void end_operand(struct expression *expression)
{
	if (expression->operand_is_unknown && !expression->operand_has_text &&
	    expression->line)
		buffer_add(&expression->text, UNKNOWN_PART);
	expression->operand_has_text = expression->operand_is_unknown = false;
}

static void add_text(struct expression *expression, const char *text,
		     size_t line)
{
	if (!expression->line)
		expression->line = line;
	if (expression->text.length <= FORMAT_MAX_BYTES)
		buffer_add(&expression->text, text);
	expression->operand_has_text = true;
}

static void end_words(struct reader *reader, struct list *list)
{
	char *words = buffer_take(&list->words);

	if (list->word_count > 1)
		add_string(reader, words, list->words_line);
	list->word_count = 0;
	free(words);
}

/* Follows a list such as { IP, "link", "set", name, "up", NULL }. */
static void add_word(struct reader *reader, struct list *list, const char *word)
{
	enum tool tool;
	bool is_program =
		program_is_wrapper(word, &tool) || program_is_tool(word, &tool);
	bool is_path =
		is_program && (*word == '/' || strstr(word, WRAPPER_SUFFIX));

	/* execl() takes the program's name again, as its first argument. */
	if (is_program && list->word_count == 1)
		return;
	if (is_program || list->expression.is_null || strpbrk(word, " \n"))
		end_words(reader, list);
	if (is_path)
		list->words_line = list->expression.line;
	else if (!list->word_count)
		return;
	buffer_add(&list->words, list->word_count ? " " : "");
	buffer_add(&list->words, word);
	list->word_count++;
}

static void end_expression(struct reader *reader, struct list *list)
{
	struct expression *expression = &list->expression;
	bool is_empty = !expression->line && !expression->operand_is_unknown;
	char *text;

	end_operand(expression);
	text = buffer_take(&expression->text);
	if (expression->line && reader->defining && !reader->depth)
		define(reader, text);
	if (expression->line && !list->is_log)
		add_string(reader, text, expression->line);
	if (!list->is_log && !is_empty)
		add_word(reader, list, expression->line ? text : UNKNOWN_PART);
	free(text);
	*expression = (struct expression){ 0 };
}

static bool only_prints(const char *function)
{
	return program_name_is_among(" err errx perror printf puts warn warnx ",
				     function) ||
	       (strcasestr(function, "log") &&
		!strcasestr(function, "logwrap") &&
		!strcasestr(function, "exec") && !strcasestr(function, "run"));
}

static void open_list(struct reader *reader)
{
	const char *name = reader->last_name ? reader->last_name : "";
	bool in_log = reader->lists[reader->depth].is_log;

	if (reader->depth + 1 == MAX_DEPTH) {
		reader->too_deep++;
		return;
	}
	reader->lists[++reader->depth] = (struct list){
		.is_log = reader->lexer.at[-1] == '(' &&
			  (in_log || only_prints(name)),
		.holds_value = program_name_is_among(" string String8 ", name),
	};
}

static void close_list(struct reader *reader)
{
	struct list *list = &reader->lists[reader->depth];
	struct expression *outer;

	if (reader->too_deep) {
		reader->too_deep--;
		return;
	}
	if (!reader->depth)
		return;
	outer = &reader->lists[reader->depth - 1].expression;
	if (list->holds_value && list->expression.line) {
		end_operand(&list->expression);
		add_text(outer, list->expression.text.bytes,
			 list->expression.line);
		list->expression.line = 0;
	}
	end_expression(reader, list);
	end_words(reader, list);
	outer->operand_is_unknown = true;
	reader->depth--;
}

/* Between two strings, a name can only be a macro of another file. */
static void take_name(struct reader *reader, struct expression *expression)
{
	char *name = reader->lexer.text.bytes;
	const char *value = value_of(reader, name);

	expression->is_null = program_name_is_among(" NULL nullptr 0 ", name);
	if (value)
		add_text(expression, value, reader->lexer.token_line);
	else if (expression->operand_has_text && !strncmp(name, "PRI", 3))
		add_text(expression, "d", 0);
	else if (expression->operand_has_text &&
		 name[strcspn(name, "abcdefghijklmnopqrstuvwxyz")] == '\0')
		add_text(expression, UNKNOWN_PART, 0);
	else
		expression->operand_is_unknown = true;
}

static void take_string(struct reader *reader, struct expression *expression)
{
	const char *text = reader->lexer.text.bytes;

	/* As in IPTABLES " -w -F", or path + " link". */
	if (!expression->line && *text == ' ' &&
	    (reader->last_name || reader->after_join))
		add_text(expression, UNKNOWN_PART, reader->lexer.token_line);
	add_text(expression, text, reader->lexer.token_line);
}

static void end_statement(struct reader *reader, struct list *list)
{
	end_expression(reader, list);
	end_words(reader, list);
	free(reader->defining);
	reader->defining = NULL;
}

/* As in `cmd = "..."` and `v6 ? "..." : "..."`, each side stands alone. */
static bool parts_expressions(const struct c_lexer *lexer)
{
	return strchr("=?:", lexer->at[-1]);
}

static void take_token(struct reader *reader)
{
	struct list *list = &reader->lists[reader->depth];

	switch (reader->lexer.kind) {
	case C_STRING:
		take_string(reader, &list->expression);
		break;
	case C_NAME:
		take_name(reader, &list->expression);
		break;
	case C_JOIN:
		end_operand(&list->expression);
		break;
	case C_OPEN:
		open_list(reader);
		break;
	case C_CLOSE:
		close_list(reader);
		break;
	case C_COMMA:
		end_expression(reader, list);
		break;
	case C_DEFINE:
		end_statement(reader, list);
		c_next(&reader->lexer);
		reader->defining = memory_copy(reader->lexer.text.bytes);
		reader->lexer.kind = C_OTHER;
		break;
	case C_OTHER:
		if (parts_expressions(&reader->lexer))
			end_statement(reader, list);
		break;
	case C_SCOPE:
		break;
	case C_STOP:
	case C_END:
		end_statement(reader, list);
		break;
	}
}

void c_source_read(const char *text, struct formats *formats)
{
	struct reader *reader = memory_check(calloc(1, sizeof(*reader)));

	reader->lexer = (struct c_lexer){ .at = text, .line = 1 };
	reader->formats = formats;
	do {
		c_next(&reader->lexer);
		take_token(reader);
		free(reader->last_name);
		reader->last_name = NULL;
		if (reader->lexer.kind == C_NAME)
			reader->last_name =
				memory_copy(reader->lexer.text.bytes);
		reader->after_join = reader->lexer.kind == C_JOIN;
	} while (reader->lexer.kind != C_END);
	while (reader->depth)
		close_list(reader);
	end_statement(reader, reader->lists);
	tdestroy(reader->macros, free_macro);
	free(reader->lexer.text.bytes);
	free(reader);
}
