/* The state's file: what it keeps, what it drops and what it refuses. */
#include "tests/support/unit.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "daemon/model/journal.h"
#include "daemon/model/state.h"

#define HEADER "netutilsd-state 1\n"
#define FILE_BYTES 1048576

static char folder_path[] = "/tmp/netutils-journal.XXXXXX";
static int folder;
static size_t disk_room = SIZE_MAX;

ssize_t __real_pwrite64(int fd, const void *bytes, size_t size, off_t at);

ssize_t __wrap_pwrite64(int fd, const void *bytes, size_t size, off_t at)
{
	if (!disk_room) {
		errno = ENOSPC;
		return -1;
	}
	if (size > disk_room)
		size = disk_room;
	disk_room -= size;
	return __real_pwrite64(fd, bytes, size, at);
}

static const char *read_at(int from, const char *path)
{
	static char bytes[FILE_BYTES];
	int fd = openat(from, path, O_RDONLY);
	ssize_t size = read(fd, bytes, sizeof(bytes) - 1);

	assert_true(size >= 0);
	bytes[size] = '\0';
	close(fd);
	return bytes;
}

static const char *stored(void)
{
	return read_at(folder, "routing");
}

/* As a new daemon would. */
static bool restart(void)
{
	for (enum fact_kind kind = 0; kind < FACT_KINDS; kind++)
		state_remove_kind(kind);
	state_keep();
	return journal_open(folder);
}

static bool start_from_bytes(const char *bytes, size_t size)
{
	int fd = openat(folder, "routing", O_WRONLY | O_CREAT | O_TRUNC, 0600);

	assert_int_equal(write(fd, bytes, size), size);
	close(fd);
	return restart();
}

static bool start_from(const char *text)
{
	return start_from_bytes(text, strlen(text));
}

static void change(const char *words, bool present)
{
	char line[FACT_MAX_TEXT];
	struct fact fact;

	snprintf(line, sizeof(line), "%s", words);
	assert_true(fact_parse(line, &fact));
	state_set(&fact, present);
}

static int commit(void)
{
	int error = journal_append();

	if (error)
		state_undo();
	else
		state_keep();
	return error;
}

static void a_command_is_one_line(void **state)
{
	(void)state;
	unlinkat(folder, "routing", 0);
	assert_true(restart());
	change("default 100", true);
	assert_int_equal(commit(), 0);
	change("default 100", false);
	change("default 101", true);
	assert_int_equal(commit(), 0);
	assert_int_equal(commit(), 0);
	assert_string_equal(stored(), HEADER "+default 100\n"
					     "-default 100\t+default 101\n");
	assert_true(restart());
	assert_string_equal(stored(), HEADER "+default 101\n");
}

static void a_line_that_was_cut_anywhere_is_dropped_whole(void **state)
{
	static const char whole[] = HEADER "+default 100\n";
	static const char file[] = HEADER "+default 100\n"
					  "-default 100\t+default 101\n";

	(void)state;
	for (size_t size = strlen(whole); size < strlen(file); size++) {
		assert_true(start_from_bytes(file, size));
		assert_string_equal(stored(), whole);
	}
}

static void a_full_disk_loses_only_the_failed_command(void **state)
{
	(void)state;
	assert_true(start_from(HEADER "+default 100\n"));
	disk_room = 30;
	change("requester a-name-that-is-longer-than-the-room", true);
	assert_int_equal(commit(), -ENOSPC);
	disk_room = SIZE_MAX;
	change("protect 7", true);
	assert_int_equal(commit(), 0);

	disk_room = 0;
	assert_true(restart());
	disk_room = SIZE_MAX;
	change("protect 8", true);
	assert_int_equal(commit(), 0);
	assert_true(restart());
	assert_string_equal(stored(),
			    HEADER "+default 100\n+protect 7\n+protect 8\n");
}

static void switch_default_without_disk(const char *from, const char *to)
{
	change(from, false);
	change(to, true);
	assert_int_equal(journal_append(), -ENOSPC);
	assert_int_equal(journal_put_off(), 0);
	state_keep();
}

