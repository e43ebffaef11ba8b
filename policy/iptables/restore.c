#include "policy/iptables/restore.h"

#include "policy/grammar.h"

#include <string.h>

enum takes {
	TAKES_NOTHING,
	TAKES_VALUE,
	TAKES_NUMBER /* attached, or the next word unless that is an option */
};

/* All of the tool's, since each bears on what an abbreviation means. */
static const struct option {
	char name[14];
	char letter;
	uint8_t takes;
} options[] = {
	{ "noflush", 'n', TAKES_NOTHING },
	{ "wait", 'w', TAKES_NUMBER },
	{ "wait-interval", 'W', TAKES_NUMBER },
	{ "counters", 'c', TAKES_NOTHING },
	{ "verbose", 'v', TAKES_NOTHING },
	{ "test", 't', TAKES_NOTHING },
	{ "table", 'T', TAKES_VALUE },
	{ "modprobe", 'M', TAKES_VALUE },
	{ "version", 'V', TAKES_NOTHING },
	{ "help", 'h', TAKES_NOTHING },
};

#define OPTIONS_END (options + sizeof(options) / sizeof(*options))

static const char unknown[] =
	"is not an option of iptables-restore, or is ambiguous; give --noflush and -w";

struct call {
	enum advice advice; /* for the fault that a step returns */
	const struct command *command;
	size_t at; /* the word being read */
	bool noflush, wait, counters, verbose;
};

/* Each of these returns the fault of the word at `call->at`, or NULL. */

static const char *take_value(struct call *call, const struct option *option,
			      const char *value)
{
	const struct command *command = call->command;
	const char *next = call->at + 1 < command->count
				   ? command->words[call->at + 1]
				   : NULL;

	if (!value && next &&
	    (option->takes == TAKES_VALUE || next[0] != '-')) {
		value = next;
		call->at++;
	}
	if (!value)
		return option->letter == 'w' ? NULL
					     : "lacks a value; give it one";
	if (option->takes == TAKES_NUMBER &&
	    (!value[0] || value[strspn(value, "0123456789")]))
		return "is not a time to wait; give a number, and the rules on standard input";
	return NULL;
}

static const char *take_option(struct call *call, const struct option *option,
			       const char *value)
{
	if (strchr("MVh", option->letter)) {
		call->advice = ADVICE_LEAVE_OUT;
		return option->letter == 'M' ? "runs a program"
					     : "applies no rules";
	}
	if (option->letter == 'v' && call->verbose)
		return SECOND_VERBOSE;
	call->verbose |= option->letter == 'v';
	call->noflush |= option->letter == 'n';
	call->wait |= option->letter == 'w';
	call->counters |= option->letter == 'c';
	if (option->takes == TAKES_NOTHING)
		return value ? "takes no value" : NULL;
	return take_value(call, option, value);
}

static const char *read_long(struct call *call, const char *name)
{
	size_t length = strcspn(name, "="), hits = 0;
	const struct option *found = NULL;

	for (const struct option *o = options; o < OPTIONS_END; o++) {
		if (strncmp(name, o->name, length) != 0)
			continue;
		found = o;
		hits = o->name[length] ? hits + 1 : 1;
		if (!o->name[length])
			break;
	}
	if (hits != 1)
		return unknown;
	return take_option(call, found,
			   name[length] ? name + length + 1 : NULL);
}

static const char *read_cluster(struct call *call, const char *letters)
{
	for (; *letters; letters++) {
		const struct option *option = options;
		const char *fault;

		while (option->letter != *letters)
			if (++option == OPTIONS_END)
				return unknown;
		if (option->takes == TAKES_VALUE && letters[1])
			return take_option(call, option, letters + 1);
		/* Unlike iptables, it reads on after -w: -wn is -w and -n. */
		if (option->letter == 'w' && letters[1]) {
			call->wait = true;
			continue;
		}
		if (option->letter == 'W' && letters[1])
			return "has more after -W; give its value as the next word";
		fault = take_option(call, option, NULL);
		if (fault)
			return fault;
	}
	return NULL;
}

static const char *read_call(struct call *call)
{
	const struct command *command = call->command;

	for (; call->at < command->count; call->at++) {
		const char *word = command->words[call->at], *fault;

		if (word[0] != '-' || !word[1])
			return "names a file to read; give the rules on standard input";
		if (strcmp(word, "--") == 0 && call->at + 1 == command->count)
			break;
		fault = word[1] == '-' ? read_long(call, word + 2)
				       : read_cluster(call, word + 1);
		if (fault)
			return fault;
	}
	return NULL;
}

bool restore_read(const struct command *command, struct request *request)
{
	struct call call = { .command = command };
	const char *fault = read_call(&call);

	if (fault)
		return request_advise(request, call.at, fault, call.advice);
	if (!call.noflush)
		return request_advise(request, NO_WORD,
				      "the command empties whole tables",
				      ADVICE_ADD_NOFLUSH);
	if (!call.wait)
		return request_advise(
			request, NO_WORD,
			"the command does not wait for the xtables lock",
			ADVICE_ADD_WAIT);
	request->subject = SUBJECT_IPTABLES;
	request->batch = true;
	return true;
}

bool restore_has_counters(const struct command *command)
{
	struct call call = { .command = command };

	return !read_call(&call) && call.counters;
}
