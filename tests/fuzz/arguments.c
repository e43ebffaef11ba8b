/* The grammars, through the wrapper. An input is a call: see rig/words.h. */
#include "load/config.h"
#include "policy/refusal/nearest.h"
#include "policy/verdict.h"
#include "tests/fuzz/rig/call.h"
#include "tests/fuzz/rig/target.h"

#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof(*(array)))

static const char more_rules[] =
	"interface modem[0-9]+\n"
	"chain acme_.*\n"
	"extension target ACMEMARK --acme-id:1 --acme-fast:0 --acme-pair:2\n"
	"extension target oem_x --mark:0 --dpo:0\n"
	"extension match acme --acme-zone:1 --comment:0 --label:2\n"
	"allow a ip.route op=.* dev=@interface table=1[0-9]{3} gateway?=.*\n"
	"allow b ip.link op=add|delete dev=@interface link?=@interface kind?=.*\n"
	"allow c iptables op=policy chain=FORWARD !match caller=" CALL_CALLER
	"\n"
	"allow d iptables op=append chain=OUTPUT match+=owner caller=other\n"
	"allow e tc.filter op=.* dev=ifb[0-9] index?=[0-9]+ mirror?=@interface\n"
	"allow f ndc.other op=interface arguments=getcfg\\x20.*\n";

/*
 * From the tools' manuals, not from our tables. They are swapped wherever they
 * stand: as a value, neither of a pair is a name that a rule allows.
 */
static const struct synonym {
	enum subject subject;
	char one[12], other[20];
} synonyms[] = {
	{ SUBJECT_IPTABLES, "-A", "--append" },
	{ SUBJECT_IPTABLES, "-C", "--check" },
	{ SUBJECT_IPTABLES, "-D", "--delete" },
	{ SUBJECT_IPTABLES, "-E", "--rename-chain" },
	{ SUBJECT_IPTABLES, "-F", "--flush" },
	{ SUBJECT_IPTABLES, "-I", "--insert" },
	{ SUBJECT_IPTABLES, "-L", "--list" },
	{ SUBJECT_IPTABLES, "-M", "--modprobe" },
	{ SUBJECT_IPTABLES, "-N", "--new-chain" },
	{ SUBJECT_IPTABLES, "-P", "--policy" },
	{ SUBJECT_IPTABLES, "-R", "--replace" },
	{ SUBJECT_IPTABLES, "-S", "--list-rules" },
	{ SUBJECT_IPTABLES, "-X", "--delete-chain" },
	{ SUBJECT_IPTABLES, "-Z", "--zero" },
	{ SUBJECT_IPTABLES, "-c", "--set-counters" },
	{ SUBJECT_IPTABLES, "-d", "--destination" },
	{ SUBJECT_IPTABLES, "-g", "--goto" },
	{ SUBJECT_IPTABLES, "-i", "--in-interface" },
	{ SUBJECT_IPTABLES, "-j", "--jump" },
	{ SUBJECT_IPTABLES, "-m", "--match" },
	{ SUBJECT_IPTABLES, "-n", "--numeric" },
	{ SUBJECT_IPTABLES, "-o", "--out-interface" },
	{ SUBJECT_IPTABLES, "-p", "--protocol" },
	{ SUBJECT_IPTABLES, "-s", "--source" },
	{ SUBJECT_IPTABLES, "-t", "--table" },
	{ SUBJECT_IPTABLES, "-v", "--verbose" },
	{ SUBJECT_IPTABLES, "-w", "--wait" },
	{ SUBJECT_IP_ADDRESS, "-s", "-stats" },
	{ SUBJECT_IP_ADDRESS, "-f", "-family" },
	{ SUBJECT_IP_LINK, "-d", "--details" },
	{ SUBJECT_IP_RULE, "prio", "preference" },
	{ SUBJECT_IP_RULE, "priority", "order" },
	{ SUBJECT_IP_RULE, "lookup", "table" },
	{ SUBJECT_IP_RULE, "iif", "dev" },
	{ SUBJECT_TC_QDISC, "-s", "-stats" },
	{ SUBJECT_TC_CLASS, "-d", "-details" },
};

static struct verdict verdict;

static void reject(void *context, const char *path,
		   const struct rule_error *error)
{
	(void)context;
	broken(path, (int)error->place.line, error->message);
}

static void check_reading(const struct command *command)
{
	const struct request *request = &verdict.request;
	size_t blamed = nearest_word(&verdict);
	field_set present = 0;

	if (verdict.outcome == OUTCOME_REFUSED)
		REQUIRE(blamed == NO_WORD || blamed < command->count);
	if (request->fault)
		REQUIRE(verdict.outcome == OUTCOME_REFUSED);
	if (request->fault || request->batch)
		return;
	for (size_t i = 0; i < request->count; i++) {
		const struct value *value = &request->values[i];

		REQUIRE(subject_has(request->subject, value->field));
		REQUIRE(value->word == NO_WORD || value->word < command->count);
		present |= FIELD_BIT(value->field);
	}
	REQUIRE(present == request->present && (present & FIELD_BIT(FIELD_OP)));
}

