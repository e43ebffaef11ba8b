/* NAT64 prefixes, as routers and name servers give them. */
#include "tests/support/unit.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/kernel/advertisement.h"

static const char *text_of(const struct nat64_prefix *prefix)
{
	static char text[64];
	char address[INET6_ADDRSTRLEN];

	snprintf(text, sizeof(text), "%s/%u",
		 inet_ntop(AF_INET6, prefix->bytes, address, sizeof(address)),
		 prefix->length);
	return text;
}

static void discovers(const char *answer, const char *wanted)
{
	struct nat64_prefix prefix;
	uint8_t address[16];

	assert_int_equal(inet_pton(AF_INET6, answer, address), 1);
	assert_string_equal(nat64_prefix_discover(address, &prefix)
				    ? text_of(&prefix)
				    : "none",
			    wanted);
}

static void dns_gives_a_prefix_of_each_length(void **state)
{
	(void)state;
	discovers("64:ff9b::192.0.0.170", "64:ff9b::/96");
	discovers("64:ff9b:1::192.0.0.171", "64:ff9b:1::/96");
	discovers("2001:db8:1:2:c0:0:aa00:0", "2001:db8:1:2::/64");
	discovers("2001:db8:1:2c0:0:aa::", "2001:db8:1:200::/56");
	discovers("2001:db8:1:c000:0:aa00::", "2001:db8:1::/48");
	discovers("2001:db8:1c0:0:aa::", "2001:db8:100::/40");
	discovers("2001:db8:c000:aa::", "2001:db8::/32");
	discovers("2001:db8:c000:aa::192.0.0.170", "2001:db8:c000:aa::/96");
}

static void another_answer_gives_none(void **state)
{
	(void)state;
	discovers("2001:db8::1", "none");
	discovers("64:ff9b::192.0.0.172", "none");
	discovers("::ffff:192.0.0.170", "none");
	discovers("fe80::192.0.0.170", "none");
	discovers("ff02::192.0.0.170", "none");
}

static struct advertisement with_options(const char *hex)
{
	uint8_t bytes[128] = { 134 };
	struct advertisement found;
	size_t size = 16;

	for (; *hex; hex += 2)
		bytes[size++] = (uint8_t)strtoul((char[]){ hex[0], hex[1], 0 },
						 NULL, 16);
	assert_true(advertisement_read(bytes, size, &found));
	return found;
}

/* An advertisement with these options gives this prefix and lifetime. */
static void advertises(const char *hex, const char *wanted, uint32_t lifetime)
{
	struct advertisement found = with_options(hex);

	assert_string_equal(found.prefix_count
				    ? text_of(&found.prefixes[0].prefix)
				    : "none",
			    wanted);
	assert_int_equal(found.prefixes[0].lifetime, lifetime);
}

static void a_router_gives_a_prefix_and_its_lifetime(void **state)
{
	(void)state;
	advertises("260202580064ff9b0000000000000000", "64:ff9b::/96", 600);
	advertises("2602fff920010db80001000200030004", "2001:db8:1:2::/64",
		   65528);
	advertises("2602000520010db80001000200030004", "2001:db8::/32", 0);
	advertises("2602025e20010db80000000000000000", "none", 0);
	advertises("26020258ff0200000000000000000000", "none", 0);
	advertises("2601025820010db8", "none", 0);
}

static void has_subnet(const char *hex, const char *wanted)
{
	struct advertisement found = with_options(hex);

	assert_string_equal(
		found.subnet_count ? text_of(&found.subnets[0].prefix) : "none",
		wanted);
}

#define PREFERRED "00000e100000070800000000"
#define DEPRECATED "00000e100000000000000000"
#define GLOBAL "20010db8000200000000000000000001"

static void a_router_gives_its_preferred_subnets(void **state)
{
	(void)state;
	has_subnet("030440c0" PREFERRED GLOBAL, "2001:db8:2::/64");
	has_subnet("030440c0" DEPRECATED GLOBAL, "none");
	has_subnet("030430c0" PREFERRED GLOBAL, "none");
	has_subnet("030440c0" PREFERRED "fe800000000000000000000000000000",
		   "none");
	has_subnet("030240c0" PREFERRED, "none");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(dns_gives_a_prefix_of_each_length),
		cmocka_unit_test(another_answer_gives_none),
		cmocka_unit_test(a_router_gives_a_prefix_and_its_lifetime),
		cmocka_unit_test(a_router_gives_its_preferred_subnets),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
