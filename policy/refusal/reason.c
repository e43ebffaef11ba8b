/* A refusal's reason: each fault that a reader would meet, one after another. */
#include "policy/refusal/reason.h"

#include <stdlib.h>
#include <string.h>

#include "policy/refusal/edit.h"
#include "policy/rules/extension.h"

/* A declaration is put into words once it has been made. */
static const char advice_texts[ADVICE_COUNT][64] = {
	[ADVICE_LEAVE_OUT] = "; leave it out",
	[ADVICE_LEAVE_OUT_WITH_VALUE] = "; leave it out, with its value",
	[ADVICE_LEAVE_VALUE_OUT] = "; leave the value out",
	[ADVICE_LEAVE_NOT_OUT] = "; leave the ! out",
	[ADVICE_USE_OTHER_FAMILY] = "; use its tool",
	[ADVICE_ADD_NOFLUSH] = "; add --noflush",
	[ADVICE_ADD_WAIT] = "; add -w",
	[ADVICE_CHECK_OPTION] =
		"; check its spelling, and that its -m, -p or -j comes first",
};

static size_t origin_of(const struct reason *reason, size_t word)
{
	if (word == NO_WORD || !reason->origins)
		return word;
	return reason->origins[word];
}

static bool is_hidden(const struct reason *reason, size_t word)
{
	size_t origin = origin_of(reason, word);

	return origin != NO_WORD && refusal_hides(reason->shown, origin);
}

bool reason_is_stand_in(const struct reason *reason, size_t word)
{
	size_t origin = origin_of(reason, word);

	return origin != NO_WORD &&
	       strcmp(reason->shown->words[origin],
		      reason->first->command.words[origin]) != 0;
}

void reason_add_text_of(const struct reason *reason, size_t word,
			const char *text)
{
	if (is_hidden(reason, word))
		text_add(reason->text, REFUSAL_HIDDEN);
	else
		text_add_word(reason->text, text, REASON_WORD_BYTES);
}

void reason_add_word(const struct reason *reason, size_t word)
{
	size_t origin = origin_of(reason, word);

	if (origin == NO_WORD)
		reason_add_text_of(reason, word,
				   reason->verdict->command.words[word]);
	else
		reason_add_text_of(reason, word, reason->shown->words[origin]);
}

void reason_add_remark(const struct reason *reason, size_t word,
		       const char *remark)
{
	if (word != NO_WORD) {
		reason_add_word(reason, word);
		text_add(reason->text, " ");
	}
	text_add(reason->text, remark);
}

/* A mistyped keyword often passes for a name, and the next word is blamed. */
static bool mend_typo(const struct reason *reason, struct editor *editor,
		      size_t fault_word)
{
	struct edit edit;

	for (size_t back = 0; back <= 1 && back <= fault_word; back++) {
		size_t word = fault_word - back;

		if (is_hidden(reason, word) ||
		    reason_is_stand_in(reason, word) ||
		    !edit_typo(editor, word, fault_word, &edit))
			continue;
		text_add_word(reason->text, edit.mistyped, REASON_WORD_BYTES);
		text_add(reason->text,
			 " is not a keyword here; perhaps you mean ");
		text_add_word(reason->text, edit.keyword, REASON_WORD_BYTES);
		return true;
	}
	return false;
}

static void add_declaration(struct text *text,
			    const struct extension *extension)
{
	text_add(
		text,
		"; a rule file can declare it, which for this command is: extension ");
	text_add(text, extension_kind_name(extension->kind));
	text_add(text, " ");
	text_add(text, extension->name);
	for (size_t i = 0; i < extension->option_count; i++) {
		text_add(text, " --");
		text_add(text, extension->options[i].name);
		text_add(text, ":");
		text_add_number(text,
				extension_value_count(&extension->options[i]));
	}
}

static bool mend_extension(const struct reason *reason, struct editor *editor,
			   enum extension_kind kind, size_t word)
{
	struct edit edit;

	if (reason_is_stand_in(reason, word) ||
	    !edit_declare(editor, kind, word, &edit))
		return false;
	add_declaration(reason->text, edit.declared);
	return true;
}

static void add_further_words(struct text *text, size_t count)
{
	if (count == 1) {
		text_add(text, ", with the word after it");
	} else if (count > 1) {
		text_add(text, ", with the ");
		text_add_number(text, count);
		text_add(text, " words after it");
	}
}

/* Adds the fault and its way out. Returns whether the editor has taken that. */
static bool add_fault(const struct reason *reason, struct editor *editor)
{
	const char *fault = reason->verdict->request.fault;
	size_t word = reason->verdict->request.fault_word;
	enum advice advice = reason->verdict->request.advice;
	struct edit edit;

	if (editor && word != NO_WORD && mend_typo(reason, editor, word))
		return true;
	reason_add_remark(reason, word, fault);
	text_add(reason->text, advice_texts[advice]);
	if (word != NO_WORD && is_hidden(reason, word) &&
	    strchr(reason->verdict->command.words[word], ' ')) {
		text_add(
			reason->text,
			"; it holds several words, and each has to be an argument of its own");
		return false;
	}
	if (!editor)
		return false;
	if (advice == ADVICE_DECLARE_MATCH)
		return mend_extension(reason, editor, EXTENSION_MATCH, word);
	if (advice == ADVICE_DECLARE_TARGET)
		return mend_extension(reason, editor, EXTENSION_TARGET, word);
	if (!edit_as_advised(editor, advice, word, &edit))
		return false;
	add_further_words(reason->text, edit.further_words);
	return true;
}

void refusal_add_reason(struct text *text, const struct command *command,
			const struct verdict *verdict)
{
	struct reason reason = { .text = text,
				 .shown = command,
				 .first = verdict,
				 .verdict = verdict };
	struct editor *editor = NULL;

	if (verdict->request.fault)
		editor = editor_new(verdict);
	for (;;) {
		if (!reason.verdict->request.fault) {
			reason.nearest = nearest_find(reason.verdict);
			reason_add_misses(&reason);
			break;
		}
		if (!add_fault(&reason, editor)) {
			if (editor && editor->edit_count == EDIT_MAX_COUNT)
				text_add(text, REASON_ALSO "there may be more");
			break;
		}
		if (editor->verdict.outcome != OUTCOME_REFUSED)
			break;
		reason.verdict = &editor->verdict;
		reason.origins = editor->done.origins;
		if (reason_is_stand_in(&reason, nearest_word(reason.verdict)))
			break;
		text_add(text, REASON_ALSO);
	}
	free(editor);
}
