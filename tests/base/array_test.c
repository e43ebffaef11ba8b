/* Growing blocks, and sorted arrays. */
#include "base/array.h"
#include "base/grow.h"
#include "tests/support/unit.h"

#include <string.h>

static int compare_chars(const void *a, const void *b)
{
	return *(const char *)a - *(const char *)b;
}

static struct array array_of(const char *letters)
{
	struct array array = ARRAY_OF(char);

	for (; *letters; letters++)
		assert_true(array_add(&array, letters));
	array_sort(&array, compare_chars);
	return array;
}

static void differs(const char *some, const char *others, const char *wanted)
{
	struct array left = array_of(some), right = array_of(others);
	struct array_difference walk = { &left, &right, compare_chars, 0, 0 };
	char found[32] = "";
	const char *letter;

	while ((letter = array_next_missing(&walk)))
		found[strlen(found)] = *letter;
	assert_string_equal(found, wanted);
	array_free(&left);
	array_free(&right);
}

static void a_difference_has_what_the_other_lacks(void **state)
{
	(void)state;
	differs("", "abc", "");
	differs("cab", "", "abc");
	differs("abc", "abc", "");
	differs("acex", "bcd", "aex");
	differs("aabb", "b", "aa");
	differs("yz", "ab", "yz");
}

static void an_item_is_inserted_once_and_in_order(void **state)
{
	static const uint32_t ids[] = { 256, UINT32_MAX, 1, 256, 0, 1 };
	static const uint32_t expected[][2] = {
		{ 0, 1 }, { 1, 2 }, { 256, 2 }, { UINT32_MAX, 1 }
	};
	struct array counts = ARRAY_OF(uint32_t[2]);

	(void)state;
	for (size_t i = 0; i < sizeof(ids) / sizeof(*ids); i++) {
		uint32_t first[2] = { ids[i], 0 };
		uint32_t *found = array_find_or_insert(&counts, first,
						       compare_leading_u32);

		found[1]++;
	}
	assert_int_equal(counts.count, 4);
	assert_memory_equal(counts.items, expected, sizeof(expected));
	array_free(&counts);
}

static void a_block_keeps_its_items_as_it_grows(void **state)
{
	size_t *numbers = NULL;

	(void)state;
	for (size_t count = 0; count < 1000; count++) {
		numbers = grow_by_one(numbers, count, sizeof(*numbers));
		assert_non_null(numbers);
		numbers[count] = count;
	}
	for (size_t i = 0; i < 1000; i++)
		assert_int_equal(numbers[i], i);
	free(numbers);
}

static void a_size_that_overflows_is_refused(void **state)
{
	static const size_t sizes[][2] = { { SIZE_MAX, 1 },
					   { SIZE_MAX / 8, 8 } };

	(void)state;
	for (size_t i = 0; i < sizeof(sizes) / sizeof(*sizes); i++) {
		size_t capacity = 0;
		void *block =
			grow_to(NULL, &capacity, sizes[i][0], sizes[i][1]);
		bool refused = !block;

		free(block);
		assert_true(refused);
		assert_int_equal(capacity, 0);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_difference_has_what_the_other_lacks),
		cmocka_unit_test(an_item_is_inserted_once_and_in_order),
		cmocka_unit_test(a_block_keeps_its_items_as_it_grows),
		cmocka_unit_test(a_size_that_overflows_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
