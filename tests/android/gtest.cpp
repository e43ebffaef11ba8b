/* Android has gtest and no cmocka, so this is how atest reaches the case tables. */
extern "C" {
#include "tests/android/as_built.h"
}

#include <gtest/gtest.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void fail(const char *path, size_t line, const char *message)
{
	ADD_FAILURE_AT(path, static_cast<int>(line)) << message;
}

/* Soong installs the tables beside the program, which may start in any folder. */
static void run_tables(const char *kind)
{
	char folder[PATH_MAX];

	ASSERT_TRUE(realpath("/proc/self/exe", folder) != nullptr);
	*strrchr(folder, '/') = '\0';
	size_t cases = as_built_run(folder, kind, fail);

	printf("%zu cases apply to these rules.\n", cases);
	EXPECT_GT(cases, 0u) << "No " << kind << " table is under " << folder;
}

TEST(RulesAsBuilt, Allow)
{
	run_tables(".allow");
}

TEST(RulesAsBuilt, Refuse)
{
	run_tables(".refuse");
}

TEST(RulesAsBuilt, Read)
{
	run_tables(".reads");
}
