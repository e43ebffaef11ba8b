/* Peers with SELinux types, which the system tests cannot make. */
#include "tests/support/unit.h"

#include <string.h>

#include "daemon/server/trust.h"
#include "policy/rules/rule.h"

#define WRAPPER "u:r:netutils_wrapper:s0"
#define MODEM "system_u:system_r:modem_t:s0-s0:c0.c1023"

const char __wrap_config_domains[] = "netutils_wrapper  netutils_wrapper_t";

void __wrap_drop_ins_load(struct rule_file **files, const char *folder,
			  rule_error_fn *report, void *context)
{
	static const char text[] =
		"allow modem ndc.network caller=modem_t op=destroy net-id=700\n";

	while (*files)
		files = &(*files)->next;
	*files = rule_file_parse(folder, text, strlen(text), report, context);
	assert_non_null(*files);
}

static struct peer peer_of(uid_t uid, const char *context)
{
	struct peer peer;

	trust_identify(&peer, uid, context);
	return peer;
}

static bool may_destroy(const char *context, const char *network)
{
	const char *words[] = { "network", "destroy", network };
	struct peer peer = peer_of(3000, context);
	struct call call = { .peer = &peer, .count = 3, .words = words };
	char bytes[1000];
	struct text reason = text_in(bytes, sizeof(bytes));
	bool allowed = trust_rules_allow(&call, &reason);

	assert_int_equal(allowed, reason.length == 0);
	return allowed;
}

static void finds_the_type(void **state)
{
	static const char *const cases[][2] = {
		{ WRAPPER, "netutils_wrapper" },  { MODEM, "modem_t" },
		{ "u:r:no_level", "no_level" },	  { "kernel", "" },
		{ "profile:name (enforce)", "" }, { "", "" },
	};

	(void)state;
	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		struct peer peer = peer_of(0, cases[i][0]);

		assert_string_equal(peer.type, cases[i][1]);
	}
}

static void the_wrapper_is_known_by_its_domain(void **state)
{
	(void)state;
	assert_false(peer_of(0, "").wrapped);
	assert_false(peer_of(1000, MODEM).wrapped);
	assert_false(peer_of(0, "u:r:netutils:s0").wrapped);
	assert_true(peer_of(0, WRAPPER).wrapped);
	assert_true(peer_of(1000, "u:r:netutils_wrapper_t:s0").wrapped);
}

static void a_rule_for_one_caller(void **state)
{
	(void)state;
	assert_true(may_destroy(MODEM, "700"));
	assert_true(may_destroy(WRAPPER, "700"));
	assert_false(may_destroy(WRAPPER, "701"));
	assert_false(may_destroy("u:r:other_t:s0", "700"));
	assert_false(may_destroy("", "700"));
	assert_true(may_destroy(WRAPPER, "oem1"));
	assert_true(may_destroy("", "oem1"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(finds_the_type),
		cmocka_unit_test(the_wrapper_is_known_by_its_domain),
		cmocka_unit_test(a_rule_for_one_caller),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
