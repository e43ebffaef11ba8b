#include "companion/scan/script/variables.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/calls/program.h"
#include "companion/scan/script/shell_word.h"

/* A few lines of A=$A$A would fill any memory. Past this, nothing is known. */
#define EXPANDED_MAX_BYTES (32 << 20)

struct block {
	size_t serial; /* each branch has its own */
	size_t repeat_depth; /* of the innermost loop or function, or 0 */
	size_t function_depth;
};

struct variable {
	char *name;
	char *value;
	bool known;
	bool from_second_pass;
	size_t depth, serial, sourced; /* where it got that value */
	size_t assignments; /* in the whole script */
	bool set_by_function;
	bool used;
	bool held_wrapper; /* at any time */
	enum tool tool; /* whose wrapper that was */
};

static int compare(const void *a, const void *b)
{
	return strcmp(((const struct variable *)a)->name,
		      ((const struct variable *)b)->name);
}

static void free_variable(void *pointer)
{
	struct variable *variable = pointer;

	free(variable->name);
	free(variable->value);
	free(variable);
}

void variables_free(struct variables *variables)
{
	tdestroy(variables->tree, free_variable);
	free(variables->blocks);
}

void variables_start_second_pass(struct variables *variables)
{
	/* The same blocks get the same serials again. */
	*variables = (struct variables){ .tree = variables->tree,
					 .blocks = variables->blocks,
					 .second_pass = true };
}

static struct block block_at(const struct variables *variables, size_t depth)
{
	return depth ? variables->blocks[depth - 1] : (struct block){ 0 };
}

bool variables_in_function(const struct variables *variables)
{
	return block_at(variables, variables->depth).function_depth != 0;
}

void variables_follow(struct variables *variables, enum step_kind kind)
{
	struct block block = block_at(variables, variables->depth);

	/* The outermost block is the script, which a stray `fi` does not end. */
	if (kind == STEP_END || kind == STEP_BRANCH) {
		if (variables->depth <= 1)
			return;
		variables->depth--;
	}
	if (kind == STEP_END)
		return;
	block.serial = ++variables->serial;
	if (kind == STEP_LOOP || kind == STEP_FUNCTION)
		block.repeat_depth = variables->depth + 1;
	if (kind == STEP_FUNCTION)
		block.function_depth = variables->depth + 1;
	*APPEND(variables->blocks, variables->depth) = block;
}

static struct variable *find(const struct variables *variables,
			     const char *name, size_t length)
{
	struct variable key = { .name = memory_check(strndup(name, length)) };
	struct variable **found = tfind(&key, &variables->tree, compare);

	free(key.name);
	return found ? *found : NULL;
}

/* Takes over `value`, which may be NULL. */
static void set(struct variables *variables, const char *name, size_t length,
		char *value, bool known)
{
	struct variable *variable = find(variables, name, length);
	struct block block = block_at(variables, variables->depth);

	if (!variable) {
		variable = memory_check(calloc(1, sizeof(*variable)));
		variable->name = memory_check(strndup(name, length));
		memory_check(tsearch(variable, &variables->tree, compare));
	}
	if (value) {
		free(variable->value);
		variable->value = value;
	}
	variable->known = known;
	variable->from_second_pass = variables->second_pass;
	variable->depth = variables->depth;
	variable->serial = block.serial;
	variable->sourced = variables->sourced;
	variable->assignments += !variables->second_pass;
	variable->set_by_function |= block.function_depth != 0;
}

size_t variables_assignment(const char *word)
{
	size_t length = strspn(word, SHELL_NAME_CHARACTERS);

	return word[length + (word[length] == '+')] == '=' ? length : 0;
}

void variables_assign(struct variables *variables, const char *word,
		      bool certain)
{
	size_t length = variables_assignment(word);
	char *value = variables_expand(variables, strchr(word, '=') + 1);
	/* After IFACE=$1, it says more to speak of $IFACE than of $1. */
	bool is_one_gap = gap_is_whole(value);

	set(variables, word, length, value,
	    certain && word[length] == '=' && !is_one_gap);
	variables_offer(variables, word, word + length);
}

void variables_forget(struct variables *variables, const char *name,
		      const char *example)
{
	set(variables, name, strlen(name),
	    example ? memory_copy(example) : NULL, false);
}

void variables_forget_all(struct variables *variables)
{
	variables->sourced++;
}

