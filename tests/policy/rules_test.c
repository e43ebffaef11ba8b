/* Rule text: its errors, and the verdicts that it gives. */
#include "load/read.h"
#include "policy/refusal/refusal.h"
#include "policy/rules/permit.h"
#include "tests/support/case_line.h"
#include "tests/support/unit.h"

#include <stdio.h>
#include <string.h>

#define FLUSH "allow r ip.address op=flush "
#define APPEND "allow r iptables op=append chain=.* "

static char said_bytes[8192];
static struct text said;

static void note(void *context, const char *path,
		 const struct rule_error *error)
{
	(void)context;
	rule_error_describe(&said, path, error);
	text_add(&said, "\n");
}

static struct rule_file *parse(const char *text, size_t size)
{
	said = text_in(said_bytes, sizeof(said_bytes));
	return rule_file_parse("f", text, size, note, NULL);
}

static void expect(const char *part)
{
	if (!strstr(said_bytes, part))
		fail_msg("no '%s' in: %s", part, said_bytes);
}

/* For string literals, which may hold a NUL. */
#define bad(text, error)                                    \
	do {                                                \
		assert_null(parse(text, sizeof(text) - 1)); \
		expect(error);                              \
	} while (0)

#define gives(text, command, result) \
	judge(parse(text, sizeof(text) - 1), NULL, command, result)

/* The result is "allowed by NAME at LINE" or the reason for a refusal. */
static void judge(struct rule_file *file, const char *caller, const char *words,
		  const char *result)
{
	static struct verdict verdict;
	struct case_line line;
	struct command command = { 0 };
	char copy[512];

	assert_string_equal(said_bytes, "");
	snprintf(copy, sizeof(copy), "%s", words);
	assert_true(case_line_split(&line, copy) &&
		    case_line_command(&line, &command));
	if (verdict_decide(&verdict, file, &command, caller) ==
	    OUTCOME_ALLOWED) {
		text_add(&said, "allowed by ");
		text_add(&said, verdict.rule->name);
		text_add(&said, " at ");
		text_add_number(&said, verdict.rule->place.line);
	} else {
		refusal_add_reason(&said, &command, &verdict);
		assert_true(nearest_word(&verdict) == NO_WORD ||
			    nearest_word(&verdict) < command.count);
	}
	rule_file_free(file);
	expect(result);
}

static void errors_have_a_place_and_a_cause(void **state)
{
	(void)state;
	bad("deny x", "f:1:1: deny is not allow, interface");
	bad("\"x\"", "f:1:1: x is not allow");
	bad("\n\ninterface", "f:3:10: the line ends before a pattern");
	bad("chain a b", "f:1:9: b is not the end of the line");
	bad("chain \"a\"", "a pattern, without quotes");
	bad("chain a[", "f:1:9: bad pattern: missing terminating ]");
	bad("chain (*UTF)a", "bad pattern");
	bad("allow", "ends before a name");
	bad("allow op=add", "is not a name");
	bad("allow r ip", "f:1:9: ip is not a subject");
	bad("allow r \"ip\"", "is not a subject");
	bad(FLUSH, "f:1:1: r needs a condition on dev");
	bad(FLUSH "dev+=a", "r needs a condition on dev");
	bad(FLUSH "chain=a", "f:1:29: chain is not a field of ip.address");
	bad(FLUSH "=a", "=a is not a field");
	bad(FLUSH "a-name-that-is-far-too-long-for-any-field=a",
	    "is not a field");
	bad(FLUSH "dev", "dev is not FIELD=PATTERN");
	bad(FLUSH "dev!=a", "is not FIELD=PATTERN");
	bad(FLUSH "!dev=a", "is not FIELD=PATTERN");
	bad(FLUSH "dev=", "f:1:33: the pattern is empty");
	bad(FLUSH "dev=@interface|ifb0",
	    "is not @interface, @chain, @match or @target");
	bad(FLUSH "dev=@reserved",
	    "is not @interface, @chain, @match or @target");
	bad(FLUSH "dev=@chain", "@chain does not fit the field dev");
	bad(FLUSH "dev=a caller?=b", "the one test of a caller");
	bad(FLUSH "dev=a \"b\" label=c", "the description comes last");
	bad(FLUSH "dev=a \"b", "f:1:35: this quote is not closed");
	bad(FLUSH "dev=\"a b\"", "a quote within a word");
	bad(FLUSH "dev=a \\ label=b", "so it must end it");
	bad(FLUSH "dev=a \\", "is it cut off?");
	bad(FLUSH "dev=a \\\n", "is it cut off?");
	bad(FLUSH "dev=a\n\tlabel=b", "f:2:2: label=b is not allow");
	bad("chain\xc2\xa0x", "f:1:6: a character that is not ASCII");
	bad(FLUSH "dev=a \"\xc3\xa9\" x", "f:1:39: x");
	bad("chain a\033", "a control character");
	bad("chain a\0b", "f: has a NUL byte");
	bad("\xff\xfe\0\0a\0\0\0", "f: is in UTF-32");
	bad("\xff\xfe#\0x", "ends within a UTF-16 character");
	bad("x \\\r\n y\r\nchain a\rz",
	    "f:1:1: x is not allow, interface, chain, match, target, reserved, reserved-chain or extension; to continue a line, end it with \\\nf:4:1: z");
}

