/* What the resolver makes of queries and answers, and how long it keeps them. */
#include "tests/support/unit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/helpers/cache.h"

/* Messages are in hexadecimal. The question is for the A record of a.test. */
#define QUESTION "01610474657374 00 0001 0001"
#define HEAD(flags, an, ns, ar) \
	"0007" flags "0001 000" #an " 000" #ns " 000" #ar QUESTION
#define A(ttl) "c00c 0001 0001" ttl "0004 c0000201"
#define CNAME(ttl) "c00c 0005 0001" ttl "0002 c00e"
#define SOA(ttl, minimum)    \
	"c00e 0006 0001" ttl \
	"0016 0000 00000001 00000001 00000001 00000001" minimum
#define NS(ttl) "c00e 0002 0001" ttl "0002 c00c"
#define MINUTE "0000003c"
/* A record of this type with 252 bytes, of which the first two are given. */
#define TEN "00000000000000000000"
#define FIFTY TEN TEN TEN TEN TEN
#define LONG(type, start) \
	"c00e" type "0001" MINUTE "00fc" start FIFTY FIFTY FIFTY FIFTY FIFTY
#define OPT(ttl) "00 0029 04d0" ttl "0000"
#define NONE (-1)

static uint8_t bytes[DNS_MAX_BYTES];

static size_t from_hex(const char *hex, uint8_t *to)
{
	size_t size = 0;

	for (; *(hex += strspn(hex, " ")); hex += 2)
		to[size++] = (uint8_t)strtoul((char[]){ hex[0], hex[1], 0 },
					      NULL, 16);
	return size;
}

static int code_of(const char *hex)
{
	struct dns_query query;

	return dns_read_query(bytes, from_hex(hex, bytes), false, &query);
}

static struct dns_answer *answer_of(const char *hex)
{
	struct dns_key key;

	assert_true(dns_make_key("A.Test", ns_t_a, &key));
	return dns_read_answer(&key, bytes, from_hex(hex, bytes));
}

static long lifetime_of(const char *hex)
{
	struct dns_answer *answer = answer_of(hex);
	long lifetime = answer ? (long)answer->lifetime : NONE;

	free(answer);
	return lifetime;
}

static void assert_reply(const char *query_hex, const char *answer_hex,
			 uint32_t age, const char *wanted_hex)
{
	struct dns_answer *answer = answer_of(answer_hex);
	struct dns_query query;
	uint8_t wanted[512];
	size_t size = from_hex(wanted_hex, wanted);

	assert_int_equal(dns_read_query(bytes, from_hex(query_hex, bytes),
					false, &query),
			 0);
	assert_int_equal(dns_write_reply(&query, answer, age, bytes), size);
	assert_memory_equal(bytes, wanted, size);
	free(answer);
}

static void a_bad_query_gets_its_code(void **state)
{
	(void)state;
	assert_int_equal(code_of(HEAD("0100", 0, 0, 0)), 0);
	assert_int_equal(code_of("0007"), DNS_IGNORE);
	assert_int_equal(code_of(HEAD("8100", 0, 0, 0)), DNS_IGNORE);
	assert_int_equal(code_of(HEAD("2800", 0, 0, 0)), ns_r_notimpl);
	assert_int_equal(code_of(HEAD("0100", 1, 0, 0)), ns_r_formerr);
	assert_int_equal(
		code_of("0007 0100 0001 0000 0000 0000 c004 0001 0001"),
		ns_r_formerr);
	assert_int_equal(code_of("0007 0100 0001 0000 0000 0000 00 00fc 0001"),
			 ns_r_notimpl);
	assert_int_equal(code_of(HEAD("0100", 0, 0, 1) OPT("00010000")),
			 ns_r_badvers);
}

static void an_answer_lasts_as_long_as_its_shortest_record(void **state)
{
	(void)state;
	assert_int_equal(
		lifetime_of(HEAD("8180", 2, 0, 0) A("0000003c") A("00000009")),
		9);
	assert_int_equal(lifetime_of(HEAD("8180", 1, 0, 1) A("0000003c")
					     OPT("00000000")),
			 60);
	assert_int_equal(lifetime_of(HEAD("8180", 1, 0, 0) A("7fffffff")),
			 86400);
	assert_int_equal(lifetime_of(HEAD("8180", 1, 0, 0) A("80000000")), 0);
}

static void the_lack_of_a_name_lasts_only_by_an_soa(void **state)
{
	(void)state;
	assert_int_equal(
		lifetime_of(HEAD("8183", 0, 1, 0) SOA("0000003c", "00000005")),
		5);
	assert_int_equal(
		lifetime_of(HEAD("8180", 0, 1, 0) SOA("00015180", "00015180")),
		3600);
	assert_int_equal(lifetime_of(HEAD("8183", 0, 0, 0)), 0);
	assert_int_equal(lifetime_of(HEAD("8180", 1, 0, 0) CNAME("0000003c")),
			 0);
}

static void some_answers_are_none(void **state)
{
	(void)state;
	assert_int_equal(lifetime_of(HEAD("8182", 0, 0, 0)), NONE);
	assert_int_equal(lifetime_of(HEAD("8100", 0, 1, 0) NS(MINUTE)), NONE);
	assert_int_equal(
		lifetime_of(HEAD("8100", 0, 1, 1) NS(MINUTE) A(MINUTE)), NONE);
	assert_int_equal(
		lifetime_of(HEAD("8180", 1, 0, 0) OPT("00000000") A(MINUTE)),
		NONE);
	assert_int_equal(lifetime_of(HEAD("8180", 2, 0, 0) A("0000003c")),
			 NONE);
	assert_int_equal(lifetime_of(HEAD("8180", 0, 0, 1) OPT("01000000")),
			 NONE);
	assert_int_equal(
		lifetime_of(
			"0007 8180 0001 0000 0000 0000 0162 0474657374 00 0001 0001"),
		NONE);
}