/* The variable that the gap starts with, also in ${NAME:-TEXT}; or NULL. */
static struct variable *find_in_gap(const struct variables *variables,
				    const char *gap)
{
	const char *name;

	if (gap[1] != '$')
		return NULL;
	name = gap + 2 + (gap[2] == '{');
	return find(variables, name, strspn(name, SHELL_NAME_CHARACTERS));
}

bool variables_may_hold_wrapper(const struct variables *variables,
				const char *text, enum tool *tool)
{
	if (program_mentioned(text, tool))
		return true;
	for (; (text = gap_find(text)); text += gap_length(text)) {
		const struct variable *variable = find_in_gap(variables, text);

		if (variable && variable->held_wrapper) {
			*tool = variable->tool;
			return true;
		}
	}
	return false;
}

void variables_offer(struct variables *variables, const char *name,
		     const char *text)
{
	struct variable *variable =
		find(variables, name, strspn(name, SHELL_NAME_CHARACTERS));
	enum tool tool;

	if (variable && variables_may_hold_wrapper(variables, text, &tool)) {
		variable->held_wrapper = true;
		variable->tool = tool;
	}
}

bool variables_is_used(const struct variables *variables, const char *word)
{
	const struct variable *variable =
		find(variables, word, strspn(word, SHELL_NAME_CHARACTERS));

	return variable && variable->used;
}

static const struct variable *find_gap(const struct variables *variables,
				       const char *gap)
{
	bool braced = gap[1] == '$' && gap[2] == '{';
	const char *name = gap + 2 + braced;
	size_t length;

	if (gap[1] != '$')
		return NULL;
	length = strspn(name, SHELL_NAME_CHARACTERS);
	if (name[length] != (braced ? '}' : GAP_END))
		return NULL;
	return find(variables, name, length);
}

const char *variables_last_value(const struct variables *variables,
				 const char *gap)
{
	const struct variable *variable = find_gap(variables, gap);

	return variable ? variable->value : NULL;
}

static bool holds_here(const struct variables *variables,
		       const struct variable *variable)
{
	struct block here = block_at(variables, variables->depth);

	if (!variable->known || variable->depth > variables->depth ||
	    block_at(variables, variable->depth).serial != variable->serial)
		return false;
	/* A function may stand above the constant that it uses. */
	if (variable->from_second_pass != variables->second_pass)
		return variable->assignments == 1 && here.function_depth;
	if (variable->sourced != variables->sourced)
		return false;
	if (variable->assignments == 1)
		return true;
	return variable->depth >= here.repeat_depth &&
	       (!variable->set_by_function || here.function_depth);
}

static const char *known_value(struct variables *variables, const char *gap)
{
	const struct variable *variable = find_gap(variables, gap);
	struct variable *named = find_in_gap(variables, gap);

	if (named)
		named->used = true;
	if (!variable || !holds_here(variables, variable) ||
	    variables->expanded > EXPANDED_MAX_BYTES)
		return NULL;
	variables->expanded += strlen(variable->value);
	return variable->value;
}

char *variables_expand(struct variables *variables, const char *text)
{
	struct buffer expanded = { 0 };

	for (const char *gap; (gap = gap_find(text));
	     text = gap + gap_length(gap)) {
		const char *value = known_value(variables, gap);

		buffer_add_bytes(&expanded, text, (size_t)(gap - text));
		if (value)
			buffer_add(&expanded, value);
		else
			gap_copy(&expanded, gap, true);
	}
	buffer_add(&expanded, text);
	return buffer_take(&expanded);
}

/* A word has begun once `current` has bytes, even none. */
static void add_split(struct strings *words, struct buffer *current,
		      const char *value)
{
	for (; *value; value++)
		if (!strchr(" \t\n", *value))
			buffer_add_char(current, *value);
		else if (current->bytes)
			strings_add(words, buffer_take(current));
}

void variables_expand_words(struct variables *variables, const char *word,
			    struct strings *words)
{
	struct buffer current = { 0 };

	if (!*word)
		buffer_add(&current, "");
	for (const char *gap; (gap = gap_find(word));
	     word = gap + gap_length(gap)) {
		const char *value = known_value(variables, gap);

		if (gap > word)
			buffer_add_bytes(&current, word, (size_t)(gap - word));
		if (!value)
			gap_copy(&current, gap, true);
		else if (*gap == GAP_QUOTED)
			buffer_add(&current, value);
		else
			add_split(words, &current, value);
	}
	if (*word)
		buffer_add(&current, word);
	if (current.bytes)
		strings_add(words, buffer_take(&current));
}
