#include "companion/scan/formats/formats.h"

#include <stdlib.h>
#include <string.h>

#include "companion/scan/calls/gap.h"
#include "companion/scan/calls/program.h"
#include "companion/scan/formats/shape.h"
#include "companion/scan/formats/words.h"

#define KEPT_MAX_BYTES (32 << 20)

struct candidate {
	char *string;
	struct string_place place;
};

struct search {
	struct formats *formats;
	struct string_place place;
	/* A blank at that end of the string shows that another is joined to it. */
	bool has_open_start, has_open_end;
	call_fn *found;
	void *context;
};

/* Nearly every string of an image fails this, so it has to be quick. */
static bool may_hold_command(const char *string)
{
	static const char *const parts[] = {
		"ip ",	  "tc ",    "ndc ",	"tables",  WRAPPER_SUFFIX,
		"qdisc ", "class ", "filter ",	"addr",	   "link ",
		"route ", "rule ",  "network ", "ipfwd ",  "xfrm ",
		"neigh",  " dev ",  " -",	"%s add ", "%s del",
		NULL
	};

	if (!strchr(string, ' '))
		return false;
	for (size_t i = 0; parts[i]; i++)
		if (strstr(string, parts[i]))
			return true;
	return *string == '-' || *string == '*';
}

static void note_wrapper(struct formats *formats, enum tool tool,
			 struct string_place place)
{
	if (!formats->tools[tool].by_wrapper)
		formats->tools[tool].place = place;
	formats->tools[tool].by_wrapper = true;
}

/* A string that is only a program's name, perhaps with options such as -w. */
static void note_program(struct formats *formats, const char *string,
			 struct string_place place)
{
	size_t length = strcspn(string, " ");
	const char *rest = string + length + strspn(string + length, " ");
	char program[128];
	enum tool tool;

	if (length >= sizeof(program) || (*rest && *rest != '-'))
		return;
	*(char *)mempcpy(program, string, length) = '\0';
	if (program_is_wrapper(program, &tool))
		note_wrapper(formats, tool, place);
	else if (*program == '/' && strstr(program, "bin/") &&
		 program_is_tool(program, &tool))
		formats->tools[tool].by_path = true;
	else if (!strchr(program, '/') && program_is_tool(program, &tool))
		formats->tools[tool].by_name = true;
}

void formats_add(struct formats *formats, const char *string,
		 struct string_place place)
{
	size_t size = strlen(string) + sizeof(struct candidate);

	if (strchr("/itn", *string))
		note_program(formats, string, place);
	if (!may_hold_command(string))
		return;
	if (formats->bytes + size > KEPT_MAX_BYTES) {
		formats->overflowed = true;
		return;
	}
	formats->bytes += size;
	*APPEND(formats->candidates, formats->count) =
		(struct candidate){ memory_copy(string), place };
}

static void report(struct search *search, struct call *call)
{
	call->line = search->place.line;
	call->offset = search->place.offset;
	call->has_gaps = true;
	call->is_possible = true;
	search->formats->tools[call->command.tool].called = true;
	search->found(search->context, call);
}

/* `object` goes before the words, unless it is NULL. */
static void report_command(struct search *search, struct call *call,
			   const char *object)
{
	struct command *command = &call->command;
	struct strings words = { 0 };
	struct buffer gap = { 0 };

	if (object)
		strings_add(&words, memory_copy(object));
	for (size_t i = 0; i < command->count; i++)
		strings_add(&words, memory_copy(command->words[i]));
	command->words = (const char *const *)words.items;
	command->count = words.count;
	call->is_piece |= search->has_open_end || shape_is_unfinished(command);
	if (!call->doubt && shape_lacks_value(command)) {
		gap_add(&gap, "%s", 2, true);
		strings_add(&words, buffer_take(&gap));
		command->words = (const char *const *)words.items;
		command->count = words.count;
		call->is_piece = true;
	}
	report(search, call);
	strings_free(&words);
}

static struct command words_from(const struct strings *words, size_t first,
				 enum tool tool)
{
	return (struct command){ tool, words->count - first,
				 (const char *const *)words->items + first };
}

static bool has_only_options(const struct command *command)
{
	for (size_t i = 0; i < command->count; i++)
		if (!program_name_is_among(" -w --wait -4 -6 ",
					   command->words[i]))
			return false;
	return true;
}

