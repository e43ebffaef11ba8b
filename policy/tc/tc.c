/* tc's options, objects and verbs, and the header that precedes a kind. */
#include "policy/tc/tc.h"

#include <string.h>

#include "base/number.h"
#include "policy/grammar.h"

enum option {
	FLAG,
	BATCH,
	NAMESPACE,
	NAMES_FILE,
	NO_REQUEST
};

static const struct keyword options[] = {
	{ "-stats", PREFIX, .id = FLAG },
	{ "-statistics", PREFIX, .id = FLAG },
	{ "-details", PREFIX, .id = FLAG },
	{ "-raw", PREFIX, .id = FLAG },
	{ "-pretty", PREFIX, .id = FLAG },
	{ "-graph", PREFIX, .id = FLAG },
	{ "-Version", PREFIX, .id = NO_REQUEST },
	{ "-iec", PREFIX, .id = FLAG },
	{ "-help", PREFIX, .id = NO_REQUEST },
	{ "-force", PREFIX, .id = FLAG },
	{ "-batch", PREFIX, .id = BATCH },
	{ "-netns", PREFIX, .id = NAMESPACE },
	{ "-Numeric", PREFIX, .id = FLAG },
	{ "-names", PREFIX, .id = FLAG },
	{ "-nm", PREFIX, .id = FLAG },
	{ "-cf", PREFIX, .id = NAMES_FILE },
	{ "-conf", PREFIX, .id = NAMES_FILE },
	{ "-color", PREFIX, .id = FLAG },
	{ "-timestamp", PREFIX, .id = FLAG },
	{ "-tshort", PREFIX, .id = FLAG },
	{ "-json", PREFIX, .id = FLAG },
	{ "-oneline", PREFIX, .id = FLAG },
	{ "-brief", PREFIX, .id = FLAG },
	{ "-echo", EXACT, .id = FLAG },
	{ .name = "" },
};

static const struct keyword objects[] = {
	{ "qdisc", PREFIX, .id = SUBJECT_TC_QDISC },
	{ "class", PREFIX, .id = SUBJECT_TC_CLASS },
	{ "filter", PREFIX, .id = SUBJECT_TC_FILTER },
	{ "chain", PREFIX, .id = SUBJECT_TC_CHAIN },
	{ .name = "" },
};

enum verb {
	MODIFY,
	GET,
	SHOW
};

static const struct keyword verbs[] = {
	{ "add", PREFIX, .id = MODIFY },     { "change", PREFIX, .id = MODIFY },
	{ "replace", PREFIX, .id = MODIFY }, { "delete", PREFIX, .id = MODIFY },
	{ "list", PREFIX, .id = SHOW },	     { "show", PREFIX, .id = SHOW },
	{ "lst", PREFIX, .id = SHOW },	     { .name = "" },
};

static const struct keyword chain_verbs[] = {
	{ "add", PREFIX, .id = MODIFY },
	{ "delete", PREFIX, .id = MODIFY },
	{ "get", PREFIX, .id = GET },
	{ "list", PREFIX, .id = SHOW },
	{ "show", PREFIX, .id = SHOW },
	{ "lst", PREFIX, .id = SHOW },
	{ .name = "" },
};

enum header_word {
	PLAIN,
	DEVICE,
	LAST_DEVICE,
	BLOCK,
	PLACE, /* the keyword itself is the parent */
	HOOK, /* the ingress or clsact qdisc */
	CLASS_ID,
	QDISC_HANDLE,
	FILTER_HANDLE,
	ESTIMATOR,
	SIZE_TABLE,
};

static const struct keyword qdisc_header[] = {
	{ "dev", EXACT, .id = DEVICE },
	{ "handle", EXACT, .id = QDISC_HANDLE },
	{ "root", EXACT, .id = PLACE },
	{ "clsact", EXACT, .id = HOOK },
	{ "ingress", EXACT, .id = HOOK },
	{ "parent", EXACT, .field = FIELD_PARENT, .id = CLASS_ID },
	{ "estimator", PREFIX, .values = 2, .id = ESTIMATOR },
	{ "stab", PREFIX, .id = SIZE_TABLE },
	{ "ingress_block", PREFIX, .id = BLOCK },
	{ "egress_block", PREFIX, .id = BLOCK },
	{ .name = "" },
};

