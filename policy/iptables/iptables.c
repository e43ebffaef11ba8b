/*
 * The grammar of iptables and ip6tables: the command and the options of the
 * call as a whole. `netutils-policy fields iptables` describes the result.
 */
#include <string.h>

#include "base/number.h"
#include "policy/grammar.h"
#include "policy/iptables/restore.h"
#include "policy/iptables/rule.h"

struct call {
	struct iptables_scan scan;
	uint64_t seen; /* a bit for each row of the base options */
	char command; /* the letter of the first, or 0 */
	bool paired; /* -Z has met -L or -S */
	bool by_position; /* -D CHAIN NUMBER */
	size_t rule_word; /* the first of the rule's specification */
	size_t counters_word;
	const char *table;
	size_t table_word;
	size_t wait_word;
};

static bool lists(char command)
{
	return command == 'L' || command == 'S';
}

static bool set_command(struct call *call, char command, size_t word)
{
	if (!call->command) {
		call->command = command;
		return true;
	}
	if (!call->paired && ((command == 'Z' && lists(call->command)) ||
			      (call->command == 'Z' && lists(command)))) {
		call->paired = true;
		return true;
	}
	return request_fail(call->scan.request, word,
			    "is a second command; make one call for each");
}

/* iptables reads only the start of some other words, here and after -w. */
static bool add_position(struct request *request, const char *text, size_t word)
{
	uint64_t position;

	if (!number_parse(text, strlen(text), 0, INT32_MAX, &position) ||
	    position == 0)
		return request_fail(request, word,
				    "is not a rule number; count from 1");
	request_remove(request, FIELD_POSITION);
	request_add_number(request, FIELD_POSITION, position, word);
	return true;
}

static bool read_command(struct call *call, const struct iptables_given *given)
{
	struct request *request = call->scan.request;
	char command = given->option->owner[0];
	const char *const *values = given->values;
	const size_t *words = given->value_words;

	if (!set_command(call, command, given->word))
		return false;
	request_add(request, FIELD_OP, given->option->name, given->word);
	if (given->count == 0)
		return true;

	/* A pair of commands shares one chain: the one named last. */
	if (call->paired)
		request_remove(request, FIELD_CHAIN);
	request_add(request, FIELD_CHAIN, values[0], words[0]);
	if (command == 'N')
		return iptables_screen_name(request, values[0], words[0]);
	if (given->count == 1)
		return true;

	if (command == 'E') {
		request_add(request, FIELD_NEW_NAME, values[1], words[1]);
		return iptables_screen_name(request, values[1], words[1]);
	}
	if (command == 'P') {
		request_add(request, FIELD_TARGET, values[1], words[1]);
		return true;
	}
	call->by_position = command == 'D';
	return add_position(request, values[1], words[1]);
}

static bool read_wait(struct call *call, const struct iptables_given *given)
{
	const char *text = given->values[0];
	uint64_t seconds;

	if (text && !number_parse(text, strlen(text), 0, INT32_MAX, &seconds))
		return request_fail(
			call->scan.request, given->value_words[0],
			"is not a number of seconds; give -w a number or nothing");
	call->wait_word = given->word;
	return true;
}

static bool read_setting(struct call *call, const struct iptables_given *given)
{
	struct request *request = call->scan.request;
	char letter = given->option->owner[0];

	switch (letter) {
	case 'w':
		return read_wait(call, given);
	case 'W':
		return given->count > 0 ||
		       request_fail(request, given->word,
				    "needs a value; add one");
	case 't':
		call->table = given->values[0];
		call->table_word = given->value_words[0];
		return true;
	case 'c':
		call->counters_word = given->word;
		return iptables_rule_add(&call->scan, given);
	case '4':
	case '6':
		/* iptables-restore would drop the words after it, unread. */
		return (letter == '6') == call->scan.ipv6 ||
		       request_advise(request, given->word,
				      "names the other family",
				      ADVICE_USE_OTHER_FAMILY);
	case 'M':
		return request_advise(request, given->word, "runs a program",
				      ADVICE_LEAVE_OUT);
	case 'h':
	case 'V':
		return request_advise(
			request, given->word,
			"only prints, and the command is not carried out",
			ADVICE_LEAVE_OUT);
	default: /* it shapes the output */
		return true;
	}
}