static void files_read_as_people_save_them(void **state)
{
	(void)state;
	gives("", "ip a f a", "no rule allows any ip.address command");
	gives("\xef\xbb\xbf# \xe9\r\n\tallow\tr ip.address \\ # why\r\n op=flush dev=a#b",
	      "ip a f a#b", "allowed by r at 2");
	gives("\r\r\n" FLUSH "\\\r\r\ndev=a", "ip a f a", "allowed by r at 2");
	gives("\r\r" FLUSH "dev=a\r", "ip a f a", "allowed by r at 3");
}

static void patterns_match_whole_values(void **state)
{
	(void)state;
	gives(FLUSH "dev=ab|cd", "ip a f cd", "allowed by");
	gives(FLUSH "dev=ab|cd", "ip a f abcd",
	      "the device abcd is not allowed here; the nearest rule is r");
	gives(FLUSH "dev=ab|cd", "ip a f c", "not allowed");
	gives(FLUSH "dev=ab|cd", "ip a f 'ab|cd'", "not allowed");
	gives(FLUSH "dev=a.|c.", "ip a f abx", "not allowed");
	gives(FLUSH "dev=a.|c.", "ip a f xcd", "not allowed");
	gives(FLUSH "dev=a|a.", "ip a f ab", "allowed by");
	gives(FLUSH "dev=a(*ACCEPT)b", "ip a f ax", "not allowed");
	gives(APPEND "option=comment=(x|y)*",
	      "iptables -A c -m comment --comment xyxyxyxyxyxyxyxyxyxyxyxyxyxyxyxyxyxyxyxy",
	      "allowed by");
	gives(APPEND "option=comment=(x+x+)+(y|z)\\d",
	      "iptables -A c -m comment --comment xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx",
	      "past its match limit on the field option");
}

static void each_test_means_what_it_says(void **state)
{
	(void)state;
	gives(APPEND "match=mark", "iptables -A c", "the command has no match");
	gives(APPEND "match=mark", "iptables -A c -m mark -m socket",
	      "the match socket is not allowed");
	gives(APPEND "match?=mark", "iptables -A c", "allowed by");
	gives(APPEND "match?=mark", "iptables -A c -m socket", "not allowed");
	gives(APPEND "match+=mark", "iptables -A c -m socket -m mark",
	      "allowed by");
	gives(APPEND "match+=mark", "iptables -A c -m socket",
	      "has no match mark");
	gives(APPEND "!match", "iptables -A c", "allowed by");
	gives(APPEND "!match \"no matches\"", "iptables -A c -m mark",
	      "the match mark is not allowed here; allowed: no matches");
	gives(APPEND "in=.*", "iptables -A c ! -i a", "the nearest rule is r");
	gives("allow r ip.link op=set dev=a", "ip l s dev a name b",
	      "the new name b is not allowed");
	gives("allow r ip.link op=set dev=a new-name+=b", "ip l s dev a name b",
	      "the new name b is not allowed");
	gives("allow r ip.link op=set dev=a new-name=b", "ip l s dev a name b",
	      "allowed by");
}

