#include "policy/refusal/edit.h"

#include <stdlib.h>
#include <string.h>

#include "policy/grammar.h"
#include "policy/rules/extension.h"

/* No option or keyword that has to go takes more words with it. */
#define MAX_FURTHER_WORDS 4

#define MAX_SHORT_WORD 5

struct editor *editor_new(const struct verdict *first)
{
	const struct command *command = &first->command;
	struct editor *editor;

	if (!first->judged || command->count > COMMAND_MAX_WORDS)
		return NULL;
	editor = malloc(sizeof(*editor));
	if (!editor)
		return NULL;
	editor->first = first;
	editor->files = first->files;
	editor->edit_count = 0;
	editor->done.tool = command->tool;
	editor->done.count = command->count;
	for (size_t i = 0; i < command->count; i++) {
		editor->done.words[i] = command->words[i];
		editor->done.origins[i] = i;
	}
	return editor;
}

/* Makes the trial: `removed` words from `index` on give way to `word`, if set. */
static void splice(struct editor *editor, size_t index, size_t removed,
		   const char *word)
{
	const struct edited_command *done = &editor->done;
	struct edited_command *trial = &editor->trial;

	trial->tool = done->tool;
	trial->count = 0;
	for (size_t i = 0; i <= done->count; i++) {
		if (i == index && word) {
			trial->words[trial->count] = word;
			trial->origins[trial->count++] = NO_WORD;
		}
		if (i < done->count && (i < index || i >= index + removed)) {
			trial->words[trial->count] = done->words[i];
			trial->origins[trial->count++] = done->origins[i];
		}
	}
}

static struct command as_command(const struct edited_command *edited)
{
	return (struct command){ edited->tool, edited->count, edited->words };
}

/* The word at which the reading stops, or NO_WORD. `typo` may be NULL. */
static size_t read_up_to(struct editor *editor,
			 const struct edited_command *edited, struct typo *typo)
{
	struct request *request = &editor->verdict.request;
	struct command command = as_command(edited);

	request_init(request);
	request->typo = typo;
	grammar_read(&command, request, editor->files);
	request->typo = NULL;
	return request->fault_word;
}

/* Counts the edit, and judges the command as it now stands. */
static bool finish_edit(struct editor *editor)
{
	struct command command = as_command(&editor->done);

	editor->edit_count++;
	verdict_decide(&editor->verdict, editor->files, &command,
		       editor->first->caller);
	return true;
}

static bool keep_trial(struct editor *editor)
{
	editor->done = editor->trial;
	return finish_edit(editor);
}

static bool replace(struct editor *editor, size_t index, size_t removed,
		    const char *word)
{
	splice(editor, index, removed, word);
	return keep_trial(editor);
}

/*
 * Whether the trial, with a keyword for the typo, reads past the fault. A short
 * word is near many keywords, so the word after it has to fit too. An extension
 * has to have the options that are given, since length2 is not length.
 */
static bool guess_fits(struct editor *editor, const struct typo *typo,
		       size_t fault_word, enum advice advice)
{
	size_t stop = read_up_to(editor, &editor->trial, NULL);

	if (stop <= fault_word)
		return false;
	if (advice == ADVICE_DECLARE_MATCH || advice == ADVICE_DECLARE_TARGET)
		return editor->verdict.request.advice != ADVICE_CHECK_OPTION;
	return stop != typo->index + 1 || strlen(typo->word) > MAX_SHORT_WORD;
}

bool edit_typo(struct editor *editor, size_t index, size_t fault_word,
	       struct edit *edit)
{
	struct command command = as_command(&editor->done);
	enum advice advice;
	struct typo typo;
	char *keyword;

	if (editor->edit_count == EDIT_MAX_COUNT)
		return false;
	keyword = editor->new_words[editor->edit_count];
	typo_init(&typo, &command, index);
	read_up_to(editor, &editor->done, &typo);
	advice = editor->verdict.request.advice;
	for (size_t i = 0; !typo.is_keyword && i < typo.count; i++) {
		memcpy(keyword, typo.guesses[i].word, TYPO_WORD_BYTES);
		splice(editor, index, 1, keyword);
		if (guess_fits(editor, &typo, fault_word, advice)) {
			*edit = (struct edit){ .keyword = keyword,
					       .mistyped = typo.word };
			return keep_trial(editor);
		}
	}
	return false;
}

