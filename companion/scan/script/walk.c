#include "companion/scan/script/walk.h"

#include <search.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/calls/program.h"

bool walk_may_be_tool(const struct walk *walk, const char *program,
		      enum tool *tool)
{
	const char *name = basename(program), *gap = gap_find(name), *value;

	if (!gap)
		return false;
	value = variables_last_value(&walk->variables, gap);
	if ((value && program_suggests_tool(basename(value), tool)) ||
	    program_suggests_tool(name, tool))
		return true;
	return variables_may_hold_wrapper(&walk->variables, name, tool);
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(a, b);
}

void walk_add_function(struct walk *walk, const char *name)
{
	if (!walk_is_function(walk, name))
		memory_check(tsearch(memory_copy(name), &walk->functions,
				     compare_names));
}

bool walk_is_function(const struct walk *walk, const char *name)
{
	return tfind(name, &walk->functions, compare_names) != NULL;
}

bool walk_is_command_option(const char *word)
{
	return word[0] == '-' && word[1] != '-' && strchr(word, 'c');
}

/* Among the words of a program that is known to run one of them. */
static size_t find_run(const struct walk *walk, const struct strings *words)
{
	size_t su = words->count;
	enum tool tool;

	for (size_t i = 0; i < words->count; i++) {
		const char *word = words->items[i];

		if (program_role(word) == ROLE_SU)
			su = i;
		if ((su < i && walk_is_command_option(word)) ||
		    (strcmp(words->items[0], "command") == 0 &&
		     strcasecmp(word, "-v") == 0))
			break;
		if (program_is_wrapper(word, &tool) ||
		    program_is_tool(word, &tool) ||
		    program_role(word) == ROLE_SHELL ||
		    walk_may_be_tool(walk, word, &tool))
			return i;
	}
	return su;
}

/* Among the first `count` words of any other: `log ip is up` runs no ip. */
static size_t find_named(const struct strings *words, size_t count)
{
	enum tool tool;

	for (size_t i = 1; i < count; i++) {
		const char *word = words->items[i];

		if (program_is_wrapper(word, &tool) ||
		    (*word == '/' && program_is_tool(word, &tool)))
			return i;
	}
	return words->count;
}

bool walk_is_unknown(const struct walk *walk, const char *program)
{
	enum tool tool;

	return program_role(program) == ROLE_NONE &&
	       !walk_is_function(walk, program) &&
	       !program_is_wrapper(program, &tool) &&
	       !program_is_tool(program, &tool) &&
	       !walk_may_be_tool(walk, program, &tool);
}

size_t walk_find_program(const struct walk *walk, const struct strings *words)
{
	const char *first = words->items[0];
	enum role role = program_role(first);

	if (walk_is_function(walk, first))
		return find_named(words, words->count);
	if (role == ROLE_RUNS || role == ROLE_XARGS || role == ROLE_SU)
		return find_run(walk, words);
	/* As its last word, a tool is a file to it rather than a command. */
	return walk_is_unknown(walk, first)
		       ? find_named(words, words->count - 1)
		       : 0;
}
