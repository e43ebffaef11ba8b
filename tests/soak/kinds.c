#include "tests/soak/kinds.h"

#include "tests/soak/vocabulary.h"

#include <err.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/mman.h>

/* Each is a group and a name, such as "qdisc htb". A group's are together. */
static const char *const *kinds;
static size_t kind_count;
static atomic_bool *carried_out; /* shared by the workers */

void kinds_open(void)
{
	kinds = vocabulary_texts("known-kind", &kind_count);
	carried_out =
		mmap(NULL, kind_count * sizeof(*carried_out),
		     PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (carried_out == MAP_FAILED)
		err(2, "mmap");
}

static void note(const char *group, const char *name, size_t length)
{
	char kind[64];

	snprintf(kind, sizeof(kind), "%s %.*s", group, (int)length, name);
	for (size_t i = 0; i < kind_count; i++)
		if (strcmp(kinds[i], kind) == 0)
			carried_out[i] = true;
}

static bool makes_something(const struct request *request)
{
	const struct value *op = request_get(request, FIELD_OP);

	return op && (strcmp(op->text, "add") == 0 ||
		      strcmp(op->text, "replace") == 0);
}

/* Extended matches and the protocols of states have no field. */
static void count_words(const struct words *words, enum subject subject)
{
	for (size_t i = 1; i < words->count; i++) {
		const char *word = words->at[i];

		if (subject == SUBJECT_TC_FILTER && strchr(word, '('))
			note("ematch", word, strcspn(word, "("));
		if (subject == SUBJECT_IP_XFRM && words->at[2][0] == 's' &&
		    strcmp(words->at[i - 1], "proto") == 0)
			note("state", word, strlen(word));
	}
}

void kinds_count(const struct call *call, const struct request *request)
{
	enum subject subject = request->subject;

	if (!makes_something(request))
		return;
	count_words(&call->words, subject);
	for (size_t i = 0; i < request->count; i++) {
		const struct value *value = &request->values[i];
		size_t length = strlen(value->text);

		if (subject == SUBJECT_TC_QDISC && value->field == FIELD_KIND)
			note("qdisc", value->text, length);
		if (subject == SUBJECT_TC_FILTER && value->field == FIELD_KIND)
			note("filter", value->text, length);
		if (subject == SUBJECT_TC_FILTER &&
		    value->field == FIELD_ACTION)
			note("action", value->text, length);
	}
}

void kinds_report(void)
{
	const char *last = "";
	size_t done = 0;

	for (size_t i = 0; i < kind_count; i++)
		done += carried_out[i];
	printf("%zu of %zu kinds were carried out", done, kind_count);
	for (size_t i = 0; i < kind_count; i++) {
		int group = (int)strcspn(kinds[i], " ");

		if (carried_out[i])
			continue;
		if (strncmp(kinds[i], last, (size_t)group + 1) != 0)
			printf("\n  never the %.*s", group, kinds[i]);
		printf("%s", kinds[i] + group);
		last = kinds[i];
	}
	printf("\n");
}