static const struct keyword size_table[] = {
	{ "mtu", PREFIX, .values = 1 },	      { "mpu", PREFIX, .values = 1 },
	{ "overhead", PREFIX, .values = 1 },  { "tsize", PREFIX, .values = 1 },
	{ "linklayer", PREFIX, .values = 1 }, { .name = "" },
};

static const struct keyword qdisc_show_header[] = {
	{ "dev", EXACT, .id = LAST_DEVICE },
	{ "root", EXACT, .id = PLACE },
	{ "ingress", EXACT, .id = HOOK },
	{ "clsact", EXACT, .id = HOOK },
	{ "parent", PREFIX, .field = FIELD_PARENT, .id = CLASS_ID },
	{ "handle", PREFIX, .id = QDISC_HANDLE },
	{ "invisible", EXACT, .id = PLAIN },
	{ .name = "" },
};

static const struct keyword class_header[] = {
	{ "dev", EXACT, .id = DEVICE },
	{ "classid", EXACT, .field = FIELD_HANDLE, .id = CLASS_ID },
	{ "root", EXACT, .id = PLACE },
	{ "parent", EXACT, .field = FIELD_PARENT, .id = CLASS_ID },
	{ "estimator", PREFIX, .values = 2, .id = ESTIMATOR },
	{ .name = "" },
};

static const struct keyword class_show_header[] = {
	{ "dev", EXACT, .id = DEVICE },
	{ "qdisc", EXACT, .values = 1 },
	{ "classid", EXACT, .field = FIELD_HANDLE, .id = CLASS_ID },
	{ "root", EXACT, .id = PLACE },
	{ "parent", EXACT, .field = FIELD_PARENT, .id = CLASS_ID },
	{ .name = "" },
};

static const struct keyword filter_header[] = {
	{ "dev", EXACT, .id = DEVICE },
	{ "block", PREFIX, .id = BLOCK },
	{ "root", EXACT, .id = PLACE },
	{ "ingress", EXACT, .id = PLACE },
	{ "egress", EXACT, .id = PLACE },
	{ "parent", EXACT, .field = FIELD_PARENT, .id = CLASS_ID },
	{ "handle", EXACT, .id = FILTER_HANDLE },
	{ "preference", PREFIX, .values = 1 },
	{ "priority", PREFIX, .values = 1 },
	{ "protocol", PREFIX, .values = 1 },
	{ "chain", PREFIX, .values = 1 },
	{ "estimator", PREFIX, .values = 2, .id = ESTIMATOR },
	{ .name = "" },
};

#define ID_ROOT 0xffffffffU
#define ID_INGRESS_QDISC 0xfffffff1U
#define ID_INGRESS_FILTERS 0xfffffff2U
#define ID_EGRESS_FILTERS 0xfffffff3U

/* tc reads a chain as it reads a filter, which is then the chain's template. */
static bool reads_as_filter(enum subject subject)
{
	return subject == SUBJECT_TC_FILTER || subject == SUBJECT_TC_CHAIN;
}

static const char *id_name(enum subject subject, uint64_t id)
{
	bool filter = reads_as_filter(subject);

	if (id == 0)
		return "none";
	if (id == ID_ROOT)
		return "root";
	if (id == (filter ? ID_INGRESS_FILTERS : ID_INGRESS_QDISC))
		return "ingress";
	return filter && id == ID_EGRESS_FILTERS ? "egress" : NULL;
}

/* Writes in hexadecimal, backwards from `end`, and returns the start. */
static char *format_half(char *end, uint64_t half)
{
	do
		*--end = "0123456789abcdef"[half & 0xf];
	while (half >>= 4);
	return end;
}