static void names_are_well_formed_listed_and_not_reserved(void **state)
{
#define NAMES FLUSH "dev=@interface\ninterface .*\nreserved lo\n"
#define CHAINS "allow r iptables op=flush chain=@chain\nchain .*\n"
	(void)state;
	gives(NAMES, "ip a f dev Aa0_.-789012345", "allowed by");
	gives(NAMES, "ip a f lo", "lo is not a vendor interface");
	gives(NAMES, "ip a f lo:1", "lo:1");
	gives(NAMES, "ip a f dev oem4567890123456", "oem4567890123456 is");
	gives(CHAINS, "iptables -F caf\xc3\xa9", "allowed by");
	gives(CHAINS, "iptables -F 'a b'", "is not a vendor chain");
	gives(CHAINS, "iptables -F \"a'\"", "is not a vendor chain");
	gives(CHAINS, "iptables -F 'a\"'", "is not a vendor chain");
	gives(CHAINS, "iptables -F a\x7f", "is not a vendor chain");
	gives(NAMES "reserved (*LIMIT_MATCH=1)(a|b)+c?", "ip a f ab",
	      "past its match limit");
}

static void a_rule_can_name_its_caller(void **state)
{
	static const char text[] = "allow r ip.xfrm op=.* caller=ims";

	(void)state;
	judge(parse(text, sizeof(text) - 1), "ims", "ip x s", "allowed by");
	judge(parse(text, sizeof(text) - 1), permit_any_caller, "ip x s",
	      "allowed by");
	judge(parse(text, sizeof(text) - 1), (char[]){ "any" }, "ip x s",
	      "only the caller ims may");
	judge(parse(text, sizeof(text) - 1), "rild", "ip x s",
	      "only the caller ims may");
	judge(parse(text, sizeof(text) - 1), NULL, "ip x s",
	      "only the caller ims may");
}

static void a_bad_extension_line_is_an_error(void **state)
{
	(void)state;
	bad("extension", "f:1:10: the line ends before match or target");
	bad("extension module a", "f:1:11: module is not match or target");
	bad("extension match", "ends before the extension's name");
	bad("extension match ../a", "is not an extension's name");
	bad("extension match --a:1", "is not an extension's name");
	bad("extension match a2345678901234567890123456789", "up to 28");
	bad("extension match comment", "f:1:17: comment is known already");
	bad("extension match ipv6-icmp", "is known already");
	bad("extension target HL --a:0", "is known already");
	bad("extension target ACCEPT", "is known already");
	bad("extension match a\nextension match a",
	    "f:2:17: a is declared twice");
	bad("extension match a --b", "f:1:19: --b is not --OPTION:VALUES");
	bad("extension match a -b:1", "is not --OPTION:VALUES");
	bad("extension match a --b:3", "is not --OPTION:VALUES");
	bad("extension match a --b:10", "is not --OPTION:VALUES");
	bad("extension match a --b=c:1", "is not --OPTION:VALUES");
	bad("extension match a --:1", "is not --OPTION:VALUES");
	bad("extension match a \"--b:1\"", "without quotes");
	bad("extension match a --b:1 --b:0", "f:1:25: --b:0 repeats an option");
	bad("extension match a --b2345678901234567890123456789012:1",
	    "more than 31");
	bad("extension match a --mod:1",
	    "also spells an option of iptables itself");
	bad("extension match a --in-interface:0", "also spells an option");
}

static void an_extension_has_at_most_64_options(void **state)
{
	char bytes[1024];
	struct text line = text_in(bytes, sizeof(bytes));

	(void)state;
	text_add(&line, "extension match a");
	for (unsigned int i = 1; i <= 65; i++) {
		text_add(&line, " --b");
		text_add_number(&line, i);
		text_add(&line, ":0");
	}
	assert_null(parse(bytes, line.length));
	expect("--b65:0 is past the limit");
}

#define ACME                                                              \
	"extension target ACME --acme-id:1 --acme-fast:0 --acme-pair:2\n" \
	"extension match acme --acme-zone:1\nextension match bare\n"

static void a_declared_extension_reads_like_a_known_one(void **state)
{
	(void)state;
	gives(ACME APPEND "target=ACME !jump option=acme-id=5|acme-fast",
	      "iptables -A c -j ACME --acme-i 5 --acme-fast", "allowed by");
	gives(ACME APPEND "option=acme-pair=a\\x20b",
	      "ip6tables -A c -j ACME --acme-pair a b", "allowed by");
	gives(ACME APPEND "match=acme|bare option=!acme-zone=-1",
	      "iptables -A c -m bare -m acme ! --acme-zone=-1", "allowed by");
	gives(ACME APPEND, "iptables -A c --acme-id 5 -j ACME",
	      "not a known option");
	gives(ACME APPEND, "iptables -A c -j ACME --acme 5", "--acme");
	gives(ACME APPEND, "iptables -A c -j ACME --acme-id", "needs a value");
	gives(ACME APPEND, "iptables -A c -m acem", "perhaps you mean acme");
	gives(ACME APPEND, "iptables -A c -m ACME --acme-id 1",
	      "ACME is not a known IPv4 match");
}

