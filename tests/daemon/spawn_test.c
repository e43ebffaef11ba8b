/* Which processes spawn_end() signals. The stand-in for kill() sends nothing. */
#include "tests/support/unit.h"

#include <errno.h>
#include <limits.h>

#include "daemon/kernel/kernel.h"

static int calls;
static pid_t last_id;

int __wrap_kill(pid_t pid, int number)
{
	(void)number;
	calls++;
	last_id = pid;
	errno = ESRCH;
	return -1;
}

static void a_process_is_signalled(void **state)
{
	(void)state;
	calls = 0;
	spawn_end(4242);
	assert_int_equal(calls, 1);
	assert_int_equal(last_id, 4242);
}

static void a_group_or_every_process_is_not(void **state)
{
	(void)state;
	calls = 0;
	spawn_end(0);
	spawn_end(-1);
	spawn_end(-4242);
	spawn_end(INT_MIN);
	assert_int_equal(calls, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_process_is_signalled),
		cmocka_unit_test(a_group_or_every_process_is_not),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