static bool check_base_option(struct call *call,
			      const struct iptables_given *given)
{
	struct request *request = call->scan.request;
	const struct iptables_option *option = given->option;
	uint64_t bit = (uint64_t)1 << (option - iptables_base_options().rows);

	if (given->negated && !(option->flags & AFTER_NOT))
		return request_advise(request, given->word, "cannot be negated",
				      ADVICE_LEAVE_NOT_OUT);
	if ((option->flags & ONCE) && (call->seen & bit))
		return request_fail(request, given->word,
				    "repeats an option; give it once");
	if (option->owner[0] == 'v' && (call->seen & bit))
		return request_fail(request, given->word, SECOND_VERBOSE);
	call->seen |= bit;
	return true;
}

static bool read_option(struct call *call, const struct iptables_given *given)
{
	if (given->base) {
		if (!check_base_option(call, given))
			return false;
		if (given->option->flags & COMMAND)
			return read_command(call, given);
		if (!(given->option->flags & IN_RULE))
			return read_setting(call, given);
	}
	if (call->rule_word == NO_WORD)
		call->rule_word = given->word;
	return iptables_rule_add(&call->scan, given);
}

/* A rule that the command would ignore must not speak for it. */
static bool check_rule(const struct call *call)
{
	struct request *request = call->scan.request;
	const struct value *go = request_get(request, FIELD_GOTO);
	size_t word = call->rule_word;

	if (!strchr("AIDCR", call->command) || call->by_position) {
		if (word == NO_WORD && call->command != 'P')
			word = call->counters_word;
		return word == NO_WORD ||
		       request_advise(
			       request, word,
			       "describes a rule, and this command takes none",
			       ADVICE_LEAVE_OUT);
	}
	if (go && (request->present &
		   (FIELD_BIT(FIELD_JUMP) | FIELD_BIT(FIELD_TARGET))))
		return request_fail(request, go->word,
				    "is a second target; give -j or -g");
	return true;
}

static void add_unnamed_mirror(struct request *request)
{
	const struct value *target = request_get(request, FIELD_TARGET);

	if (target && !strcmp(target->text, "TEE") &&
	    !(request->present & FIELD_BIT(FIELD_MIRROR)))
		request_add_caveat(
			request, FIELD_MIRROR, target->text, target->word,
			"can send its copies out of any interface; name one with --oif");
}

static bool read_call(const struct command *command, struct request *request,
		      struct iptables_declared declared)
{
	struct call call = {
		.rule_word = NO_WORD,
		.counters_word = NO_WORD,
		.table = "filter",
		.table_word = NO_WORD,
		.wait_word = NO_WORD,
	};
	struct iptables_given given;

	request->subject = SUBJECT_IPTABLES;
	iptables_scan_init(&call.scan, command, request, declared);
	while (iptables_scan_next(&call.scan, &given))
		if (!read_option(&call, &given))
			return false;
	if (request->fault)
		return false;
	if (!call.command)
		return request_fail(request, NO_WORD,
				    "there is no command; add one, such as -A");

	add_unnamed_mirror(request);
	request_add(request, FIELD_FAMILY, call.scan.ipv6 ? "ipv6" : "ipv4",
		    NO_WORD);
	request_add(request, FIELD_TABLE, call.table, call.table_word);
	request_add(request, FIELD_WAIT,
		    call.wait_word == NO_WORD ? "no" : "yes", call.wait_word);
	return check_rule(&call) && !request->fault;
}

/*
 * Reads without declarations first, and then with those of one more file each
 * time. So no file changes the reading of a command that can do without it.
 */
bool iptables_read(const struct command *command, struct request *request,
		   const struct rule_file *files)
{
	struct iptables_declared declared = { files, files };

	if (read_call(command, request, declared))
		return true;
	for (const struct rule_file *file = files; file; file = file->next) {
		if (file->extension_count == 0)
			continue;
		declared.end = file->next;
		request_restart(request);
		if (read_call(command, request, declared))
			return true;
	}
	return false;
}