/* Were --acme-fast to take a value, the tool would run /x in each of these. */
static void no_value_looks_like_an_option_after_a_declared_extension(
	void **state)
{
	(void)state;
	gives(ACME APPEND, "iptables -A c -m acme --out a", "spell it in full");
	gives(ACME APPEND, "iptables -A c -j ACME --acme-id -M/x",
	      "-M/x looks like an option");
	gives(ACME APPEND, "iptables -A c -j ACME --acme-id ! -i a",
	      "! looks like an option");
	gives(ACME APPEND, "iptables -A c -j ACME --acme-pair a -M/x",
	      "needs two values");
	gives(ACME APPEND,
	      "iptables -A c -m comment -j ACME --acme-fast --comment -M/x",
	      "-M/x looks like an option");
	gives(ACME APPEND,
	      "iptables -A c -m comment --comment -x -j ACME --acme-fast",
	      "allowed by");
}

static void a_declaration_changes_no_earlier_reading(void **state)
{
	static const char first[] =
		"extension match acme --on:0\n" APPEND "jump=ACME";
	static const char second[] =
		"extension match acme --on:1\nextension target ACME --on:1";
	struct rule_file *later = parse(second, sizeof(second) - 1);
	struct rule_file *file = parse(first, sizeof(first) - 1);

	(void)state;
	file->next = later;
	judge(file, NULL, "iptables -A c -m acme -j ACME --on", "allowed by");
	file = parse(first, sizeof(first) - 1);
	file->next = later;
	judge(file, NULL, "iptables -A c -m acme --on 1 -j ACME",
	      "1 is neither an option");
	rule_file_free(later);

	gives(ACME APPEND "jump=ACME", "iptables -A c -j ACME", "allowed by");
	gives("extension target ACME --comment:0\n" APPEND "option=comment=x",
	      "iptables -A c -m comment -j ACME --comment x", "allowed by");
}

static void a_reason_words_each_kind_of_miss(void **state)
{
	(void)state;
	gives(APPEND "wait=no", "iptables -A c -w", "-w is not allowed here");
	gives(APPEND "option=protocol=udp", "iptables -A c -p 6",
	      "the option protocol with the value tcp (written -p) is not allowed");
	gives(APPEND "option+=protocol=udp", "iptables -A c",
	      "has no option protocol with the value udp");
	gives(APPEND "option+=source=.+ \"one host\"", "iptables -A c",
	      "has no option of the kind that is needed; allowed: one host");
	gives(APPEND "in=a", "iptables -A c ! -i b",
	      "the input interface b is not allowed here, with or without the !");
	gives(APPEND "!match",
	      "iptables -A c -m mark -m tos -m u32 -m udp -m tcp -m mac -m cpu",
	      "also, there may be more");
	gives("allow r ndc.network op=create net-id=7", "ndc network create 8",
	      "the network 8 is not allowed here");
	gives("allow r ndc.other op=nat arguments=a", "ndc strict a",
	      "no rule allows ndc strict;");
	gives("allow r iptables op=insert|delete chain=.* wait=yes",
	      "iptables -R c 1",
	      "-D and -I are; also, the command does not wait");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(errors_have_a_place_and_a_cause),
		cmocka_unit_test(files_read_as_people_save_them),
		cmocka_unit_test(patterns_match_whole_values),
		cmocka_unit_test(each_test_means_what_it_says),
		cmocka_unit_test(names_are_well_formed_listed_and_not_reserved),
		cmocka_unit_test(a_rule_can_name_its_caller),
		cmocka_unit_test(a_bad_extension_line_is_an_error),
		cmocka_unit_test(an_extension_has_at_most_64_options),
		cmocka_unit_test(a_declared_extension_reads_like_a_known_one),
		cmocka_unit_test(
			no_value_looks_like_an_option_after_a_declared_extension),
		cmocka_unit_test(a_declaration_changes_no_earlier_reading),
		cmocka_unit_test(a_reason_words_each_kind_of_miss),
	};

	return cmocka_run_group_tests_name("rules", tests, NULL, NULL);
}