/* The first shape. A bare name may be mapped to the wrapper by a library. */
static bool find_named(struct search *search, const struct strings *words,
		       size_t at, enum tool tool)
{
	const char *program = words->items[at];
	struct call call = { .command = words_from(words, at + 1, tool) };
	enum likeness likeness = shape_compare(&call.command);
	bool is_wrapper = strstr(program, WRAPPER_SUFFIX);

	if (has_only_options(&call.command) || (!likeness && !is_wrapper))
		return false;
	if (likeness == LIKE_A_START)
		call.doubt = "this is only the start of a command";
	if (!is_wrapper && strchr(program, '/'))
		call.direct = program;
	call.is_for_either_family = gap_find(basename(program));
	search->formats->tools[TOOL_IP6TABLES].called |=
		call.is_for_either_family;
	report_command(search, &call, NULL);
	return true;
}

/* Whether the program names the tool in a way that is enough for that shape. */
static bool is_named(const struct formats *formats, enum tool tool,
		     bool has_gap_for_it)
{
	const struct named_tool *named = &formats->tools[tool];

	/* "ip" and "tc" alone are in too many programs to say anything. */
	return named->by_wrapper || named->by_path ||
	       (has_gap_for_it && tool != TOOL_IP && tool != TOOL_TC &&
		named->by_name);
}

static bool fits_unnamed(const struct search *search,
			 const struct command *command, bool has_gap_for_it)
{
	const struct formats *formats = search->formats;
	enum likeness likeness = shape_compare(command);
	bool is_iptables = command->tool == TOOL_IPTABLES;
	bool named = is_named(formats, command->tool, has_gap_for_it) ||
		     (is_iptables &&
		      is_named(formats, TOOL_IP6TABLES, has_gap_for_it));

	if (likeness == LIKE_ONLY_THIS_TOOL)
		return named || has_gap_for_it;
	return likeness == LIKE_A_COMMAND && is_iptables && named &&
	       command->count > 1 && !search->has_open_start;
}

/* The other two shapes. The words start at `first`. */
static bool find_unnamed(struct search *search, const struct strings *words,
			 size_t first)
{
	static const enum tool tools[] = { TOOL_IPTABLES, TOOL_TC, TOOL_IP,
					   TOOL_NDC };
	struct named_tool *named = search->formats->tools;

	for (size_t i = 0; i < sizeof(tools) / sizeof(*tools); i++) {
		struct call call = { .command = words_from(words, first,
							   tools[i]) };

		if (!fits_unnamed(search, &call.command, first > 0))
			continue;
		if (tools[i] == TOOL_IPTABLES) {
			call.command.tool = shape_choose_family(call.command);
			call.is_for_either_family =
				call.command.tool == TOOL_IPTABLES &&
				(is_named(search->formats, TOOL_IP6TABLES,
					  true) ||
				 !is_named(search->formats, TOOL_IPTABLES,
					   true));
			/* The string before may have -w, a table or an interface. */
			call.is_piece = search->has_open_start && !first;
			named[TOOL_IPTABLES].called = true;
			named[TOOL_IP6TABLES].called = true;
		}
		if (named[call.command.tool].by_path &&
		    !named[call.command.tool].by_wrapper)
			call.direct = tool_name(call.command.tool);
		report_command(search, &call, NULL);
		return true;
	}
	return false;
}

/* As in `%s add from %s`, where the gap is for the tool and its object. */
static bool find_without_object(struct search *search,
				const struct strings *words)
{
	static const enum tool tools[] = { TOOL_IP, TOOL_TC };

	for (size_t i = 0; i < sizeof(tools) / sizeof(*tools); i++) {
		struct call call = {
			.command = words_from(words, 1, tools[i]),
			.is_for_either_family = true,
			.note = "taking the first %s for the tool and its object"
		};
		const char *object = is_named(search->formats, tools[i], true)
					     ? shape_find_object(&call.command)
					     : NULL;

		if (object) {
			report_command(search, &call, object);
			return true;
		}
	}
	return false;
}

/* Past programs that run the next, as in `busybox ip`. */
static size_t find_program(const struct strings *words)
{
	enum role role = program_role(words->items[0]);
	enum tool tool;

	for (size_t i = 1;
	     (role == ROLE_RUNS || role == ROLE_SU) && i < words->count; i++)
		if (program_is_wrapper(words->items[i], &tool) ||
		    program_is_tool(words->items[i], &tool))
			return i;
	return 0;
}

/* As in %s, /system/bin/%s and %s-wrapper-1.0; but not in `%s:` or `%s()`. */
static bool stands_for_program(const char *word)
{
	const char *name = basename(word);
	const char *rest = name;

	if (gap_find(name) != name || (*word != '/' && name != word))
		return false;
	while (gap_find(rest) == rest)
		rest += gap_length(rest);
	return name[2] != 'd' && (!*rest || !strcmp(rest, WRAPPER_SUFFIX));
}