/* Takes the words after the option for its values, up to the next option. */
static bool guess_option(const struct edited_command *command, size_t index,
			 struct iptables_option *option)
{
	const char *word = command->words[index];
	size_t length = strcspn(word, "="), values = word[length] == '=';
	char declared[sizeof(option->name) + sizeof("--:0")] = "";

	for (size_t i = index + 1; i < command->count && values < 2; i++) {
		if (command->words[i][0] == '-' || command->words[i][0] == '!')
			break;
		values++;
	}
	if (length + sizeof(":0") > sizeof(declared))
		return false;
	memcpy(declared, word, length);
	declared[length] = ':';
	declared[length + 1] = (char)('0' + values);
	return !extension_parse_option(declared, option);
}

/* Adds each option after the name at which the reading would stop. */
static void guess_options(struct editor *editor, struct extension *extension,
			  size_t index)
{
	const struct request *request = &editor->verdict.request;

	while (extension->option_count < EDIT_MAX_OPTIONS) {
		size_t stop = read_up_to(editor, &editor->done, NULL);

		if (request->advice != ADVICE_CHECK_OPTION || stop <= index ||
		    !guess_option(&editor->done, stop,
				  &extension->options[extension->option_count]))
			return;
		extension->option_count++;
		index = stop;
	}
}

bool edit_declare(struct editor *editor, enum extension_kind kind, size_t index,
		  struct edit *edit)
{
	const char *name = editor->done.words[index];
	struct declaration *declaration;

	if (editor->edit_count == EDIT_MAX_COUNT ||
	    extension_check_name(kind, name))
		return false;
	declaration = &editor->declarations[editor->edit_count];
	declaration->extension = (struct extension){
		.name = name, .kind = kind, .options = declaration->options
	};
	declaration->file =
		(struct rule_file){ .next = editor->files,
				    .extension_count = 1,
				    .extensions = &declaration->extension };
	editor->files = &declaration->file;
	guess_options(editor, &declaration->extension, index);
	*edit = (struct edit){ .declared = &declaration->extension };
	return finish_edit(editor);
}

/* An option's values go with it. Left behind, they are a fault in its place. */
static bool leave_out(struct editor *editor, size_t index, struct edit *edit)
{
	size_t left = editor->done.count - index - 1;

	for (size_t further = 0;
	     further <= left && further <= MAX_FURTHER_WORDS; further++) {
		splice(editor, index, 1 + further, NULL);
		if (read_up_to(editor, &editor->trial, NULL) != index) {
			edit->further_words = further;
			return keep_trial(editor);
		}
	}
	return replace(editor, index, 1, NULL);
}

static bool leave_value_out(struct editor *editor, size_t index)
{
	const char *word = editor->done.words[index];
	char *option = editor->new_words[editor->edit_count];
	size_t length = strcspn(word, "=");

	if (length >= TYPO_WORD_BYTES)
		return false;
	*(char *)mempcpy(option, word, length) = '\0';
	return replace(editor, index, 1, option);
}

static bool use_other_family(struct editor *editor)
{
	if (editor->done.tool == TOOL_IPTABLES)
		editor->done.tool = TOOL_IP6TABLES;
	else
		editor->done.tool = TOOL_IPTABLES;
	return finish_edit(editor);
}

bool edit_as_advised(struct editor *editor, enum advice advice,
		     size_t fault_word, struct edit *edit)
{
	*edit = (struct edit){ 0 };
	if (editor->edit_count == EDIT_MAX_COUNT)
		return false;
	switch (advice) {
	case ADVICE_LEAVE_OUT:
		return leave_out(editor, fault_word, edit);
	case ADVICE_LEAVE_OUT_WITH_VALUE:
		return replace(editor, fault_word, 2, NULL);
	case ADVICE_LEAVE_VALUE_OUT:
		return leave_value_out(editor, fault_word);
	case ADVICE_LEAVE_NOT_OUT:
		return replace(editor, fault_word - 1, 1, NULL);
	case ADVICE_USE_OTHER_FAMILY:
		return use_other_family(editor);
	case ADVICE_ADD_NOFLUSH:
		return replace(editor, 0, 0, "--noflush");
	case ADVICE_ADD_WAIT:
		return replace(editor, 0, 0, "-w");
	default:
		return false;
	}
}
