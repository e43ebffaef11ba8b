#include "base/encoding.h"
#include "base/grow.h"
#include "base/text.h"
#include "policy/rules/extension.h"
#include "policy/rules/lexer.h"

#include <stdlib.h>
#include <string.h>

#define SHOWN_BYTES 32

static const char no_memory[] = "out of memory";

static const char set_names[SET_COUNT][16] = {
	[SET_INTERFACE] = "interface", [SET_CHAIN] = "chain",
	[SET_RESERVED] = "reserved",   [SET_RESERVED_CHAIN] = "reserved-chain",
	[SET_MATCH] = "match",	       [SET_TARGET] = "target",
};

const char *name_set_word(enum name_set set)
{
	return set_names[set];
}

struct parser {
	struct lexer lexer;
	struct rule_file *file;
	const char *path;
	rule_error_fn *report;
	void *context;
	bool failed;
};

/* Reports "WORD WHY MORE", where `word` may be NULL. Returns false. */
static bool fail(struct parser *parser, struct place place, const char *word,
		 const char *why, const char *more)
{
	struct rule_error error = { .place = place };
	struct text text = text_in(error.message, sizeof(error.message));

	if (word) {
		text_add_word(&text, word, SHOWN_BYTES);
		text_add(&text, " ");
	}
	text_add(&text, why);
	text_add_printable(&text, more);
	parser->report(parser->context, parser->path, &error);
	parser->failed = true;
	return false;
}

static bool unexpected(struct parser *parser, struct token token,
		       const char *wanted)
{
	if (token.kind == TOKEN_BAD)
		return fail(parser, token.place, NULL, token.text, "");
	if (token.kind == TOKEN_END)
		return fail(parser, token.place, NULL, "the line ends before ",
			    wanted);
	return fail(parser, token.place, token.text, "is not ", wanted);
}

/* Makes room for one more element, or fails the line. */
static void *grow(struct parser *parser, void *array, size_t count, size_t size)
{
	array = grow_by_one(array, count, size);
	if (!array)
		fail(parser, parser->lexer.place, NULL, no_memory, "");
	return array;
}

static enum name_set set_named(const char *name)
{
	for (int set = SET_INTERFACE; set < SET_COUNT; set++)
		if (strcmp(name, set_names[set]) == 0)
			return (enum name_set)set;
	return SET_NONE;
}

static bool parse_pattern(struct parser *parser, struct pattern *pattern,
			  const char *source, struct place place)
{
	struct pattern_error error;

	if (!source[0])
		return fail(parser, place, NULL,
			    "the pattern is empty; .* matches anything", "");
	if (pattern_compile(pattern, source, &error))
		return true;
	place.column += (unsigned int)error.offset;
	return fail(parser, place, NULL, "bad pattern: ", error.message);
}

static bool parse_name_line(struct parser *parser, enum name_set set)
{
	struct rule_file *file = parser->file;
	struct token token = lexer_token(&parser->lexer);
	struct name_line *line;

	if (token.kind != TOKEN_WORD)
		return unexpected(parser, token, "a pattern, without quotes");
	line = grow(parser, file->names, file->name_count, sizeof(*line));
	if (!line)
		return false;
	file->names = line;
	line += file->name_count++;
	*line = (struct name_line){ .set = set, .place = token.place };
	if (!parse_pattern(parser, &line->pattern, token.text, token.place))
		return false;
	token = lexer_token(&parser->lexer);
	return token.kind == TOKEN_END ||
	       unexpected(parser, token,
			  "the end of the line; join patterns with |");
}

/* Reads a condition's field and test, and returns what follows, or NULL. */
static const char *parse_test(struct parser *parser, const struct rule *rule,
			      struct condition *condition, struct token token)
{
	static const char operators[][3] = {
		[TEST_EVERY] = "=", [TEST_OPTIONAL] = "?=", [TEST_SOME] = "+="
	};
	bool absent = token.text[0] == '!';
	const char *start = token.text + absent;
	const char *rest = start + strcspn(start, "=?+!");
	char name[SHOWN_BYTES] = "";

	if ((size_t)(rest - start) < sizeof(name))
		memcpy(name, start, (size_t)(rest - start));
	if (!field_find(name, &condition->field) ||
	    !subject_has(rule->subject, condition->field)) {
		fail(parser, token.place, name[0] ? name : token.text,
		     "is not a field of ", subject_info(rule->subject)->name);
		return NULL;
	}
	condition->test = TEST_ABSENT;
	if (absent && !*rest)
		return rest;
	for (enum test test = 0; !absent && test < TEST_ABSENT; test++) {
		size_t length = strlen(operators[test]);

		if (strncmp(rest, operators[test], length) == 0) {
			condition->test = test;
			return rest + length;
		}
	}
	unexpected(parser, token,
		   "FIELD=PATTERN, FIELD?=PATTERN, FIELD+=PATTERN or !FIELD");
	return NULL;
}