/* Also as in ip%stables, where the gap is for nothing or a 6. */
static bool names_tool(const char *word, enum tool *tool)
{
	const char *name = basename(word), *gap = gap_find(name);
	char *plain = gap == name + 2 && !strncmp(name, "ip", 2)
			      ? memory_join("ip", gap + gap_length(gap), "")
			      : memory_copy(name);
	bool names = (program_is_wrapper(plain, tool) ||
		      program_is_tool(plain, tool)) &&
		     (!gap || *tool != TOOL_IP);

	free(plain);
	return names;
}

static bool find_command(struct search *search, const struct strings *words)
{
	size_t at = find_program(words);
	const char *program = words->items[at];
	enum tool tool;

	if (names_tool(program, &tool))
		return find_named(search, words, at, tool);
	if (!stands_for_program(program))
		return find_unnamed(search, words, 0);
	return find_unnamed(search, words, 1) ||
	       find_without_object(search, words);
}

static bool is_restore_batch(const struct formats *formats, const char *text,
			     enum tool *tool)
{
	*tool = TOOL_IPTABLES_RESTORE;
	if (!is_named(formats, *tool, false))
		*tool = TOOL_IP6TABLES_RESTORE;
	return is_named(formats, *tool, false) && *text == '*' &&
	       strstr(text, "\nCOMMIT");
}

static void report_batch(struct search *search, const char *text,
			 enum tool tool)
{
	static const char *const words[] = { "-w", "--noflush" };
	struct call call = {
		.command = { tool, 2, words },
		.input = text,
		.note = "taking this batch to be sent with -w and --noflush"
	};

	search->formats->tools[TOOL_IP6TABLES_RESTORE].called = true;
	report(search, &call);
}

static void report_mention(struct search *search, const char *text)
{
	struct call call = {
		.doubt =
			"a wrapper is named here, and scan does not see how it is called"
	};

	if (program_mentioned(text, &call.command.tool))
		report(search, &call);
}

/* A wrapper that is named among words that are no command of it. */
static void find_mention(struct search *search, const struct strings *words)
{
	enum tool tool;

	/* note_program() has those that start with it. */
	if (program_is_wrapper(words->items[0], &tool))
		return;
	for (size_t i = 0; i < words->count; i++) {
		if (program_mentioned(words->items[i], &tool)) {
			report_mention(search, words->items[i]);
			return;
		}
	}
}

/* NOLINTBEGIN(misc-no-recursion): each level takes a pair of quotes away. */
static void search_text(struct search *search, const char *text);

/* As in `sh -c '...'`. */
static bool find_quoted(struct search *search, const struct strings *words)
{
	enum role role = program_role(words->items[0]);

	if ((role != ROLE_SHELL && role != ROLE_SU) || words->count < 3 ||
	    !strchr(words->items[words->count - 1], ' '))
		return false;
	search_text(search, words->items[words->count - 1]);
	return true;
}

static void search_text(struct search *search, const char *text)
{
	/* A usage text is indented. One space is left from joining strings. */
	bool is_prose = strspn(text, " \t") > 1 || *text == '\t';
	const char *last = text;

	while (*text && !is_prose) {
		struct strings words = { 0 };

		last = text;
		text = format_next_command(text, &words);
		search->has_open_end = !*text && text[-1] == ' ';
		is_prose = format_is_prose(&words, 0);
		if (words.count && !is_prose && !find_quoted(search, &words) &&
		    !find_command(search, &words))
			find_mention(search, &words);
		strings_free(&words);
	}
	/* It may as well be shell that is too involved for this reader. */
	if (is_prose)
		report_mention(search, last);
}
/* NOLINTEND(misc-no-recursion) */

static void report_uncalled(struct search *search)
{
	for (enum tool tool = 0; tool < TOOL_COUNT; tool++) {
		const struct named_tool *named = &search->formats->tools[tool];
		struct call call = {
			.command.tool = tool,
			.doubt =
				"the program names this wrapper and holds no command for it; it may join single words, or send another program's"
		};

		search->place = named->place;
		if (named->by_wrapper && !named->called)
			report(search, &call);
	}
}

void formats_finish(struct formats *formats, call_fn *found, void *context)
{
	struct search search = { formats, .found = found, .context = context };

	for (size_t i = 0; i < formats->count; i++) {
		char *text = format_with_gaps(formats->candidates[i].string);
		enum tool tool;

		search.place = formats->candidates[i].place;
		search.has_open_start = *text == ' ';
		if (is_restore_batch(formats, text, &tool))
			report_batch(&search, text, tool);
		else
			search_text(&search, text);
		free(text);
		free(formats->candidates[i].string);
	}
	free(formats->candidates);
	report_uncalled(&search);
}
