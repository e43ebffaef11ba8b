/* No refusal shows an IPsec key, whatever is wrong with its command. */
#include <stdio.h>
#include <string.h>

#include "load/config.h"
#include "policy/refusal/refusal.h"
#include "tests/support/case_line.h"
#include "tests/support/unit.h"

#define STATE "xfrm state add src 192.0.2.1 dst 192.0.2.2 proto esp spi 0x1001 "

static const char *refusal_of(const struct command *command)
{
	static char bytes[REFUSAL_MAX_BYTES];
	static struct verdict verdict;
	struct text text = text_in(bytes, sizeof(bytes));

	refusal_add_command(&text, command);
	if (verdict_decide(&verdict, builtin_rules, command, NULL) ==
	    OUTCOME_REFUSED) {
		text_add(&text, " # ");
		refusal_add_reason(&text, command, &verdict);
	}
	return bytes;
}

static void shows(const char *words, const char *wanted)
{
	struct case_line line;
	struct command command;
	char copy[512];
	const char *refusal;

	snprintf(copy, sizeof(copy), "%s", words);
	assert_true(case_line_split(&line, copy) &&
		    case_line_command(&line, &command));
	refusal = refusal_of(&command);
	if (!strstr(refusal, wanted))
		fail_msg("no '%s' in: %s", wanted, refusal);
}

static void keys_are_hidden_wherever_they_are(void **state)
{
	(void)state;
	shows("ip x s a aead gcm word 128 auth-trunc sha 0x1 96",
	      "ip x s a aead gcm <hidden> 128 auth-trunc sha <hidden> 96");
	shows("ip x s a enc 0x01", "ip x s a enc <hidden> #");
	shows("ip " STATE "encr aes plaintext mode tunnel", STATE
	      "encr aes <hidden> mode tunnel # encr is not a keyword here; perhaps you mean enc");
	shows("ip '" STATE "enc aes plaintext'", "ip <hidden> # ");
	shows("ip '" STATE "enc aes plaintext'",
	      "each has to be an argument of its own");
	shows("tc " STATE "enc 'cbc(aes)' plaintext",
	      STATE "enc \"cbc(aes)\" <hidden> #");
}

static void other_words_are_shown(void **state)
{
	(void)state;
	shows("iptables -A enc -j DROP", "iptables -A enc -j DROP");
	shows("iptables -A x -p tcp --dport auth -j ACCEPT", "auth -j ACCEPT");
	shows("iptables -A x -m string --hex-string 00112233445566778899",
	      "00112233445566778899");
	shows("ip link add rmnet_data0 type xfrm dev rmnet_ipa0",
	      "dev rmnet_ipa0");
	shows("ip " STATE "replay-windwo 32 sel dev rmnet_data0",
	      "replay-windwo 32 sel dev rmnet_data0 # replay-windwo is not a keyword here");
}

enum slip {
	DROPPED,
	MISSPELLED,
	JOINED_TO_THE_REST,
	SWAPPED_WITH_THE_NEXT,
	SLIP_COUNT
};

/* The key is the last word, and stays. */
static void make_slip(const char **words, size_t *count, size_t at,
		      enum slip slip)
{
	static char bytes[256];
	struct text word = text_in(bytes, sizeof(bytes));
	const char *first = words[at];

	switch (slip) {
	case DROPPED:
		memmove(words + at, words + at + 1,
			(--*count - at) * sizeof(*words));
		return;
	case SWAPPED_WITH_THE_NEXT:
		words[at] = words[at + 1];
		words[at + 1] = first;
		return;
	case MISSPELLED:
		text_add(&word, first);
		text_add(&word, "r");
		break;
	default:
		for (size_t i = at; i < *count; i++) {
			text_add(&word, words[i]);
			text_add(&word, " ");
		}
		*count = at + 1;
	}
	words[at] = bytes;
}

static void try_slips(enum tool tool, const char *algorithm, const char *key)
{
	const char *const whole[] = { "xfrm",	   "state", "add",     "src",
				      "192.0.2.1", "proto", "esp",     "spi",
				      "7",	   "enc",   algorithm, key };
	const size_t size = sizeof(whole) / sizeof(*whole);

	for (size_t i = 0; i < (size - 1) * SLIP_COUNT; i++) {
		const char *words[sizeof(whole) / sizeof(*whole)], *refusal;
		struct command command = { tool, size, words };

		memcpy(words, whole, sizeof(whole));
		make_slip(words, &command.count, i / SLIP_COUNT,
			  i % SLIP_COUNT);
		refusal = refusal_of(&command);
		if (strstr(refusal, key))
			fail_msg("the key is in: %s", refusal);
	}
}

static void no_slip_or_tool_shows_a_key(void **state)
{
	static const char *const keys[] = { "hunter22",
					    "0123456789",
					    "0x01020304",
					    "c2VjcmV0IGtleSE=",
					    "01:02:03:04:05:06:07:08",
					    "pass phrase" };

	(void)state;
	for (enum tool tool = 0; tool < TOOL_COUNT; tool++)
		for (size_t i = 0; i < sizeof(keys) / sizeof(*keys); i++) {
			try_slips(tool, "aes", keys[i]);
			try_slips(tool, "cbc(aes)", keys[i]);
		}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(keys_are_hidden_wherever_they_are),
		cmocka_unit_test(other_words_are_shown),
		cmocka_unit_test(no_slip_or_tool_shows_a_key),
	};

	return cmocka_run_group_tests_name("keys", tests, NULL, NULL);
}
