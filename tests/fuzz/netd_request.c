/* netutilsd's request parser. An input is requests, each ended by a NUL. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "client/protocol/wire.h"
#include "netd/model/state.h"
#include "netd/routing/forwarding.h"
#include "netd/routing/routing.h"
#include "netd/server/trust.h"
#include "tests/fuzz/rig/target.h"

/* The handlers run for real, with these in place of the kernel and the client. */
static int replies;

const struct link *link_by_name(const char *name)
{
	static const struct link any = { .name = "any", .index = 1 };

	return *name == 'x' ? NULL : &any;
}

bool trust_is_platform(uid_t uid)
{
	return uid == 0;
}

int sysctl_note_forwarding(void)
{
	return 0;
}

void routing_begin(void)
{
}

/* Whatever a request puts into the state, the next start has to read. */
int routing_commit(const struct call *call, int error)
{
	size_t count;
	const struct change *changes = state_changes(&count);

	(void)call;
	for (size_t i = 0; !error && i < count; i++) {
		char line[FACT_MAX_TEXT];
		struct text text = text_in(line, sizeof(line));
		struct fact fact;

		fact_format(&changes[i].fact, &text);
		REQUIRE(!text.cut && !strpbrk(line, "\t\n"));
		REQUIRE(fact_parse(line, &fact));
		REQUIRE(!fact_compare(&fact, &changes[i].fact));
	}
	(error ? state_undo : state_keep)();
	return error;
}

void call_reply(struct call *call, enum reply_code code, const char *format,
		...)
{
	(void)call;
	REQUIRE(code >= REPLY_OK && format);
	replies++;
}

void call_finish(struct call *call, const char *what, int error)
{
	call_reply(call, error ? REPLY_FAILED : REPLY_OK, "%s", what);
	REQUIRE(what != NULL);
}

void call_postpone(struct call *call)
{
	REQUIRE(!call);
}

/* The library's quoting gives the same words back. */
static void check_quoting(const struct wire_request *request)
{
	static struct wire_request again;
	static char line[4 * WIRE_MAX_BYTES];
	size_t length = (size_t)sprintf(line, "%d", request->sequence);

	for (size_t i = 0; i < request->count; i++)
		REQUIRE(wire_add_word(line, sizeof(line), &length,
				      request->words[i]));
	REQUIRE(!wire_parse(line, &again));
	REQUIRE(again.sequence == request->sequence);
	REQUIRE(again.count == request->count);
	for (size_t i = 0; i < request->count; i++)
		REQUIRE(!strcmp(again.words[i], request->words[i]));
}

static void serve(char *line)
{
	static struct wire_request request;
	struct call call = { .words = request.words, .fd = -1 };

	if (wire_parse(line, &request))
		return;
	REQUIRE(request.count >= 1 && request.count <= WIRE_MAX_WORDS);
	check_quoting(&request);
	call.count = request.count;
	replies = 0;
	(strcmp(call.words[0], "ipfwd") ? command_network
					: command_ipfwd)(&call);
	REQUIRE(replies == 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	for (size_t at = 0; at < size && size < WIRE_MAX_BYTES;) {
		/* A block of its own, so that a read past it is caught. */
		char *line = strndup((const char *)data + at, size - at);

		REQUIRE(line != NULL);
		at += strlen(line) + 1;
		serve(line);
		free(line);
	}
	for (size_t i = facts_count(state_all()); i-- > 0;)
		state_remove(&state_all().begin[i]);
	state_keep();
	return 0;
}
