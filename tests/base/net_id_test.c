/* The words for networks, which the wrapper and the daemon read with one parser. */
#include "base/net_id.h"
#include "tests/support/unit.h"

static void reads(const char *word, uint32_t id, const char *form, bool plain)
{
	struct net_id_word result;

	assert_true(net_id_read(word, &result));
	assert_int_equal(result.id, id);
	assert_string_equal(result.form, form);
	assert_int_equal(result.is_plain_decimal, plain);
	assert_int_equal(net_id_parse(word), id);
}

static void each_form_gives_its_id(void **state)
{
	(void)state;
	reads("local", 99, "local", true);
	reads("0", 0, "number", true);
	reads("65535", 65535, "number", true);
	reads("0x64", 100, "number", false);
	reads("0144", 100, "number", false);
	reads("oem1", 2, "oem", true);
	reads("oem50", 51, "oem", true);
	reads("oem010", 9, "oem", false);
	reads("handle7700664333", 1, "handle", true);
	reads("handle4311403230", 1, "handle", true);
	reads("handle07700664333", 1, "handle", false);
}

static void junk_is_no_network(void **state)
{
	static const char *const words[] = {
		"",
		"x",
		"65536",
		"-1",
		"+1",
		" 1",
		"1 ",
		"locals",
		"oem",
		"oem0",
		"oem51",
		"oem1x",
		"handle",
		"handle4294967297",
		"handle3405697037",
		"handle432902426637",
	};

	(void)state;
	for (size_t i = 0; i < sizeof(words) / sizeof(*words); i++)
		assert_int_equal(net_id_parse(words[i]), NET_ID_INVALID);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_form_gives_its_id),
		cmocka_unit_test(junk_is_no_network),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
