/*
 * The whole daemon on the stand-in, with its request parser and its commands, and
 * netutilsctl's explanations. An input is requests, each ended by a NUL.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/client/ctl/explain.h"
#include "daemon/client/protocol/wire.h"
#include "tests/daemon/standin/rig.h"
#include "tests/daemon/standin/standin.h"
#include "tests/fuzz/rig/target.h"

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

/* Returns whether it is a request. */
static bool check_words(const char *bytes)
{
	static struct wire_request request;
	/* A block of its own, so that a read past it is caught. */
	char *line = strdup(bytes);
	bool is_request = line && !wire_parse(line, &request);

	if (is_request) {
		REQUIRE(request.count >= 1 && request.count <= WIRE_MAX_WORDS);
		check_quoting(&request);
		check_explanations(&request);
	}
	free(line);
	return is_request;
}

/* Only a lookup waits for a helper, and the stand-in's never answer. */
static void serve(const char *line)
{
	int fd = rig_connect();

	REQUIRE(write(fd, line, strlen(line) + 1) > 0);
	rig_run();
	REQUIRE(*rig_receive(fd) || strstr(line, "lookup"));
	close(fd);
}

/* Whatever the requests put into the state, the next start has to read. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const links[] = { "wlan0", "rmnet0", "lan0", "tun0",
					     NULL };
	struct standin machine;
	size_t facts;

	standin_boot(&machine, FILTER_NFTABLES_WITH_LOCKS);
	for (size_t i = 0; links[i]; i++)
		standin_add_link(links[i]);
	REQUIRE(rig_start(""));
	for (size_t at = 0; at < size && size < WIRE_MAX_BYTES;) {
		char *line = strndup((const char *)data + at, size - at);

		REQUIRE(line != NULL);
		at += strlen(line) + 1;
		if (check_words(line))
			serve(line);
		free(line);
	}
	facts = facts_total(&rig_daemon->model);
	rig_stop();
	REQUIRE(rig_start("") && facts_total(&rig_daemon->model) == facts);
	rig_stop();
	standin_free(&machine);
	return 0;
}
