/* What subscribers hear of a change, with stand-ins for the kernel and the disk. */
#include "tests/support/unit.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "daemon/kernel/events.h"
#include "daemon/kernel/netlink.h"
#include "daemon/model/commit.h"
#include "daemon/model/journal.h"

static char heard[512];
static int first_error, second_error, journal_error;

static void hear(const char *what, const char *more)
{
	size_t length = strlen(heard);

	snprintf(heard + length, sizeof(heard) - length, "%s%s; ", what, more);
}

static void hear_changes(const char *what, struct changes changes)
{
	char bytes[FACT_MAX_TEXT];
	struct text text = text_in(bytes, sizeof(bytes));

	for (size_t i = 0; i < changes.count; i++) {
		text_add(&text, changes.items[i].added ? " +" : " -");
		fact_format(&changes.items[i].fact, &text);
	}
	hear(what, bytes);
}

void events_catch_up(void)
{
	hear("events", "");
}

int journal_append(void)
{
	hear_changes("journal", state_changes());
	return journal_error;
}

int journal_put_off(void)
{
	hear("put off", "");
	return 0;
}

const char *netlink_error_text(int error)
{
	return error == -EINVAL ? "Bad prefix" : NULL;
}

void call_set_detail(struct call *call, const char *text)
{
	(void)call;
	hear("detail ", text);
}

static void first_catch_up(void)
{
	hear("first catches up", "");
}

static int first_apply(struct changes changes)
{
	hear_changes("first applies", changes);
	return first_error;
}

static void first_undone(void)
{
	assert_int_equal(facts_count(state_all()), 0);
	hear("first undoes", "");
}

/* It makes a note, which must not disturb what the second one hears. */
static void first_stored(struct changes changes)
{
	hear_changes("first hears", changes);
	state_add(&(struct fact){ FACT_CLOSING_NETWORK, .net_id = 7 });
	model_store_notes();
}

static int second_apply(struct changes changes)
{
	(void)changes;
	hear("second applies", "");
	return second_error;
}

static void second_undone(void)
{
	hear("second undoes", "");
}

static void second_stored(struct changes changes)
{
	hear_changes("second hears", changes);
}

static int clear(void **state)
{
	(void)state;
	for (enum fact_kind kind = 0; kind < FACT_KINDS; kind++)
		state_remove_kind(kind);
	state_keep();
	first_error = second_error = journal_error = 0;
	*heard = '\0';
	return 0;
}

static void commits(int error, int result, const char *wanted)
{
	struct call call = { .peer = &(struct peer){ .privileged = true } };

	*heard = '\0';
	state_add(&(struct fact){ FACT_DEFAULT, .net_id = 100 });
	assert_int_equal(model_commit(&call, error), result);
	assert_string_equal(heard, wanted);
	assert_int_equal(facts_count(state_of_kind(FACT_DEFAULT)), !result);
	assert_int_equal(state_changes().count, 0);
}

static void events_come_before_a_change(void **state)
{
	(void)state;
	model_begin();
	assert_string_equal(heard, "events; first catches up; ");
}

static void a_change_is_applied_then_stored_then_told(void **state)
{
	(void)state;
	commits(0, 0,
		"first applies +default 100; second applies; journal +default 100; "
		"first hears +default 100; journal +closing-network 7; "
		"second hears +default 100; ");
	commits(0, 0, "first applies; second applies; journal; ");
}

static void a_failed_change_is_undone_for_those_who_saw_it(void **state)
{
	(void)state;
	commits(-ENONET, -ENONET, "");
	first_error = -EWOULDBLOCK;
	commits(0, -EWOULDBLOCK, "first applies +default 100; first undoes; ");
	first_error = 0;
	second_error = -EINVAL;
	commits(0, -EINVAL,
		"first applies +default 100; second applies; detail Bad prefix; "
		"first undoes; second undoes; ");
}

static void a_full_disk_stops_all_but_a_change_of_default(void **state)
{
	(void)state;
	journal_error = -ENOSPC;
	state_add(&(struct fact){ FACT_PROTECT, .uids = { 7, 7 } });
	commits(0, -ENOSPC,
		"first applies +protect 7 +default 100; second applies; "
		"journal +protect 7 +default 100; first undoes; second undoes; ");
	commits(0, 0,
		"first applies +default 100; second applies; "
		"journal +default 100; put off; first hears +default 100; "
		"journal +closing-network 7; put off; second hears +default 100; ");
}

static void the_daemon_has_more_room_than_a_vendor(void **state)
{
	struct call vendor = { .peer = &(struct peer){ .uid = 3000 } };
	struct fact one_more = { FACT_REQUESTER, .name = "a" };

	(void)state;
	for (uint32_t uid = 0; uid < 16384; uid++)
		state_add(&(struct fact){ FACT_PROTECT, .uids = { uid, uid } });
	state_keep();
	state_add(&one_more);
	assert_int_equal(model_commit(&vendor, 0), -ENOSPC);
	state_add(&one_more);
	assert_int_equal(model_commit(NULL, 0), 0);
	state_remove(&one_more);
	assert_int_equal(model_commit(&vendor, 0), 0);
}

int main(void)
{
	static struct fact_subscriber first = { .catch_up = first_catch_up,
						.apply = first_apply,
						.undone = first_undone,
						.stored = first_stored };
	static struct fact_subscriber second = { .apply = second_apply,
						 .undone = second_undone,
						 .stored = second_stored };
	static struct fact_subscriber deaf;
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(events_come_before_a_change, clear),
		cmocka_unit_test_setup(
			a_change_is_applied_then_stored_then_told, clear),
		cmocka_unit_test_setup(
			a_failed_change_is_undone_for_those_who_saw_it, clear),
		cmocka_unit_test_setup(
			a_full_disk_stops_all_but_a_change_of_default, clear),
		cmocka_unit_test_setup(the_daemon_has_more_room_than_a_vendor,
				       clear),
	};

	model_subscribe(&first);
	model_subscribe(&deaf);
	model_subscribe(&second);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