static field_set fields_for(enum name_set set, enum subject subject)
{
	switch (set) {
	case SET_INTERFACE:
		return subject_info(subject)->interfaces;
	case SET_CHAIN:
		return subject_info(subject)->chains;
	case SET_MATCH:
		return FIELD_BIT(FIELD_MATCH);
	case SET_TARGET:
		return FIELD_BIT(FIELD_TARGET);
	default:
		return 0;
	}
}

static bool parse_set(struct parser *parser, const struct rule *rule,
		      struct condition *condition, const char *source,
		      struct place place)
{
	enum name_set set = set_named(source + 1);

	if (set == SET_NONE || name_set_reserves(set))
		return fail(
			parser, place, source,
			"is not @interface, @chain, @match or @target, which stand alone",
			"");
	if (!(fields_for(set, rule->subject) & FIELD_BIT(condition->field)))
		return fail(parser, place, source, "does not fit the field ",
			    field_name(condition->field));
	condition->set = set;
	condition->pattern.source = source;
	return true;
}

static bool parse_condition(struct parser *parser, struct rule *rule,
			    struct token token)
{
	struct condition *condition =
		grow(parser, rule->conditions, rule->condition_count,
		     sizeof(*condition));
	const char *source;

	if (!condition)
		return false;
	rule->conditions = condition;
	condition += rule->condition_count++;
	*condition = (struct condition){ .place = token.place };
	source = parse_test(parser, rule, condition, token);
	if (!source)
		return false;
	/* The wrapper asks who calls only once it has found that it matters. */
	if (condition->field == FIELD_CALLER && condition->test != TEST_EVERY)
		return unexpected(parser, token,
				  "caller=PATTERN, the one test of a caller");
	if (condition->test != TEST_SOME)
		rule->bounded |= FIELD_BIT(condition->field);
	if (condition->test == TEST_ABSENT)
		return true;
	token.place.column += (unsigned int)(source - token.text);
	if (source[0] == '@')
		return parse_set(parser, rule, condition, source, token.place);
	return parse_pattern(parser, &condition->pattern, source, token.place);
}

/* Leaving out the device or chain by mistake would allow them all. */
static bool check_keys(struct parser *parser, const struct rule *rule)
{
	field_set missing = subject_info(rule->subject)->key & ~rule->bounded;

	for (enum field field = FIELD_OP; field < FIELD_COUNT; field++)
		if (missing & FIELD_BIT(field))
			return fail(parser, rule->place, rule->name,
				    "needs a condition on ", field_name(field));
	return true;
}

static bool parse_rule(struct parser *parser, struct place place)
{
	struct rule_file *file = parser->file;
	struct token token = lexer_token(&parser->lexer);
	struct rule *rule;

	if (token.kind != TOKEN_WORD || strchr(token.text, '='))
		return unexpected(parser, token, "a name for the rule");
	rule = grow(parser, file->rules, file->rule_count, sizeof(*rule));
	if (!rule)
		return false;
	file->rules = rule;
	rule += file->rule_count++;
	*rule = (struct rule){ .name = token.text, .place = place };

	token = lexer_token(&parser->lexer);
	if (token.kind != TOKEN_WORD ||
	    !subject_find(token.text, &rule->subject))
		return unexpected(
			parser, token,
			"a subject, such as iptables, ip.address, tc.qdisc or ndc.network");
	while ((token = lexer_token(&parser->lexer)).kind == TOKEN_WORD)
		if (!parse_condition(parser, rule, token))
			return false;
	if (token.kind == TOKEN_QUOTED) {
		rule->about = token.text;
		token = lexer_token(&parser->lexer);
	}
	if (token.kind != TOKEN_END)
		return unexpected(
			parser, token,
			"the end of the line; the description comes last");
	return check_keys(parser, rule);
}

static bool has_option(const struct extension *extension, const char *name)
{
	for (size_t i = 0; i < extension->option_count; i++)
		if (strcmp(extension->options[i].name, name) == 0)
			return true;
	return false;
}

static bool parse_option(struct parser *parser, struct extension *extension,
			 struct token token)
{
	struct iptables_option option, *options;
	const char *why = extension_parse_option(token.text, &option);

	_Static_assert(EXTENSION_MAX_OPTIONS == 64,
		       "the message names the limit");
	if (!why && has_option(extension, option.name))
		why = "repeats an option";
	if (!why && extension->option_count == EXTENSION_MAX_OPTIONS)
		why = "is past the limit of 64 options";
	if (why)
		return fail(parser, token.place, token.text, why, "");
	options = grow(parser, extension->options, extension->option_count,
		       sizeof(option));
	if (!options)
		return false;
	extension->options = options;
	options[extension->option_count++] = option;
	return true;
}

