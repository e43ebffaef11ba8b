/* The domain check, on the answers that kernels give in /proc/self/attr. */
#include "tests/support/unit.h"
#include "wrapper/domain.h"
#include "wrapper/process.h"

#include <errno.h>
#include <linux/magic.h>
#include <stdio.h>
#include <string.h>
#include <sys/vfs.h>

#define OURS "netutils_wrapper netutils_wrapper_t"

struct answer {
	const char *context;
	int error;
};

static struct answer current, previous;
static long mounted; /* the type of /sys/fs/selinux, or 0 if it is not there */

int process_read(const char *path, char *text, size_t size)
{
	bool is_current = strcmp(path, "/proc/self/attr/current") == 0;
	struct answer answer = is_current ? current : previous;

	if (!is_current)
		assert_string_equal(path, "/proc/self/attr/prev");
	snprintf(text, size, "%s", answer.context ? answer.context : "");
	return answer.error;
}

int __wrap_statfs64(const char *path, struct statfs *status)
{
	assert_string_equal(path, "/sys/fs/selinux");
	status->f_type = mounted;
	errno = ENOENT;
	return mounted ? 0 : -1;
}

static struct domain found(const char *context, int error)
{
	struct domain domain;

	current = (struct answer){ context, error };
	domain_current(&domain);
	return domain;
}

static bool accepted(const char *context, int error, const char *types)
{
	struct domain domain = found(context, error);

	return domain_accepted(&domain, types);
}

static void the_type_is_the_third_field(void **state)
{
	static const char *const cases[][2] = {
		{ "u:r:netutils_wrapper:s0", "netutils_wrapper" },
		{ "u:r:rild:s0:c512,c768", "rild" },
		{ "system_u:system_r:init_t", "init_t" },
		{ "user_u:user_r:modem.Hal-2:s0-s0:c0.c1023", "modem.Hal-2" },
	};

	(void)state;
	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		struct domain domain = found(cases[i][0], 0);

		assert_non_null(domain_type(&domain));
		assert_string_equal(domain_type(&domain), cases[i][1]);
	}
}

static void other_modules_are_not_selinux(void **state)
{
	static const char *const labels[] = { "kernel",
					      "unconfined\n",
					      "/usr/sbin/rild (enforce)\n",
					      ":ns:profile (enforce)\n",
					      "a:b:c (complain)\n",
					      "System::Run",
					      "u:r",
					      "u:r:",
					      "",
					      NULL };

	(void)state;
	for (size_t i = 0; i < sizeof(labels) / sizeof(*labels); i++) {
		struct domain domain = found(labels[i], 0);

		assert_int_equal(domain.state, DOMAIN_OFF);
		assert_null(domain_type(&domain));
		assert_true(domain_accepted(&domain, OURS));
	}
}

static void only_a_whole_type_is_accepted(void **state)
{
	(void)state;
	assert_true(accepted("u:r:netutils_wrapper:s0", 0, OURS));
	assert_true(accepted("u:r:netutils_wrapper_t:s0", 0, OURS));
	assert_true(accepted("u:r:b:s0", 0, "  a   b "));
	assert_false(accepted("u:r:c:s0", 0, "  a   b "));
	assert_false(accepted("u:r:netutils:s0", 0, OURS));
	assert_false(accepted("u:r:netutils_wrapper_x:s0", 0, OURS));
	assert_false(accepted("netutils_wrapper:r:rild:s0", 0, OURS));
}

static void no_list_accepts_any(void **state)
{
	(void)state;
	assert_true(accepted("u:r:rild:s0", 0, ""));
	assert_true(accepted(NULL, EACCES, " "));
}

static void an_error_refuses_unless_selinux_is_off(void **state)
{
	(void)state;
	assert_true(accepted(NULL, EINVAL, OURS));
	assert_true(accepted(NULL, EOPNOTSUPP, OURS));
	assert_false(accepted(NULL, EACCES, OURS));
	assert_false(accepted(NULL, ENOMEM, OURS));
	assert_false(accepted(NULL, EMFILE, OURS));
}

static void a_missing_proc_does_not_hide_selinux(void **state)
{
	(void)state;
	mounted = 0;
	assert_true(accepted(NULL, ENOENT, OURS));
	mounted = SYSFS_MAGIC;
	assert_true(accepted(NULL, ENOENT, OURS));
	mounted = SELINUX_MAGIC;
	assert_false(accepted(NULL, ENOENT, OURS));
}

static void a_long_type_is_not_cut_to_fit(void **state)
{
	struct domain domain;
	const int most = sizeof(domain.type) - 1;
	char context[256];

	(void)state;
	snprintf(context, sizeof(context), "u:r:%0*d:s0", most, 0);
	domain = found(context, 0);
	assert_int_equal(strlen(domain_type(&domain)), most);
	snprintf(context, sizeof(context), "u:r:%0*d:s0", most + 1, 0);
	domain = found(context, 0);
	assert_int_equal(domain.state, DOMAIN_UNREADABLE);
	assert_int_equal(domain.error, ENAMETOOLONG);
}

/* Wherever the wrapper's buffer ends, it gives the right type or none. */
static void a_long_context_never_gives_another_type(void **state)
{
	char context[8192];
	struct domain domain;

	(void)state;
	for (int width = 1; width < 5000; width++) {
		snprintf(context, sizeof(context), "%0*d:r:modem:s0", width, 0);
		domain = found(context, 0);
		if (domain_type(&domain))
			assert_string_equal(domain.type, "modem");
		else
			assert_int_equal(domain.state, DOMAIN_UNREADABLE);

		snprintf(context, sizeof(context), "u:r:modem:s0:c%0*d", width,
			 0);
		assert_true(accepted(context, 0, "modem"));
		assert_false(accepted(context, 0, OURS));

		snprintf(context, sizeof(context), "a//null-%0*d (complain)\n",
			 width, 0);
		assert_int_equal(found(context, 0).state, DOMAIN_OFF);
	}
}

static const char *reason(struct domain self, struct answer before)
{
	static char bytes[1024];
	struct text text = text_in(bytes, sizeof(bytes));
	struct domain caller;

	previous = before;
	domain_previous(&caller);
	domain_add_reason(&text, &self, &caller, OURS);
	return bytes;
}

static void the_reason_names_the_missing_rule(void **state)
{
	const struct answer rild = { "u:r:rild:s0", 0 };
	const struct answer denied = { NULL, EACCES };
	struct domain self = found("u:r:shell:s0", 0);

	(void)state;
	assert_non_null(strstr(reason(self, rild),
			       "domain shell, not its own (" OURS ")"));
	assert_non_null(strstr(reason(self, rild), "domain_auto_trans(rild, "));
	assert_non_null(
		strstr(reason(self, denied), "domain_auto_trans(shell, "));
	assert_non_null(strstr(reason(found(NULL, EACCES), rild),
			       "/proc/self/attr/current: Permission denied"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_type_is_the_third_field),
		cmocka_unit_test(other_modules_are_not_selinux),
		cmocka_unit_test(only_a_whole_type_is_accepted),
		cmocka_unit_test(no_list_accepts_any),
		cmocka_unit_test(an_error_refuses_unless_selinux_is_off),
		cmocka_unit_test(a_missing_proc_does_not_hide_selinux),
		cmocka_unit_test(a_long_type_is_not_cut_to_fit),
		cmocka_unit_test(a_long_context_never_gives_another_type),
		cmocka_unit_test(the_reason_names_the_missing_rule),
	};

	return cmocka_run_group_tests_name("domain", tests, NULL, NULL);
}
