/* The wrapper as netd's client. An input is all that netd sends. */
#include "tests/fuzz/rig/call.h"
#include "tests/fuzz/rig/target.h"

#include <errno.h>
#include <string.h>

/* The client holds back less than this of a message that has not ended. */
#define PIECE_BYTES 4096

static bool is_final(const char *message)
{
	return strspn(message, "0123456789") >= 3 && message[0] >= '2' &&
	       message[0] <= '5';
}

/* The bytes up to the end of the first final reply, or else of the last message. */
static size_t whole_messages(struct bytes reply, bool *final)
{
	size_t size = 0;

	*final = false;
	while (!*final && memchr(reply.start + size, '\0', reply.size - size)) {
		*final = is_final(reply.start + size);
		size += strlen(reply.start + size) + 1;
	}
	return size;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char call[] = "ndc network create oem1";
	struct bytes reply = { (const char *)data, size };
	struct words words = { 0 };
	struct ending ending;
	size_t shown;
	bool final;

	if (size > CALL_MAX_REPLY)
		return 0;
	words_split(&words, call, strlen(call));
	ending = call_wrapper(&words, &(struct scene){ .reply = reply });
	words_free(&words);

	shown = whole_messages(reply, &final);
	if (!final)
		shown += (size - shown) / PIECE_BYTES * PIECE_BYTES;
	REQUIRE(ending.allowed);
	REQUIRE(ending.status == (final ? 0 : ECONNRESET));
	REQUIRE(ending.output.size == shown);
	for (size_t i = 0; i < shown; i++)
		REQUIRE(ending.output.start[i] ==
			(reply.start[i] ? reply.start[i] : '\n'));
	return 0;
}