/* Reads the next word, which stands for `id`. */
static bool add_id(struct reader *reader, enum field field, uint64_t id)
{
	const char *text = id_name(reader->request->subject, id);
	char bytes[sizeof("ffff:ffff")] = "";

	if (!text) {
		char *start =
			format_half(&bytes[sizeof(bytes) - 1], id & 0xffff);

		*--start = ':';
		text = format_half(start, id >> 16);
	}
	request_add_joined(reader->request, field, &text, 1, reader->next++);
	return true;
}

static bool parse_half(const char *text, size_t length, uint64_t *half)
{
	*half = 0;
	return length == 0 || number_parse(text, length, 16, 0xffff, half);
}

static bool parse_class_id(const char *word, uint64_t *id)
{
	const char *colon = strchr(word, ':');
	uint64_t major, minor;

	*id = strcmp(word, "root") == 0 ? ID_ROOT : 0;
	if (*id || strcmp(word, "none") == 0)
		return true;
	if (!colon)
		return number_parse(word, strlen(word), 16, UINT32_MAX, id);
	if (!parse_half(word, (size_t)(colon - word), &major) ||
	    !parse_half(colon + 1, strlen(colon + 1), &minor))
		return false;
	*id = major << 16 | minor;
	return true;
}

static bool read_class_id(struct reader *reader, enum field field)
{
	const char *word = reader_peek(reader);
	uint64_t id;

	if (!word || !parse_class_id(word, &id))
		return tc_refuse(
			reader,
			"is not a class id; write MAJOR:MINOR in hexadecimal");
	return add_id(reader, field, id);
}

/* tc ignores what follows the colon. */
static bool read_qdisc_handle(struct reader *reader)
{
	const char *word = reader_peek(reader);
	uint64_t major = 0;

	if (!word || (strcmp(word, "none") != 0 &&
		      !parse_half(word, strcspn(word, ":"), &major)))
		return tc_refuse(
			reader,
			"is not a qdisc handle; write MAJOR: in hexadecimal");
	return add_id(reader, FIELD_HANDLE, major << 16);
}

/* Each kind of filter has its own form, such as u32's 800::1. */
static bool read_filter_handle(struct reader *reader)
{
	const char *word = reader_peek(reader);
	uint64_t number;

	if (!word)
		return tc_unknown(reader);
	if (number_parse(word, strlen(word), 0, UINT32_MAX, &number))
		request_add_number(reader->request, FIELD_HANDLE, number,
				   reader->next++);
	else
		request_add(reader->request, FIELD_HANDLE, word,
			    reader->next++);
	return true;
}

static bool read_header_word(struct reader *reader,
			     const struct keyword *keyword, enum verb verb)
{
	struct request *request = reader->request;
	size_t word = reader->next - 1;

	switch (keyword->id) {
	case LAST_DEVICE:
		request_remove(request, FIELD_DEV);
		return tc_read_device(reader, FIELD_DEV);
	case DEVICE:
		return tc_read_device(reader, FIELD_DEV);
	case BLOCK:
		return tc_read_block(reader, 0);
	case PLACE:
		request_add(request, FIELD_PARENT, keyword->name, word);
		return true;
	case HOOK:
		request_add(request, FIELD_PARENT, "ingress", word);
		if (verb == SHOW)
			return true;
		reader->next = word; /* it is the kind too */
		return tc_read_qdisc(reader);
	case CLASS_ID:
		return read_class_id(reader, keyword->field);
	case QDISC_HANDLE:
		return read_qdisc_handle(reader);
	case FILTER_HANDLE:
		return read_filter_handle(reader);
	case SIZE_TABLE:
		return tc_read_any(reader, size_table);
	case ESTIMATOR:
		if (verb == MODIFY)
			return reader_values(reader, keyword);
		reader->next = word;
		return tc_unknown(reader);
	default:
		return reader_values(reader, keyword);
	}
}

