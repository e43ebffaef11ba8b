/* The shell's grammar, as far as it takes to find each simple command. */
#include <stdlib.h>
#include <string.h>

#include "companion/scan/script/shell_word.h"

#define QUOTES "'\"\\"

/* Where a list of commands stands. */
struct list {
	struct step step; /* the command being read */
	char *function; /* the name whose body is the next block */
	size_t brackets; /* open subshells */
	bool wants_in; /* after `case` */
	bool in_pattern; /* before a case's `)` */
};

enum effect {
	EFFECT_NONE,
	EFFECT_BLOCK,
	EFFECT_LOOP,
	EFFECT_FOR,
	EFFECT_CASE,
	EFFECT_FUNCTION,
	EFFECT_BRANCH,
	EFFECT_END
};

static const struct {
	const char *word;
	enum effect effect;
} reserved_words[] = {
	{ "if", EFFECT_BLOCK },	   { "then", EFFECT_NONE },
	{ "elif", EFFECT_BRANCH }, { "else", EFFECT_BRANCH },
	{ "fi", EFFECT_END },	   { "while", EFFECT_LOOP },
	{ "until", EFFECT_LOOP },  { "for", EFFECT_FOR },
	{ "select", EFFECT_FOR },  { "do", EFFECT_NONE },
	{ "done", EFFECT_END },	   { "case", EFFECT_CASE },
	{ "esac", EFFECT_END },	   { "{", EFFECT_BLOCK },
	{ "}", EFFECT_END },	   { "function", EFFECT_FUNCTION },
	{ "!", EFFECT_NONE },
};

static struct step *add_step(struct shell *shell, enum step_kind kind)
{
	struct step *step =
		APPEND(shell->script->steps, shell->script->step_count);

	step->kind = kind;
	step->line = shell->line;
	return step;
}

static void open_block(struct shell *shell, struct list *list)
{
	if (list->function)
		strings_add(&add_step(shell, STEP_FUNCTION)->words,
			    list->function);
	else
		add_step(shell, STEP_BLOCK);
	list->function = NULL;
	list->step.conditional = false;
	list->step.input = INPUT_UNKNOWN;
}

/* Returns whether there was a command to end. */
static bool end_command(struct shell *shell, struct list *list)
{
	bool kept = list->step.words.count && !list->in_pattern &&
		    !shell->script->error;

	list->step.output_used |= shell->nesting > 1;
	if (kept)
		*add_step(shell, STEP_COMMAND) = list->step;
	else
		strings_free(&list->step.words);
	list->step = (struct step){ 0 };
	return kept;
}

static void skip_blanks(struct shell *shell)
{
	for (;;) {
		shell->at += strspn(shell->at, " \t");
		if (strncmp(shell->at, "\\\n", 2) != 0)
			break;
		shell->at += 2;
		shell->line++;
	}
	if (*shell->at == '#')
		shell->at = strchrnul(shell->at, '\n');
}

static void name_function(struct list *list, char *name)
{
	free(list->function);
	list->function = name;
}

static void take_effect(struct shell *shell, struct list *list,
			enum effect effect)
{
	list->in_pattern = false;
	list->wants_in = effect == EFFECT_CASE;
	if (effect == EFFECT_BLOCK || effect == EFFECT_CASE)
		open_block(shell, list);
	else if (effect == EFFECT_LOOP || effect == EFFECT_FOR)
		add_step(shell, STEP_LOOP);
	else if (effect == EFFECT_BRANCH)
		add_step(shell, STEP_BRANCH);
	else if (effect == EFFECT_END)
		add_step(shell, STEP_END);

	if (effect == EFFECT_FOR) {
		/* Kept as a command, since it sets a variable. */
		strings_add(&list->step.words, memory_copy("for"));
	} else if (effect == EFFECT_FUNCTION) {
		skip_blanks(shell);
		name_function(list, shell_word(shell));
	}
}

static bool read_reserved(struct shell *shell, struct list *list)
{
	size_t length = strcspn(shell->at, SHELL_WORD_ENDS);

	for (size_t i = 0; i < sizeof(reserved_words) / sizeof(*reserved_words);
	     i++) {
		const char *word = reserved_words[i].word;

		if (list->in_pattern && strcmp(word, "esac") != 0)
			continue;
		if (length == strlen(word) && shell_skip(shell, word)) {
			take_effect(shell, list, reserved_words[i].effect);
			return true;
		}
	}
	return false;
}

