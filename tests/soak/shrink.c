#include "tests/soak/shrink.h"

#include <string.h>

struct finding {
	enum back_end back_end;
	struct call *history;
	size_t count;
	struct call last;
};

/* Runs the history, but for `skipped` calls from `first`, and then `last`. */
static struct trial replay(const struct finding *found, size_t first,
			   size_t skipped, const struct call *last,
			   enum route route)
{
	trial_reset(found->back_end);
	for (size_t i = 0; i < found->count; i++)
		if (i < first || i >= first + skipped)
			trial_run(&found->history[i], route);
	return trial_run(last, route);
}

static void shrink_history(struct finding *found)
{
	for (size_t step = found->count; step > 0; step /= 2) {
		for (size_t first = 0; first + step <= found->count;) {
			if (!replay(found, first, step, &found->last,
				    BY_RESIDENT)
				     .escape[0]) {
				first += step;
				continue;
			}
			found->count -= step;
			memmove(found->history + first,
				found->history + first + step,
				(found->count - first) * sizeof(struct call));
		}
	}
}

static bool keep_if_escapes(struct finding *found, const struct call *shorter)
{
	if (!trial_allows(shorter) ||
	    !replay(found, 0, 0, shorter, BY_WRAPPER).escape[0])
		return false;
	found->last = *shorter;
	return true;
}

static bool drop_words(struct finding *found, size_t count)
{
	bool dropped = false;

	for (size_t i = found->last.words.count; i-- > 1;) {
		struct call shorter = found->last;

		if (i + count > shorter.words.count)
			continue;
		words_remove(&shorter.words, i, count);
		dropped |= keep_if_escapes(found, &shorter);
	}
	return dropped;
}

/* Drops `count` pieces at a time. A piece ends with one of the bytes `ends`. */
static bool drop_input(struct finding *found, const char *ends, size_t count)
{
	bool dropped = false;

	for (size_t start = 0; start < found->last.input_size;) {
		struct call shorter = found->last;
		size_t end = start, next = shorter.input_size;

		for (size_t left = count; left && end < shorter.input_size;)
			if (strchr(ends, shorter.input[end++]) &&
			    left-- == count)
				next = end;
		memmove(shorter.input + start, shorter.input + end,
			shorter.input_size - end);
		shorter.input_size -= end - start;
		if (keep_if_escapes(found, &shorter))
			dropped = true;
		else
			start = next;
	}
	return dropped;
}

static void shrink_last(struct finding *found)
{
	for (bool dropped = true; dropped;) {
		dropped = drop_input(found, "\n", 1);
		for (size_t count = 4; count > 0; count--) {
			dropped |= drop_words(found, count);
			if (count <= 2)
				dropped |= drop_input(found, " \n", count);
		}
	}
}

void shrink_and_report(struct call *calls, size_t count, enum back_end back_end,
		       const char *escape)
{
	struct finding found = { back_end, calls, count - 1, calls[count - 1] };
	struct trial trial;

	shrink_history(&found);
	shrink_last(&found);
	trial = replay(&found, 0, 0, &found.last, BY_WRAPPER);
	printf("ESCAPE (%s): %s%s\n", back_end_names[back_end],
	       trial.escape[0] ? trial.escape : escape,
	       trial.escape[0] ? "" : " (not again through the wrapper)");
	for (size_t i = 0; i <= found.count; i++) {
		printf("    ");
		call_print(stdout, i < found.count ? &calls[i] : &found.last);
	}
	fflush(stdout);
}