/* Reads `match NAME` or `target NAME`. */
static bool parse_extension_name(struct parser *parser,
				 struct extension *extension)
{
	struct token token = lexer_token(&parser->lexer);
	const char *why;

	if (token.kind == TOKEN_WORD && strcmp(token.text, "match") == 0)
		extension->kind = EXTENSION_MATCH;
	else if (token.kind == TOKEN_WORD && strcmp(token.text, "target") == 0)
		extension->kind = EXTENSION_TARGET;
	else
		return unexpected(parser, token, "match or target");

	token = lexer_token(&parser->lexer);
	if (token.kind != TOKEN_WORD)
		return unexpected(parser, token,
				  "the extension's name, without quotes");
	extension->name = token.text;
	why = extension_check_name(extension->kind, token.text);
	if (!why &&
	    extension_find(parser->file, NULL, extension->kind, token.text))
		why = "is declared twice; put all of its options in one line";
	return !why || fail(parser, token.place, token.text, why, "");
}

static bool parse_extension(struct parser *parser, struct place place)
{
	struct rule_file *file = parser->file;
	struct extension named = { .place = place }, *extension;
	struct token token;

	if (!parse_extension_name(parser, &named))
		return false;
	extension = grow(parser, file->extensions, file->extension_count,
			 sizeof(named));
	if (!extension)
		return false;
	file->extensions = extension;
	extension += file->extension_count++;
	*extension = named;
	while ((token = lexer_token(&parser->lexer)).kind == TOKEN_WORD)
		if (!parse_option(parser, extension, token))
			return false;
	return token.kind == TOKEN_END ||
	       unexpected(parser, token, "--OPTION:VALUES, without quotes");
}

static void parse_statement(struct parser *parser)
{
	struct token token = lexer_token(&parser->lexer);
	enum name_set set = set_named(token.text);

	if (token.kind == TOKEN_WORD && set != SET_NONE)
		parse_name_line(parser, set);
	else if (token.kind == TOKEN_WORD && strcmp(token.text, "allow") == 0)
		parse_rule(parser, token.place);
	else if (token.kind == TOKEN_WORD &&
		 strcmp(token.text, "extension") == 0)
		parse_extension(parser, token.place);
	else if (token.kind != TOKEN_END)
		unexpected(
			parser, token,
			"allow, interface, chain, match, target, reserved, reserved-chain or extension; to continue a line, end it with \\");
}

/* Gives the file its path and its text, or says what is wrong. */
static const char *take_text(struct parser *parser, const char *bytes,
			     size_t size)
{
	size_t path_size = strlen(parser->path) + 1;
	struct decoder decoder;
	size_t mark = decoder_start(&decoder, bytes, size);
	char *text;

	if (size > RULE_FILE_MAX_BYTES)
		return "is larger than 1 MiB; split it";
	if (decoder.encoding == ENCODING_UTF32)
		return "is in UTF-32; save it as UTF-8";
	parser->file = calloc(1, sizeof(*parser->file));
	if (!parser->file)
		return no_memory;
	text = malloc(path_size + DECODED_SIZE(size) + 1);
	if (!text)
		return no_memory;
	parser->file->strings = text;
	parser->file->path = memcpy(text, parser->path, path_size);
	text += path_size;
	size = decoder_run(&decoder, bytes + mark, size - mark, text);
	if (decoder.half >= 0 || decoder.high)
		return "ends within a UTF-16 character; is it cut off?";
	if (memchr(text, '\0', size))
		return "has a NUL byte, so it is not text; save it as UTF-8";
	lexer_start(&parser->lexer, text, size);
	return NULL;
}

struct rule_file *rule_file_parse(const char *path, const char *bytes,
				  size_t size, rule_error_fn *report,
				  void *context)
{
	struct parser parser = { .path = path,
				 .report = report,
				 .context = context };
	const char *why = take_text(&parser, bytes, size);

	if (why)
		fail(&parser, (struct place){ 0, 0 }, NULL, why, "");
	else
		do
			parse_statement(&parser);
		while (lexer_next_statement(&parser.lexer));
	if (!parser.failed)
		return parser.file;
	rule_file_free(parser.file);
	return NULL;
}

void rule_file_free(struct rule_file *file)
{
	if (!file)
		return;
	for (size_t i = 0; i < file->name_count; i++)
		pattern_free(&file->names[i].pattern);
	for (size_t i = 0; i < file->rule_count; i++) {
		struct rule *rule = &file->rules[i];

		for (size_t k = 0; k < rule->condition_count; k++)
			pattern_free(&rule->conditions[k].pattern);
		free(rule->conditions);
	}
	for (size_t i = 0; i < file->extension_count; i++)
		free(file->extensions[i].options);
	free(file->extensions);
	free(file->names);
	free(file->rules);
	free(file->strings);
	free(file);
}