static void read_word(struct shell *shell, struct list *list)
{
	char *word;

	if (!list->step.words.count) {
		if (!list->wants_in && read_reserved(shell, list))
			return;
		list->step.line = shell->line;
	}
	word = shell_word(shell);
	if (!list->wants_in) {
		strings_add(&list->step.words, word);
		return;
	}
	list->in_pattern = strcmp(word, "in") == 0;
	list->wants_in = !list->in_pattern;
	free(word);
}

static char *read_document_lines(struct shell *shell,
				 const struct pending_document *pending)
{
	struct buffer text = { 0 };

	while (*shell->at) {
		const char *line = shell->at;
		const char *end = strchrnul(line, '\n');
		size_t length;

		shell->at = end + (*end == '\n');
		shell->line++;
		if (pending->strips_tabs)
			line += strspn(line, "\t");
		length = (size_t)(end - line);
		if (length == strlen(pending->delimiter) &&
		    memcmp(line, pending->delimiter, length) == 0)
			return buffer_take(&text);
		buffer_add_bytes(&text, line, length);
		buffer_add_char(&text, '\n');
	}
	free(text.bytes);
	return NULL;
}

static void read_documents(struct shell *shell)
{
	for (size_t i = 0; i < shell->pending_count; i++) {
		const struct pending_document *pending = &shell->pending[i];
		struct shell inner = { .script = shell->script,
				       .line = shell->line,
				       .nesting = shell->nesting + 1 };
		struct document document = { .line = shell->line };
		char *text = read_document_lines(shell, pending);

		inner.at = text;
		if (!text)
			shell_fail(
				shell, document.line - 1,
				"the here-document that starts here never ends; its last line must be the delimiter alone, without blanks");
		else if (pending->quoted)
			document.text = memory_copy(text);
		else
			document.text = shell_document(&inner);
		shell->script->documents[pending->index] = document;
		free(text);
		free(pending->delimiter);
	}
	shell->pending_count = 0;
}

static struct document *add_document(struct shell *shell, struct step *step)
{
	step->input = INPUT_DOCUMENT;
	step->source = shell->script->document_count;
	return APPEND(shell->script->documents, shell->script->document_count);
}

static void read_here(struct shell *shell, struct step *step)
{
	struct pending_document pending = { 0 };
	bool is_string = shell_skip(shell, "<");
	struct buffer text = { 0 };

	pending.strips_tabs = shell_skip(shell, "-");
	skip_blanks(shell);
	pending.quoted =
		strspn(shell->at + strcspn(shell->at, SHELL_WORD_ENDS QUOTES),
		       QUOTES) > 0;
	pending.delimiter = shell_word(shell);
	if (!is_string && shell->pending_count < SHELL_MAX_PENDING) {
		add_document(shell, step);
		pending.index = step->source;
		shell->pending[shell->pending_count++] = pending;
		return;
	}
	if (is_string) {
		buffer_add(&text, pending.delimiter);
		buffer_add_char(&text, '\n');
		add_document(shell, step)->text = buffer_take(&text);
	} else {
		shell_fail(shell, shell->line,
			   "too many here-documents on one line");
	}
	free(pending.delimiter);
}

/* Without words of its own, the pipe or redirection is that of a block. */
static void use_output(struct shell *shell, struct step *step)
{
	step->output_used = true;
	if (!step->words.count)
		shell->script->block_output_used = true;
}

/* As in >&2 or >/dev/kmsg: no program reads it back. */
static bool leads_nowhere(const char *target)
{
	return !target[strspn(target, "0123456789-")] ||
	       !strncmp(target, "/dev/", strlen("/dev/"));
}

/* NOLINTBEGIN(misc-no-recursion): SHELL_MAX_NESTING bounds it. */
static void read_target(struct shell *shell, struct step *step, bool is_output)
{
	char *target = NULL;

	shell->at += strspn(shell->at, "<>&|");
	skip_blanks(shell);
	if (shell_skip(shell, "("))
		shell_commands(shell, true);
	else
		target = shell_word(shell);
	if (is_output && !(target && leads_nowhere(target)))
		use_output(shell, step);
	free(target);
}

