/* SQLite and files from after 2038. tests/ship/compilers.test runs this for a 32-bit machine. */
#include "tests/support/unit.h"

#include <fcntl.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define YEAR_2040 2208988800

static int run_in_2040(const char *path, const char *sql)
{
	const struct timespec dates[] = { { .tv_sec = YEAR_2040 },
					  { .tv_sec = YEAR_2040 } };
	sqlite3 *database;
	int code;

	assert_int_equal(utimensat(AT_FDCWD, path, dates, 0), 0);
	code = sqlite3_open_v2(path, &database, SQLITE_OPEN_READWRITE, NULL);
	if (code == SQLITE_OK)
		code = sqlite3_exec(database, sql, NULL, NULL, NULL);
	sqlite3_close(database);
	return code;
}

static void a_late_file_is_read_and_written(void **state)
{
	char path[] = "/tmp/late-file-XXXXXX";

	(void)state;
	assert_int_equal(close(mkstemp(path)), 0);

	int created = run_in_2040(path, "CREATE TABLE days (day)");
	int added = run_in_2040(path, "INSERT INTO days VALUES (1)");

	unlink(path);
	assert_int_equal(created, SQLITE_OK);
	assert_int_equal(added, SQLITE_OK);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_late_file_is_read_and_written),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
