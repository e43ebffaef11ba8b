/* A batch, and what each of its lines becomes. */
#include "load/config.h"
#include "policy/batch/batch.h"
#include "policy/refusal/refusal.h"
#include "tests/support/case_line.h"
#include "tests/support/unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RESTORE "iptables-restore -n -w"
#define FILTER(lines) "*filter\n" lines "\nCOMMIT\n"
#define AS "iptables -w -t filter "

/* Each command as "LINE: WORDS;", up to a refusal: "LINE refused: REASON". */
static const char *judged(const char *call_text, const char *input, size_t size)
{
	static struct verdict verdict;
	static struct batch batch;
	static char bytes[65536];
	struct text out = text_in(bytes, sizeof(bytes));
	struct case_line line;
	struct command call;
	char words[128];

	snprintf(words, sizeof(words), "%s", call_text);
	assert_true(case_line_split(&line, words) &&
		    case_line_command(&line, &call));
	batch_open(&batch, &call, input, size);
	while (batch_next(&batch, &verdict, builtin_rules, NULL)) {
		text_add_number(&out, batch.line);
		if (verdict.outcome != OUTCOME_ALLOWED) {
			text_add(&out, " refused: ");
			refusal_add_reason(&out, &batch.command, &verdict);
			break;
		}
		text_add(&out, ": ");
		refusal_add_command(&out, &batch.command);
		text_add(&out, ";");
	}
	batch_open(&batch, &call, input, size);
	assert_int_equal(batch_check(&batch, &verdict, builtin_rules, NULL),
			 strstr(bytes, " refused: ") ? OUTCOME_REFUSED
						     : OUTCOME_ALLOWED);
	return bytes;
}

static void refused_sized(const char *call, const char *input, size_t size,
			  const char *reason)
{
	const char *got = judged(call, input, size);

	if (!strstr(got, reason))
		fail_msg("no '%s' in: %s", reason, got);
}

static void refused(const char *call, const char *input, const char *reason)
{
	refused_sized(call, input, strlen(input), reason);
}

static void becomes(const char *call, const char *input, const char *commands)
{
	assert_string_equal(judged(call, input, strlen(input)), commands);
}

static void restore_lines_become_calls(void **state)
{
	(void)state;
	becomes(RESTORE, "", "");
	becomes(RESTORE, "# -F\n\n" FILTER("#\n\t-F  oem_x "),
		"5: " AS "-F oem_x;");
	becomes(RESTORE, FILTER(":oem_x - [0:0]"), "2: " AS "-N oem_x;");
	becomes("ip6tables-restore -nw", "* raw x\n-X nm_a\nCOMMIT",
		"2: ip6tables -w -t raw -X nm_a;");
	becomes(RESTORE, FILTER("[1:22]-A oem_x"), "2: " AS "-A oem_x;");
	becomes(RESTORE " -c", FILTER("[1:22] -A oem_x"),
		"2: " AS "--set-counters 1 22 -A oem_x;");
	becomes(RESTORE,
		FILTER("-A oem_x -m comment --comment a\"b \\\"\\\\\"-j DROP"),
		"2: " AS
		"-A oem_x -m comment --comment \"ab \\\"\\\\\" -j DROP;");
	becomes(RESTORE, FILTER("-A oem_x -m comment --comment '#\\"),
		"2: " AS "-A oem_x -m comment --comment \"'#\\\\\";");
}

static void restore_lines_are_refused(void **state)
{
	(void)state;
	refused(RESTORE, FILTER("-F oem_x\n-F"),
		"3 refused: the command has no chain");
	refused(RESTORE, FILTER("-F oem_x # -F"), "2 refused: \"#\"");
	refused(RESTORE, FILTER("-A INPUT -m comment --comment \"x -j oem_x\""),
		"INPUT is not a vendor chain");
	refused(RESTORE, FILTER("-A oem_x -M /bin/sh"), "2 refused: -M");
	refused(RESTORE, FILTER(":INPUT DROP [0:0]"),
		"2 refused: a chain's policy is the platform's");
	refused(RESTORE, FILTER(":fw_INPUT - [0:0]"),
		"fw_INPUT is not a vendor chain");
	refused(RESTORE, FILTER(":\"oem_x\" -"), "is not a vendor chain");
	refused(RESTORE, FILTER(":oem_x"), "is not a chain's");
	refused(RESTORE, FILTER("-t nat -F oem_x"), "has -t or -w");
	refused(RESTORE, FILTER("-F oem_x -vtnat"), "has -t or -w");
	refused(RESTORE, FILTER("-w -F oem_x"), "has -t or -w");
	refused(RESTORE, FILTER("-F oem_x \"a"), "a quote is not closed");
	refused(RESTORE, FILTER("-F oem_x \"a\\"), "a quote is not closed");
	refused(RESTORE, FILTER("-A oem_x -m comment --comment \"\" -j DROP"),
		"an empty word");
	refused(RESTORE, FILTER("[:1] -A oem_x"), "the counters are not");
	refused(RESTORE, FILTER("[1 -A oem_x"), "the counters are not");
	refused(RESTORE, FILTER("[1:] -A oem_x"), "the counters are not");
	refused(RESTORE, FILTER("[1:2 -A oem_x"), "the counters are not");
	refused(RESTORE, FILTER("COMMIT "), "2 refused: COMMIT");
	refused(RESTORE, FILTER("*nat"),
		"2 refused: the table before this one has no COMMIT");
	refused(RESTORE, FILTER("") "*nat\n",
		"4 refused: the table has no COMMIT");
	refused(RESTORE, "-F oem_x\n",
		"1 refused: the line is outside a table");
	refused(RESTORE, "*\n", "names no table");
	refused(RESTORE, "*0123456789012345678901234567890123\n",
		"names no table");
	refused(RESTORE, "*filter\r\n", "carriage return");
	refused("iptables-restore -w", "",
		"0 refused: the call is not that of a batch");
}