static void what_was_put_off_joins_the_next_line(void **state)
{
	(void)state;
	assert_true(start_from(HEADER "+default 100\n"));
	disk_room = 0;
	switch_default_without_disk("default 100", "default 101");
	switch_default_without_disk("default 101", "default 102");
	journal_catch_up();
	change("protect 6", true);
	assert_int_equal(commit(), -ENOSPC);
	disk_room = SIZE_MAX;
	change("protect 7", true);
	assert_int_equal(commit(), 0);
	journal_catch_up();
	assert_string_equal(stored(),
			    HEADER "+default 100\n"
				   "-default 100\t+default 102\t+protect 7\n");
}

static void damage_stops_the_start_and_changes_nothing(void **state)
{
	static const char *const files[] = {
		"",
		"netutilsd-state 2\n",
		"something else\n",
		HEADER "\n",
		HEADER "default 100\n",
		HEADER "+default\n",
		HEADER "+default 100 101\n",
		HEADER "+default 65536\n",
		HEADER "+no-such-kind 100\n",
		HEADER "+network 100 wireless NONE\n",
		HEADER "+interface 100 a/b\n",
		HEADER "+route 100 wlan0 main ::/0 direct\n",
		HEADER "+route 100 wlan0 interface ::/0 10.0.0.1\n",
		HEADER "+users 200 9-3\n",
		HEADER "+default 100\t\n",
	};
	static const char with_nul[] = HEADER "+default 100\0 junk\n";

	(void)state;
	for (size_t i = 0; i < sizeof(files) / sizeof(*files); i++) {
		assert_false(start_from(files[i]));
		assert_string_equal(stored(), files[i]);
	}
	assert_false(start_from_bytes(with_nul, sizeof(with_nul) - 1));
}

static void the_file_does_not_grow_without_end(void **state)
{
	(void)state;
	assert_true(start_from(HEADER));
	for (int i = 0; i <= 60000; i++) {
		change("default 100", i % 2 == 0);
		assert_int_equal(commit(), 0);
	}
	assert_in_range(strlen(stored()), 1, 270000);
	assert_true(restart());
	assert_string_equal(stored(), HEADER "+default 100\n");
}

/* This also fails for a kind that has no row in fact.c. */
static void every_kind_has_a_name_of_its_own(void **state)
{
	(void)state;
	for (enum fact_kind kind = 0; kind < FACT_KINDS; kind++) {
		struct fact read, fact = { kind, .interface = "a", .name = "b",
					   .path.family = AF_INET };
		char line[FACT_MAX_TEXT];
		struct text text = text_in(line, sizeof(line));

		fact_format(&fact, &text);
		assert_true(fact_parse(line, &read));
		assert_int_equal(read.kind, kind);
	}
}

static void the_released_file_opens_whole(void **state)
{
	char *rewritten;

	(void)state;
	assert_true(
		start_from(read_at(AT_FDCWD, "tests/daemon/released/journal")));
	rewritten = strdup(stored());
	assert_string_equal(rewritten,
			    read_at(AT_FDCWD, "tests/daemon/released/facts"));
	free(rewritten);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_command_is_one_line),
		cmocka_unit_test(a_line_that_was_cut_anywhere_is_dropped_whole),
		cmocka_unit_test(a_full_disk_loses_only_the_failed_command),
		cmocka_unit_test(what_was_put_off_joins_the_next_line),
		cmocka_unit_test(damage_stops_the_start_and_changes_nothing),
		cmocka_unit_test(the_file_does_not_grow_without_end),
		cmocka_unit_test(every_kind_has_a_name_of_its_own),
		cmocka_unit_test(the_released_file_opens_whole),
	};
	int failed;

	if (!mkdtemp(folder_path))
		return EXIT_FAILURE;
	folder = open(folder_path, O_RDONLY | O_DIRECTORY);
	failed = cmocka_run_group_tests(tests, NULL, NULL);
	unlinkat(folder, "routing", 0);
	rmdir(folder_path);
	return failed;
}
