/* Which network answers a name for a VPN's user. */
#include "tests/support/unit.h"

#include <stdio.h>
#include <string.h>

#include "daemon/helpers/zones.h"
#include "daemon/model/names.h"
#include "tests/daemon/standin/rig.h"

#define DEFAULT 100
#define TUNNEL 200
#define ROUTES(...)               \
	(const char *const[])     \
	{                         \
		__VA_ARGS__, NULL \
	}
#define ALL_BUT_PRIVATE                                                     \
	"0.0.0.0/5", "8.0.0.0/7", "11.0.0.0/8", "12.0.0.0/6", "16.0.0.0/4", \
		"32.0.0.0/3", "64.0.0.0/2", "128.0.0.0/3", "160.0.0.0/5",   \
		"176.0.0.0/4", "200.0.0.0/5", "208.0.0.0/4"

#define GIVEN(...)                                            \
	do {                                                  \
		char line[1024];                              \
                                                              \
		snprintf(line, sizeof(line), __VA_ARGS__);    \
		assert_memory_equal(rig_ask(line), "200", 3); \
	} while (0)

static void start(const char *options)
{
	rig_plug("wlan0", 1);
	rig_plug("tun0", 2);
	assert_true(rig_start(options));
	GIVEN("network default set 100");
}

static void make_tunnel(bool is_secure, const char *const *routes)
{
	rig_ask("network destroy 200");
	GIVEN("network create 200 vpn %d", is_secure);
	GIVEN("network interface add 200 tun0");
	GIVEN("network users add 200 1001");
	GIVEN("resolver setnetdns 200 Office.test.,corp 10.2.0.1");
	for (; *routes; routes++)
		GIVEN("network route add 200 tun0 %s", *routes);
}

static uint32_t network_of(const char *name)
{
	struct name_service service;
	struct dns_key key;

	assert_true(dns_make_key(name, ns_t_a, &key));
	names_of(&rig_daemon->model, TUNNEL, &service);
	return zones_network(&service, &key);
}

static bool is_split(bool is_secure, const char *const *routes)
{
	make_tunnel(is_secure, routes);
	assert_int_equal(network_of("wiki.office.test"), TUNNEL);
	assert_int_equal(names_go_by_zone(&rig_daemon->model, TUNNEL),
			 network_of("shop.test") == DEFAULT);
	return network_of("shop.test") == DEFAULT;
}

static void a_tunnel_that_takes_a_family_gets_every_name(void **state)
{
	(void)state;
	start("--uplink|wlan0");
	for (int secure = 0; secure < 2; secure++) {
		assert_true(is_split(secure, ROUTES("10.0.0.0/8")));
		assert_true(
			is_split(secure, ROUTES("10.0.0.0/8", "128.0.0.0/1")));
		assert_true(is_split(secure,
				     ROUTES("10.0.0.0/8", "::/0 unreachable")));
		assert_true(is_split(secure,
				     ROUTES("fc00::/7", "0.0.0.0/0 throw")));
		assert_false(is_split(
			secure, ROUTES("0.0.0.0/0", "192.168.0.0/16 throw")));
		assert_false(
			is_split(secure, ROUTES("0.0.0.0/1", "128.0.0.0/1")));
		assert_false(is_split(secure, ROUTES("10.0.0.0/8", "::/0")));
		assert_false(is_split(
			secure, ROUTES("10.0.0.0/8", "::/1", "8000::/1")));
		assert_false(
			is_split(secure, ROUTES("10.0.0.0/8", "2000::/3")));
		assert_false(is_split(secure, ROUTES(ALL_BUT_PRIVATE)));
	}
}

static void so_does_a_secure_one_that_leaves_nothing_open(void **state)
{
	(void)state;
	start("--uplink|wlan0");
	assert_false(is_split(true, ROUTES("fe80::/64")));
	assert_false(
		is_split(true, ROUTES("10.0.0.0/8", "0.0.0.0/0 unreachable")));
	assert_true(is_split(false, ROUTES("fe80::/64")));
}

