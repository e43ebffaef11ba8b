/* Finds the places in a step where a wrapper is named without being called. */
#ifndef COMPANION_SCAN_SCRIPT_UNSEEN_H
#define COMPANION_SCAN_SCRIPT_UNSEEN_H

#include "companion/scan/calls/program.h"
#include "companion/scan/script/walk.h"

/* Each adds to the walk's mentions, in its second pass. */

void unseen_in_text(struct walk *walk, const char *text, size_t line,
		    const void *owner);

/* What the step gives to variables. `role` is that of its first word. */
void unseen_in_assignments(struct walk *walk, const struct step *step,
			   enum role role);

/* The step's here-document, until some command turns out to read it. */
void unseen_in_document(struct walk *walk, const struct script *script,
			const struct step *step);

/* The first `count` of the step's expanded words, unless they lead nowhere. */
void unseen_in_words(struct walk *walk, const struct script *script,
		     const struct step *step, const struct strings *words,
		     size_t count);

void unseen_in_skipped(struct walk *walk, const struct script *script);

/* Notices a function that does more with a given program than run "$@". */
void unseen_notice_added_words(struct walk *walk, const struct strings *words);

#endif
