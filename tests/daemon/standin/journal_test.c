/* The state's file: what it keeps, what it drops and what it refuses. */
#include "tests/support/unit.h"

#include <stdio.h>
#include <string.h>

#include "tests/daemon/standin/rig.h"
#include "tests/daemon/standin/standin.h"

#define HEADER "netutilsd-state 1\n"
#define NETWORKS \
	HEADER "+network 100 physical NONE\n+network 101 physical NONE\n"
#define LONG_NAME "a-name-of-fifty-characters-that-fills-a-file.test/"
#define FILE_BYTES 1048576

static const char *stored(void)
{
	static char bytes[FILE_BYTES];

	snprintf(bytes, sizeof(bytes), "%.*s", (int)standin->file.count,
		 (const char *)standin->file.items);
	return bytes;
}

static const char *read_path(const char *path)
{
	static char bytes[FILE_BYTES];
	FILE *from = fopen(path, "re");

	assert_non_null(from);
	bytes[fread(bytes, 1, sizeof(bytes) - 1, from)] = '\0';
	fclose(from);
	return bytes;
}

static bool restart(void)
{
	rig_stop();
	return rig_start("");
}

static void put_file(const char *bytes, size_t size)
{
	rig_stop();
	array_free(&standin->file);
	for (size_t i = 0; i < size; i++)
		array_add(&standin->file, &bytes[i]);
}

static bool start_from(const char *text)
{
	put_file(text, strlen(text));
	return restart();
}

static void succeeds(const char *request)
{
	assert_string_equal(rig_ask(request), "200 success");
}

static void a_command_is_one_line(void **state)
{
	(void)state;
	assert_true(start_from(NETWORKS));
	succeeds("network default set 100");
	succeeds("network default set 101");
	succeeds("network default set 101");
	assert_string_equal(stored(), NETWORKS
			    "+default 100\n-default 100\t+default 101\n");
	assert_true(restart());
	assert_string_equal(stored(), NETWORKS "+default 101\n");
}

static void a_line_that_was_cut_anywhere_is_dropped_whole(void **state)
{
	static const char whole[] = NETWORKS "+default 100\n";
	static const char file[] =
		NETWORKS "+default 100\n-default 100\t+default 101\n";

	(void)state;
	for (size_t size = strlen(whole); size < strlen(file); size++) {
		put_file(file, size);
		assert_true(restart());
		assert_string_equal(stored(), whole);
	}
}

static void a_full_disk_loses_only_the_failed_command(void **state)
{
	(void)state;
	assert_true(start_from(HEADER));
	standin->disk_is_full = true;
	assert_string_equal(
		rig_ask("ipfwd enable a-name-that-is-longer-than-the-next-line"),
		"400 ipfwd operation failed (No space left on device)");
	assert_string_equal(rig_ask("ipfwd status"), "211 Forwarding disabled");
	standin->disk_is_full = false;
	succeeds("network protect allow 7");
	standin->disk_is_full = true;
	assert_true(restart());
	standin->disk_is_full = false;
	succeeds("network protect allow 8");
	assert_true(restart());
	assert_string_equal(stored(), HEADER "+protect 7\n+protect 8\n");
}

static void a_new_default_waits_for_room_on_the_disk(void **state)
{
	(void)state;
	assert_true(start_from(NETWORKS "+default 100\n"));
	standin->disk_is_full = true;
	succeeds("network default clear");
	succeeds("network default set 101");
	assert_int_equal(*rig_ask("network protect allow 6"), '4');
	standin->disk_is_full = false;
	rig_wait(2000);
	assert_string_equal(stored(), NETWORKS
			    "+default 100\n-default 100\t+default 101\n");
}

static void damage_stops_the_start_and_changes_nothing(void **state)
{
	static const char *const files[] = {
		"\n",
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
		HEADER "+parked parked default 100\n",
	};
	static const char with_nul[] = HEADER "+default 100\0 junk\n";

	(void)state;
	for (size_t i = 0; i < sizeof(files) / sizeof(*files); i++) {
		assert_false(start_from(files[i]));
		assert_string_equal(stored(), files[i]);
	}
	put_file(with_nul, sizeof(with_nul) - 1);
	assert_false(restart());
}

static void the_file_does_not_grow_without_end(void **state)
{
	(void)state;
	assert_true(start_from(HEADER));
	for (int i = 0; i < 4000; i++)
		assert_int_equal(
			*rig_ask(i % 2 ? "uplink probe clear"
				       : "uplink probe set http://" LONG_NAME
						 LONG_NAME),
			'2');
	assert_in_range(strlen(stored()), 1, 270000);
	assert_true(restart());
	assert_string_equal(stored(), HEADER);
}

/* This also fails for a kind that has no row in fact.c. */
static void every_kind_has_a_name_of_its_own(void **state)
{
	(void)state;
	for (enum fact_kind kind = 0; kind < FACT_KINDS; kind++) {
		struct fact read, fact = { kind, .interface = "a", .name = "b",
					   .path.family = AF_INET,
					   .layer = kind % LAYERS };
		char line[FACT_MAX_TEXT];
		struct text text = text_in(line, sizeof(line));

		fact_format(&fact, &text);
		assert_true(fact_parse(line, &read));
		assert_int_equal(read.kind, kind);
		assert_int_equal(read.layer, fact.layer);
	}
}

/* Only the journal runs here, since a daemon would add notes of its own. */
static void opens_whole(const char *path, const char *facts_path)
{
	struct timer wake = { 0 };
	struct journal journal;
	struct model model;

	put_file(read_path(path), strlen(read_path(path)));
	model_init(&model, NULL);
	assert_true(journal_open(&journal, &model, &wake));
	assert_int_equal(journal_close(&journal, &model), 0);
	timer_stop(&wake);
	model_free(&model);
	assert_string_equal(stored(), read_path(facts_path));
}

static void the_released_files_open_whole(void **state)
{
	(void)state;
	opens_whole("tests/daemon/released/journal",
		    "tests/daemon/released/facts");
	opens_whole("tests/daemon/released/gateway/journal",
		    "tests/daemon/released/gateway/facts");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_command_is_one_line),
		RIG_TEST(a_line_that_was_cut_anywhere_is_dropped_whole),
		RIG_TEST(a_full_disk_loses_only_the_failed_command),
		RIG_TEST(a_new_default_waits_for_room_on_the_disk),
		RIG_TEST(damage_stops_the_start_and_changes_nothing),
		RIG_TEST(the_file_does_not_grow_without_end),
		RIG_TEST(every_kind_has_a_name_of_its_own),
		RIG_TEST(the_released_files_open_whole),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