static void and_a_configured_one_whatever_commands_do(void **state)
{
	(void)state;
	start("--uplink|wlan0|--vpn|tun0 users=1001");
	GIVEN("resolver setnetdns 200 office.test 10.2.0.1");
	GIVEN("network route add 200 tun0 10.0.0.0/8");
	GIVEN("network route remove 200 tun0 0.0.0.0/0");
	GIVEN("network route remove 200 tun0 ::/0");
	assert_int_equal(network_of("shop.test"), TUNNEL);
}

static void a_split_tunnel_keeps_its_domains_and_its_subnets(void **state)
{
	static const struct {
		const char *name;
		uint32_t net_id;
	} cases[] = {
		{ "office.test", TUNNEL },
		{ "a.b.OFFICE.test", TUNNEL },
		{ "corp", TUNNEL },
		{ "backoffice.test", DEFAULT },
		{ "office.test.example", DEFAULT },
		{ "a\\006office.test", DEFAULT },
		{ "test", DEFAULT },
		{ "9.31.2.10.in-addr.arpa", TUNNEL },
		{ "9.32.2.10.in-addr.arpa", DEFAULT },
		{ "16.2.10.in-addr.arpa", TUNNEL },
		{ "10.in-addr.arpa", DEFAULT },
		{ "b._dns-sd._udp.0.16.2.10.in-addr.arpa", TUNNEL },
		{ "1.0.0.7.0.0.0.0.0.D.f.ip6.arpa", TUNNEL },
		{ "1.0.0.8.0.0.0.0.0.d.f.ip6.arpa", DEFAULT },
	};

	(void)state;
	start("--uplink|wlan0");
	make_tunnel(true, ROUTES("10.2.16.0/20", "fd00:4::/30"));
	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++)
		if (network_of(cases[i].name) != cases[i].net_id)
			fail_msg("%s goes to the wrong network", cases[i].name);
}

static void give_domains(int count)
{
	char list[512] = "";

	for (int i = 1; i <= count; i++)
		snprintf(list + strlen(list), sizeof(list) - strlen(list),
			 "d%d,", i);
	GIVEN("resolver setnetdns 200 %s 10.2.0.1", count ? list : ".");
}

static void no_name_leaks_past_a_limit(void **state)
{
	(void)state;
	start("--uplink|wlan0");
	make_tunnel(true, ROUTES("10.0.0.0/8"));
	give_domains(NAMES_MAX_ZONES - 1);
	assert_int_equal(network_of("d31"), TUNNEL);
	assert_int_equal(network_of("d40"), DEFAULT);
	for (int i = 0; i < NAMES_MAX_SUBNETS; i++)
		GIVEN("network route add 200 tun0 172.16.%d.0/24", i);
	assert_int_equal(network_of("1.63.16.172.in-addr.arpa"), TUNNEL);
	give_domains(40);
	assert_int_equal(network_of("d40"), TUNNEL);
	give_domains(0);
	assert_int_equal(network_of("d40"), TUNNEL);
}

static void no_name_goes_where_its_user_may_not(void **state)
{
	(void)state;
	start("--uplink|wlan0");
	make_tunnel(true, ROUTES("10.0.0.0/8"));
	GIVEN("network permission network set NETWORK 100");
	assert_int_equal(network_of("shop.test"), TUNNEL);
	GIVEN("network permission network clear 100");
	GIVEN("network create 201 vpn 1");
	GIVEN("network users add 201 1002-1009");
	assert_int_equal(network_of("shop.test"), DEFAULT);
	GIVEN("network users add 201 1000-1001");
	assert_int_equal(network_of("shop.test"), TUNNEL);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		RIG_TEST(a_tunnel_that_takes_a_family_gets_every_name),
		RIG_TEST(so_does_a_secure_one_that_leaves_nothing_open),
		RIG_TEST(and_a_configured_one_whatever_commands_do),
		RIG_TEST(a_split_tunnel_keeps_its_domains_and_its_subnets),
		RIG_TEST(no_name_leaks_past_a_limit),
		RIG_TEST(no_name_goes_where_its_user_may_not),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