static bool read_redirection(struct shell *shell, struct step *step)
{
	size_t digits = strspn(shell->at, "0123456789");
	char direction = shell->at[digits];
	bool is_input = direction == '<' && (!digits || *shell->at == '0');
	struct step other = { 0 }, *reader = is_input ? step : &other;

	if (direction != '<' && direction != '>' && !shell_skip(shell, "&>"))
		return false;
	shell->at += digits;
	reader->redirected = true;
	reader->input = INPUT_UNKNOWN;
	if (shell_skip(shell, "<<"))
		read_here(shell, reader);
	else
		read_target(shell, step, direction != '<');
	return true;
}

static void read_open_bracket(struct shell *shell, struct list *list)
{
	const char *after = shell->at + 1 + strspn(shell->at + 1, " \t");

	if (list->in_pattern) {
		shell->at++;
	} else if (shell->at[1] == '(') {
		shell_skip_brackets(shell); /* arithmetic */
	} else if (*after == ')') {
		if (list->step.words.count)
			name_function(list,
				      memory_copy(list->step.words.items[0]));
		strings_free(&list->step.words);
		shell->at = after + 1;
	} else {
		end_command(shell, list);
		open_block(shell, list);
		list->brackets++;
		shell->at++;
	}
}

/* False if it closes nothing that the list opened. */
static bool read_close_bracket(struct shell *shell, struct list *list)
{
	end_command(shell, list);
	if (list->in_pattern) {
		list->in_pattern = false;
		return true;
	}
	if (!list->brackets)
		return false;
	list->brackets--;
	add_step(shell, STEP_END);
	return true;
}

static bool read_separator(struct shell *shell, struct list *list)
{
	if (shell_skip(shell, "\n")) {
		/* A command may start on the line after |, && or ||. */
		if (list->step.words.count || !list->step.line)
			end_command(shell, list);
		shell->line++;
		read_documents(shell);
	} else if (shell_skip(shell, "&&") || shell_skip(shell, "||")) {
		end_command(shell, list);
		list->step.conditional = true;
		list->step.line = shell->line;
	} else if (shell_skip(shell, "|")) {
		if (!list->in_pattern)
			use_output(shell, &list->step);
		if (end_command(shell, list)) {
			list->step.input = INPUT_PIPE;
			list->step.source = shell->script->step_count - 1;
		}
		list->step.redirected = true;
		list->step.line = shell->line;
	} else if (shell_skip(shell, ";;") || shell_skip(shell, ";&")) {
		end_command(shell, list);
		add_step(shell, STEP_BRANCH);
		list->in_pattern = true;
	} else if (shell_skip(shell, ";") || shell_skip(shell, "&")) {
		end_command(shell, list);
	} else {
		return false;
	}
	return true;
}

/* True if it stopped at the bracket. */
static bool read_list(struct shell *shell, struct list *list,
		      bool until_bracket)
{
	for (skip_blanks(shell); *shell->at && !shell->script->error;
	     skip_blanks(shell)) {
		if (shell_skip(shell, ")")) {
			if (!read_close_bracket(shell, list) && until_bracket)
				return true;
		} else if (*shell->at == '(') {
			read_open_bracket(shell, list);
		} else if (!read_redirection(shell, &list->step) &&
			   !read_separator(shell, list)) {
			read_word(shell, list);
		}
	}
	return false;
}

void shell_commands(struct shell *shell, bool until_bracket)
{
	struct list list = { 0 };
	size_t line = shell->line;

	if (++shell->nesting > SHELL_MAX_NESTING)
		shell_fail(shell, line, "commands are nested too deeply");
	add_step(shell, STEP_BLOCK);
	if (!read_list(shell, &list, until_bracket) && until_bracket)
		shell_fail(shell, line,
			   "a bracket that opens here is never closed");
	end_command(shell, &list);
	add_step(shell, STEP_END);
	if (!until_bracket)
		read_documents(shell);
	free(list.function);
	shell->nesting--;
}
/* NOLINTEND(misc-no-recursion) */

void script_read_shell(struct script *script, const char *text, size_t line)
{
	struct shell shell = { .script = script, .at = text, .line = line };

	*script = (struct script){ 0 };
	shell_commands(&shell, false);
}