static const struct keyword *header_of(enum subject subject, enum verb verb)
{
	if (subject == SUBJECT_TC_QDISC)
		return verb == SHOW ? qdisc_show_header : qdisc_header;
	if (subject == SUBJECT_TC_CLASS)
		return verb == SHOW ? class_show_header : class_header;
	return filter_header;
}

/* The first word that is not the header's is the kind, which owns the rest. */
static bool read_arguments(struct reader *reader, enum verb verb)
{
	enum subject subject = reader->request->subject;
	const struct keyword *header = header_of(subject, verb), *keyword;

	while ((keyword = reader_keyword(reader, header)))
		if (!read_header_word(reader, keyword, verb))
			return false;
	if (!reader_peek(reader))
		return true;
	if (verb == SHOW)
		return tc_unknown(reader);
	if (reads_as_filter(subject))
		return tc_read_filter(reader);
	return tc_read_qdisc(reader);
}

static bool read_op(struct reader *reader, const char *op, enum verb verb)
{
	request_add(reader->request, FIELD_OP, op, reader->next - 1);
	return read_arguments(reader, verb);
}

static bool read_verb(struct reader *reader, const struct keyword *table,
		      const char *fault)
{
	const struct keyword *verb = reader_keyword(reader, table);

	if (!verb)
		return tc_refuse(reader, fault);
	if (verb->id == SHOW)
		return read_op(reader, "show", SHOW);
	return read_op(reader, verb->name, verb->id);
}

static bool read_object(struct reader *reader)
{
	const struct keyword *object = reader_keyword(reader, objects);

	if (!object)
		return tc_refuse(
			reader,
			"is not an object of one interface; use qdisc, class, filter or chain");
	reader->request->subject = object->id;
	if (!reader_peek(reader))
		return read_op(reader, "show", SHOW);
	/* For a qdisc, `l` and `li` write. */
	if (object->id == SUBJECT_TC_QDISC && tc_accept(reader, "link", PREFIX))
		return read_op(reader, "link", MODIFY);
	if (object->id == SUBJECT_TC_FILTER && tc_accept(reader, "get", PREFIX))
		return read_op(reader, "get", GET);
	if (object->id == SUBJECT_TC_CHAIN)
		return read_verb(
			reader, chain_verbs,
			"is not a verb of a chain; use add, delete, get or show");
	return read_verb(
		reader, verbs,
		"is not a verb of this object; use add, change, replace, delete or show");
}

/* -color=WHEN, in any abbreviation. tc refuses a WHEN that it does not know. */
static bool is_color_setting(const char *word)
{
	size_t length = strcspn(word, "=");

	return word[length] && strncmp(word, "-color", length) == 0;
}

static const char *option_fault(const char *word, const struct keyword *option)
{
	if (!option)
		return is_color_setting(word) ? NULL : "is not an option of tc";
	switch (option->id) {
	case NAMESPACE:
		return "changes the network namespace";
	case NAMES_FILE:
		return "reads a file";
	case NO_REQUEST:
		return "asks about tc, not an interface";
	default:
		return NULL;
	}
}

bool tc_read(const struct command *command, struct request *request)
{
	struct reader reader = { command, request, 0 };
	const char *word;

	if (command->count == 0)
		return request_fail(
			request, NO_WORD,
			"tc needs an object; use qdisc, class, filter or chain");
	/* Old versions take it for any keyword, and `dev ""` names no device. */
	for (size_t i = 0; i < command->count; i++)
		if (!command->words[i][0])
			return request_advise(
				request, i,
				"is empty, which versions of tc read differently",
				ADVICE_LEAVE_OUT);

	while ((word = reader_peek(&reader)) && word[0] == '-') {
		const struct keyword *option = keyword_find(options, word);
		const char *fault = option_fault(word, option);

		reader_offer(&reader, options);
		if (fault)
			return request_advise(request, reader.next, fault,
					      ADVICE_LEAVE_OUT);
		reader.next++;
		if (option && option->id == BATCH && !reader_batch(&reader))
			return false;
	}
	return request->batch ? reader_end_batch(&reader)
			      : read_object(&reader);
}
