/*
 * netutilsd's request parser, its table of commands and netutilsctl's
 * explanations. An input is requests, each ended by a NUL.
 */
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/client/ctl/explain.h"
#include "daemon/client/protocol/wire.h"
#include "daemon/kernel/links.h"
#include "daemon/kernel/nft/support.h"
#include "daemon/model/commit.h"
#include "daemon/model/names.h"
#include "daemon/resolver/listeners.h"
#include "daemon/resolver/resolver.h"
#include "daemon/routing/forwarding.h"
#include "daemon/routing/routing.h"
#include "daemon/server/dispatch.h"
#include "daemon/server/trust.h"
#include "daemon/sharing/commands.h"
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

const uid_t *trust_platform_uids(size_t *count)
{
	*count = 0;
	return NULL;
}

bool fib_paths_clash(const struct path *a, const struct path *b)
{
	return prefix_covers(a, b) && prefix_covers(b, a);
}

bool trust_rules_allow(const struct call *call, struct text *reason)
{
	REQUIRE(!call && !reason);
	return false;
}

int forwarding_note_host(bool for_request)
{
	(void)for_request;
	return 0;
}

bool nft_is_usable(void)
{
	return true;
}

void names_flush(uint32_t net_id)
{
	(void)net_id;
}

bool listeners_add(struct listeners *some, const char *word)
{
	return parse_name_server(word, some->addresses);
}

void model_begin(void)
{
}

/* Whatever a request puts into the state, the next start has to read. */
int model_commit(struct call *call, int error)
{
	struct changes changes = state_changes();

	(void)call;
	for (size_t i = 0; !error && i < changes.count; i++) {
		char line[FACT_MAX_TEXT];
		struct text text = text_in(line, sizeof(line));
		struct fact fact;

		fact_format(&changes.items[i].fact, &text);
		REQUIRE(!text.cut && !strpbrk(line, "\t\n"));
		REQUIRE(fact_parse(line, &fact));
		REQUIRE(!fact_compare(&fact, &changes.items[i].fact));
	}
	if (error)
		state_undo();
	else
		state_keep();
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

/* Whatever the words hold, an explanation is one printable line. */
static void check_explanations(const struct wire_request *request)
{
	static const int errors[] = { ENONET, EINVAL, EEXIST, ESRCH, ENOENT };
	char bytes[2048];
	struct text text = text_in(bytes, sizeof(bytes));

	explain_syntax(&text, request->words, request->count);
	for (size_t i = 0; i < sizeof(errors) / sizeof(*errors); i++)
		explain_error(&text, request->words, request->count, errors[i]);
	for (const char *c = bytes; *c; c++)
		REQUIRE(*c >= ' ' && *c <= '~');
}

static const char *not_fuzzed(void)
{
	return "This needs a kernel";
}

static void open_once(void)
{
	static const struct handler others[] = {
		{ "firewall", NULL },	     { "bandwidth", NULL },
		{ "traffic", NULL },	     { "socket", NULL },
		{ "status", NULL },	     { "process", NULL },
		{ "uplink", NULL },	     { "clatd", NULL },
		{ "usage", NULL },	     { "plan", NULL },
		{ "resolver lookup", NULL }, { 0 },
	};
	static const struct feature off = { .handlers = { others },
					    .why_off = not_fuzzed };
	static const struct feature on = {
		.handlers = { network_handlers, ipfwd_handlers,
			      resolver_handlers, sharing_handlers,
			      protocol_handlers }
	};
	static bool opened;

	if (!opened)
		opened = dispatch_open(
			(const struct feature *[]){ &on, &off, NULL });
	REQUIRE(opened);
}

static void serve(char *line)
{
	static const struct peer root = { .privileged = true, .control = true };
	static struct wire_request request;
	struct call call = { .peer = &root, .words = request.words, .fd = -1 };

	if (wire_parse(line, &request))
		return;
	REQUIRE(request.count >= 1 && request.count <= WIRE_MAX_WORDS);
	check_quoting(&request);
	check_explanations(&request);
	call.count = request.count;
	replies = 0;
	dispatch(&call);
	REQUIRE(replies == 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	open_once();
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