static void a_reply_is_made_for_its_client(void **state)
{
	const char *answer =
		HEAD("85a0", 1, 0, 1) A("0000003c") OPT("00000000");

	(void)state;
	assert_reply(HEAD("0100", 0, 0, 0), answer, 10,
		     HEAD("8180", 1, 0, 0) A("00000032"));
	assert_reply(HEAD("0100", 0, 0, 1) OPT("00008000"), answer, 0,
		     HEAD("81a0", 1, 0, 1) A("0000003c") OPT("00008000"));
}

static void what_follows_the_answer_may_be_damaged(void **state)
{
	const char *query = HEAD("0100", 0, 0, 0),
		   *reply = HEAD("8180", 1, 0, 0) A(MINUTE);

	(void)state;
	assert_reply(query, HEAD("8180", 1, 0, 0) A(MINUTE) "00000000", 0,
		     reply);
	assert_reply(query, HEAD("8180", 1, 0, 1) A(MINUTE), 0, reply);
	assert_reply(query,
		     HEAD("8180", 1, 2, 1) A(MINUTE) "c00e 0002 0001" MINUTE
						     "0009 00",
		     0, reply);
}

static void spare_records_go_before_a_reply_is_truncated(void **state)
{
	const char *query = HEAD("0100", 0, 0, 0),
		   *small = HEAD("8180", 1, 0, 0) A(MINUTE),
		   *truncated = HEAD("8380", 0, 0, 0);
	const char *fitting =
		HEAD("8180", 1, 1, 1) A(MINUTE) NS(MINUTE) LONG("0010", "0000");

	(void)state;
	assert_reply(query, fitting, 0, fitting);
	assert_reply(query,
		     HEAD("8180", 1, 1, 2) A(MINUTE) NS(MINUTE)
			     LONG("0010", "0000") LONG("0010", "0000"),
		     0, small);
	assert_reply(query,
		     HEAD("8180", 1, 2, 0) A(MINUTE) LONG("0002", "0000")
			     LONG("002e", "0002"),
		     0, small);
	assert_reply(query,
		     HEAD("8183", 0, 3, 0) SOA(MINUTE, MINUTE)
			     LONG("0002", "0000") LONG("0002", "0000"),
		     0, HEAD("8183", 0, 1, 0) SOA(MINUTE, MINUTE));
	/* An NSEC record and its signature prove the answer. */
	assert_reply(query,
		     HEAD("8180", 1, 2, 0) A(MINUTE) LONG("002f", "0000")
			     LONG("002e", "002f"),
		     0, truncated);
	assert_reply(query,
		     HEAD("8180", 2, 0, 0) LONG("0010", "0000")
			     LONG("0010", "0000"),
		     0, truncated);
}

/* Some libraries refuse a name with a space, or a CAA record without a value. */
static void records_pass_as_they_are(void **state)
{
	const char *answer =
		HEAD("8180", 1, 0, 0) "03612062 c00e 0101 0001" MINUTE
				      "0007 00 05 6973737565";

	(void)state;
	assert_reply(HEAD("0100", 0, 0, 0), answer, 0, answer);
}

static void the_cache_forgets_by_age_and_by_use(void **state)
{
	static struct cache cache;
	struct dns_key used, unused, other;
	uint32_t age;
	char name[32];

	(void)state;
	cache_init(&cache);
	dns_make_key("used.test", ns_t_a, &used);
	dns_make_key("unused.test", ns_t_a, &unused);
	cache_add(&cache, &used, answer_of(HEAD("8180", 1, 0, 0) A("0000003c")),
		  100);
	cache_add(&cache, &unused,
		  answer_of(HEAD("8180", 1, 0, 0) A("0000003c")), 100);
	for (int i = 0; i < 10000; i++) {
		snprintf(name, sizeof(name), "n%d.test", i);
		dns_make_key(name, ns_t_a, &other);
		cache_add(&cache, &other,
			  answer_of(HEAD("8180", 1, 0, 0) A("0000003c")), 100);
		assert_non_null(cache_find(&cache, &used, 159, &age));
	}
	assert_int_equal(age, 59);
	assert_true(cache.bytes <= CACHE_MAX_BYTES);
	assert_null(cache_find(&cache, &unused, 100, &age));
	other.dnssec_ok = true;
	assert_null(cache_find(&cache, &other, 100, &age));
	assert_null(cache_find(&cache, &used, 160, &age));
	cache_clear(&cache);
	assert_int_equal(cache.bytes, 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_bad_query_gets_its_code),
		cmocka_unit_test(
			an_answer_lasts_as_long_as_its_shortest_record),
		cmocka_unit_test(the_lack_of_a_name_lasts_only_by_an_soa),
		cmocka_unit_test(some_answers_are_none),
		cmocka_unit_test(a_reply_is_made_for_its_client),
		cmocka_unit_test(what_follows_the_answer_may_be_damaged),
		cmocka_unit_test(spare_records_go_before_a_reply_is_truncated),
		cmocka_unit_test(records_pass_as_they_are),
		cmocka_unit_test(the_cache_forgets_by_age_and_by_use),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