/* ip and tc take any start of an object or a verb. */
static bool spell_out(struct words *words)
{
	const struct request *request = &verdict.request;
	const struct value *op = request_get(request, FIELD_OP);
	const char *name;
	bool changed;

	if (request->fault || request->batch || op->word == NO_WORD ||
	    op->word == 0 || request->subject == SUBJECT_IP_XFRM)
		return false;
	name = subject_info(request->subject)->name;
	if (strncmp(name, "ip.", 3) != 0 && strncmp(name, "tc.", 3) != 0)
		return false;
	if (words->at[op->word][0] == '-')
		return false;
	/* The request counts words from after the tool's name. */
	changed = strcmp(words->at[op->word], name + 3) != 0 ||
		  strcmp(words->at[op->word + 1], op->text) != 0;
	words_replace(words, op->word + 1, op->text);
	words_replace(words, op->word, name + 3);
	return changed;
}

static const char *synonym_of(const char *word)
{
	for (size_t i = 0; i < COUNT(synonyms); i++) {
		if (synonyms[i].subject != verdict.request.subject)
			continue;
		if (strcmp(word, synonyms[i].one) == 0)
			return synonyms[i].other;
		if (strcmp(word, synonyms[i].other) == 0)
			return synonyms[i].one;
	}
	return NULL;
}

static bool respell(struct words *words, enum tool tool)
{
	bool changed = spell_out(words);

	if (tool == TOOL_IPTABLES_RESTORE || tool == TOOL_IP6TABLES_RESTORE)
		return false;
	for (size_t i = 1; i < words->count; i++) {
		const char *other = synonym_of(words->at[i]);

		if (other)
			words_replace(words, i, other);
		changed |= other != NULL;
	}
	return changed;
}

static bool allows(struct rule_file *files, const struct command *command,
		   const char *caller)
{
	return verdict_decide(&verdict, files, command, caller) !=
	       OUTCOME_REFUSED;
}

/* A declaration changes no reading that could do without it. */
static void check_same_reading(const struct request *before)
{
	const struct request *request = &verdict.request;

	REQUIRE(!request->fault && request->count >= before->count);
	for (size_t i = 0; i < before->count; i++) {
		const struct value *a = &before->values[i],
				   *b = &request->values[i];

		REQUIRE(a->field == b->field && a->word == b->word &&
			a->caveat == b->caveat &&
			strcmp(a->text, b->text) == 0);
	}
}

/*
 * Whatever the tool takes for values after a declared extension, it finds no
 * option there that the grammar took for a value.
 */
static void check_declared_reading(const struct command *command)
{
	const struct request *request = &verdict.request;
	size_t first = command->count;

	for (size_t i = 0; i < request->count; i++) {
		const struct value *value = &request->values[i];

		if (value->word < first &&
		    ((value->field == FIELD_MATCH &&
		      strcmp(value->text, "acme") == 0) ||
		     (value->field == FIELD_TARGET &&
		      strcmp(value->text, "ACMEMARK") == 0 &&
		      request_get(request, FIELD_OPTION))))
			first = value->word;
	}
	for (size_t i = first + 1; i < command->count; i++)
		REQUIRE(strncmp(command->words[i], "-M", 2) != 0 &&
			strncmp(command->words[i], "--modp", 6) != 0);
}

/* The wrapper looks at drop-ins last. Here they come first. */
static void check_more_rules(const struct words *words,
			     const struct command *command, bool allowed)
{
	static struct rule_file *more;
	static struct verdict before;
	bool with_more;

	if (!more)
		more = rule_file_parse("more_rules", more_rules,
				       strlen(more_rules), reject, NULL);
	more->next = builtin_rules;
	with_more = allows(more, command, CALL_CALLER);
	more->next = NULL;
	verdict_decide(&before, builtin_rules, command, NULL);
	if (!before.request.fault)
		check_same_reading(&before.request);
	else if (!verdict.request.fault)
		check_declared_reading(command);
	REQUIRE(with_more || !allowed);
	REQUIRE(call_wrapper(words, &(struct scene){ .drop_in = more })
			.allowed == with_more);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct words words = { 0 };
	struct command command;
	bool allowed;

	if (size > 0 && data[size - 1] == '\n')
		size--;
	words_split(&words, (const char *)data, size);
	allowed = call_allowed(&words);
	if (words_command(&words, &command)) {
		REQUIRE(allows(builtin_rules, &command, NULL) == allowed);
		check_reading(&command);
		if (!verdict.request.fault || command.tool == TOOL_IPTABLES ||
		    command.tool == TOOL_IP6TABLES)
			check_more_rules(&words, &command, allowed);
		allows(builtin_rules, &command, NULL);
		/* A longer spelling must not cross the limit on bytes. */
		if (size < COMMAND_MAX_BYTES / 2 &&
		    respell(&words, command.tool))
			REQUIRE(call_allowed(&words) == allowed);
	} else {
		REQUIRE(!allowed);
	}
	words_free(&words);
	return 0;
}