static void iproute_lines_become_calls(void **state)
{
	(void)state;
	becomes("ip -batch -", "\n # x\nlink set oem0 up # dev wlan0",
		"3: ip link set oem0 up;");
	becomes("ip -6 - 3 -b - -force", "a f oem0\r\n",
		"1: ip -6 - 3 -force a f oem0;");
	becomes("tc -batch -",
		"qdisc del dev oe\\\nm0 \\\nroot\nq s dev oem1\n",
		"1: tc qdisc del dev oem0 root;4: tc q s dev oem1;");
	becomes("ip -batch -", "'link'set \"oem0\"# up\n",
		"1: ip link set oem0;");
	becomes("ip -batch -", "a f oem0 # \\\na f oem1\n",
		"1: ip a f oem0;2: ip a f oem1;");
	becomes("ip -batch -", "a f oem\\\\\n\n1\n", "1: ip a f oem1;");
}

static void iproute_lines_are_refused(void **state)
{
	(void)state;
	refused("ip -batch -", "a f oem0\na f wlan0 # oem0\n",
		"2 refused: wlan0 is not");
	refused("ip -batch -", "a a 192.0.2.1 dev oem0 \\\ndev wlan0\n",
		"1 refused: wlan0 is not");
	refused("ip -batch -", "a a 192.0.2.1 dev oem0# dev wlan0\n",
		"a # touches a word");
	refused("ip -batch -", "a a 192.0.2.1 label 'a #' dev oem0\n",
		"a quote is not closed");
	refused("ip -batch -", "a f o\"em0\"\n", "is not a vendor interface");
	refused("ip -batch -", "a f oem0 \\\n", "ends in a backslash");
	refused("ip -batch -", "-6 a f oem0\n", "starts with an option");
	refused("tc -batch -", "exec bpf import x run sh\n", "1 refused: exec");
}

/* A batch of `before`, `count` times `unit`, then `after`. */
static const char *repeated(const char *call, const char *before,
			    const char *unit, size_t count, const char *after)
{
	char *input = malloc(strlen(before) + count * strlen(unit) +
			     strlen(after) + 1);
	char *end = stpcpy(input, before);
	const char *got;

	while (count--)
		end = stpcpy(end, unit);
	end = stpcpy(end, after);
	got = judged(call, input, (size_t)(end - input));
	free(input);
	return got;
}

static void limits_hold(void **state)
{
	static const char nul[] = "a f oem0\n# \0\n";
	static const char comment[] = "*filter\n-A oem_x -m comment --comment ";

	(void)state;
	refused_sized("ip -batch -", nul, sizeof(nul) - 1,
		      "2 refused: the line has a NUL");
	assert_string_equal(repeated(RESTORE, "", "#", 10238, "\n"), "");
	assert_non_null(strstr(repeated(RESTORE, "", "#", 10239, "\n"),
			       "read it as two"));
	assert_null(strstr(repeated(RESTORE, comment, "x", 1023, "\nCOMMIT"),
			   "refused"));
	assert_non_null(
		strstr(repeated(RESTORE, comment, "x", 1024, "\nCOMMIT"),
		       "1023 bytes"));
	assert_null(strstr(
		repeated(RESTORE, "*filter\n-A oem_x", " -4", 249, "\nCOMMIT"),
		"refused"));
	assert_non_null(strstr(
		repeated(RESTORE, "*filter\n-A oem_x", " -4", 250, "\nCOMMIT"),
		"251 words"));
	assert_non_null(strstr(repeated("ip -b -", "l s oem0", " up", 600, ""),
			       "512 words"));
	assert_non_null(
		strstr(repeated("ip -b -", "l s oem0", " \\\n", 40000, "up"),
		       "32768 bytes"));
	assert_string_equal(repeated("ip -b -", "", "#", BATCH_MAX_BYTES, ""),
			    "");
	assert_non_null(strstr(
		repeated("ip -b -", "", "#", BATCH_MAX_BYTES, "\n"), "32 MiB"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(restore_lines_become_calls),
		cmocka_unit_test(restore_lines_are_refused),
		cmocka_unit_test(iproute_lines_become_calls),
		cmocka_unit_test(iproute_lines_are_refused),
		cmocka_unit_test(limits_hold),
	};

	return cmocka_run_group_tests_name("batch", tests, NULL, NULL);
}
