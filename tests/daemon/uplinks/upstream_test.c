/*
 * How the resolver gets answers from servers that misbehave, and shares its places out.
 * The servers are at the far ends of socket pairs, and the test moves the clock.
 */
#include "tests/support/unit.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "daemon/helpers/daemon.h"
#include "daemon/helpers/search.h"
#include "daemon/helpers/upstream.h"
#include "daemon/server/loop.h"

#define DEFAULT 100
#define TUNNEL 200
#define PORTAL 101
#define MAX_PAIRS (UPSTREAM_MAX_ASKERS + 8)
#define STEP_MS 100
#define SERVERS(...) set_servers((enum kind[]){ __VA_ARGS__, NO_MORE })
#define TEST(name) cmocka_unit_test_teardown(name, clean_up)

/* What a server does. Those of the first group treat a plain query well. */
enum kind {
	NO_MORE,
	GOOD,
	SAYS_FORMERR,
	SAYS_NOTIMP,
	SAYS_SERVFAIL,
	DROPS,
	ECHOES,
	/* These do the same to every query. */
	PADS,
	SILENT,
	UNREACHABLE,
	REFUSES,
	REFERS,
	EMPTY,
	WRONG_ID,
	WRONG_NAME,
	LOSES_ONE,
	/* Their answer needs EDNS or TCP. */
	LARGE_BY_TCP,
	LARGE_REFUSES_TCP,
	LARGE_STALLS_TCP,
	LARGE_BY_NEITHER
};

/* A server gives 192.NETWORK.PLACE.1, or .2 for a query with EDNS, or .3 by TCP. */
static enum kind kinds[NAMES_MAX_SERVERS];
static struct name_zones default_zones, tunnel_zones;
static uint32_t generation;
static uint64_t now;
static char asked
	[1024]; /* a word for each query: its network and its first label */

static struct pair {
	int ours, theirs, type;
	uint32_t net_id;
	uint8_t place;
	unsigned int queries;
} pairs[MAX_PAIRS];
static size_t pair_count;

static struct client {
	struct asker asker; /* first, so that an asker is its client */
	char result[64];
	uint32_t lifetime;
} clients[4 * UPSTREAM_MAX_ASKERS];
static size_t client_count;

uint64_t clock_now(void)
{
	return now;
}

void daemon_name_service(uint32_t net_id, struct name_service *service)
{
	*service = (struct name_service){
		.net_id = net_id ? net_id : DEFAULT,
		.generation = generation,
		.domain_count = 2,
		.domains = { "dead.test", "office.test" },
	};
	if (service->net_id == DEFAULT)
		service->zones = default_zones;
	if (service->net_id == TUNNEL)
		service->zones = tunnel_zones;
	for (uint8_t i = 0; i < NAMES_MAX_SERVERS && kinds[i]; i++)
		service->servers[service->server_count++] =
			(struct host_address){ AF_INET, 0, { i } };
}

int daemon_socket(uint32_t net_id, int family, int type)
{
	int fds[2];

	assert_int_equal(family, AF_INET);
	assert_true(pair_count < MAX_PAIRS);
	assert_int_equal(
		socketpair(AF_UNIX,
			   SOCK_NONBLOCK |
				   (type == SOCK_DGRAM ? SOCK_SEQPACKET : type),
			   0, fds),
		0);
	pairs[pair_count++] = (struct pair){
		.ours = fds[1], .theirs = fds[0], .type = type, .net_id = net_id
	};
	return fds[0];
}

int __wrap_connect(int fd, const struct sockaddr_in *address, socklen_t size);
int __wrap_connect(int fd, const struct sockaddr_in *address, socklen_t size)
{
	struct pair *pair = &pairs[pair_count - 1];
	enum kind kind;

	assert_int_equal(fd, pair->theirs);
	assert_int_equal(size, sizeof(*address));
	pair->place = *(const uint8_t *)&address->sin_addr;
	kind = kinds[pair->place];
	errno = ECONNREFUSED;
	return -(kind == UNREACHABLE ||
		 (pair->type == SOCK_STREAM &&
		  (kind == LARGE_REFUSES_TCP || kind == LARGE_BY_NEITHER)));
}

static size_t add_record(uint8_t *bytes, size_t size, uint8_t type,
			 const uint8_t data[4])
{
	const uint8_t head[] = { 0xc0, 12, 0, type, 0, 1, 0, 0, 0, 60, 0, 4 };

	bytes[type == ns_t_a ? 7 : 9] = 1;
	memcpy(mempcpy(bytes + size, head, sizeof(head)), data, 4);
	return size + sizeof(head) + 4;
}

static size_t without_records(uint8_t *bytes, size_t size, unsigned int flags)
{
	ns_put16(flags, bytes + 2);
	memset(bytes + 6, 0, 6);
	return size;
}

/* Turns a query into its reply, and returns the size of that, or 0 for none. */
static size_t reply_to(struct pair *pair, uint8_t *bytes, size_t size)
{
	size_t head = NS_HFIXEDSZ + strlen((char *)bytes + NS_HFIXEDSZ) + 5;
	bool has_edns = size > head, by_tcp = pair->type == SOCK_STREAM;
	uint8_t address[] = { 192, (uint8_t)pair->net_id, pair->place,
			      by_tcp ? 3 : 1 + has_edns };
	enum kind kind = kinds[pair->place];

	if (kind < PADS && !has_edns && !bytes[3])
		kind = GOOD;
	if (memmem(bytes, size, "\4dead", 5))
		kind = SAYS_SERVFAIL;
	if (kind == DROPS || kind == SILENT ||
	    memmem(bytes, size, "\6silent", 7) ||
	    (kind == LOSES_ONE && !pair->queries++) ||
	    (kind == LARGE_STALLS_TCP && by_tcp))
		return 0;
	without_records(bytes, head, 0x8180);
	if (kind >= LARGE_BY_TCP && !by_tcp &&
	    (!has_edns || kind == LARGE_BY_TCP || kind == LARGE_BY_NEITHER))
		return without_records(bytes, head, 0x8380);
	bytes[0] ^= kind == WRONG_ID;
	bytes[NS_HFIXEDSZ + 1] ^= kind == WRONG_NAME;
	switch (kind) {
	case SAYS_FORMERR:
		bytes[5] = 0;
		return without_records(bytes, NS_HFIXEDSZ, 0x8181);
	case SAYS_NOTIMP:
		return without_records(bytes, head, 0x8184);
	case SAYS_SERVFAIL:
		return without_records(bytes, head, 0x8182);
	case REFUSES:
		return without_records(bytes, head, 0x8185);
	case EMPTY:
		return without_records(bytes, head, 0x8100);
	case REFERS:
		return add_record(bytes, without_records(bytes, head, 0x8100),
				  ns_t_ns, (const uint8_t *)"\1n\xc0\14");
	default:
		return add_record(bytes, kind == ECHOES ? size : head, ns_t_a,
				  address) +
		       (kind == PADS ? 4 : 0);
	}
}

/* A reply by TCP comes in two parts. */
static void send_framed(int fd, uint8_t *framed, size_t size)
{
	ns_put16((unsigned int)size, framed);
	assert_int_equal(send(fd, framed, 1, 0), 1);
	loop_turn(false);
	assert_int_equal(send(fd, framed + 1, size + 1, 0), size + 1);
}

/* Returns false once the resolver has closed its end. */
static bool serve(struct pair *pair)
{
	uint8_t framed[512] = { 0 }, *bytes = framed + NS_INT16SZ;
	size_t frame = pair->type == SOCK_STREAM ? NS_INT16SZ : 0, size;
	ssize_t got = recv(pair->ours, bytes - frame, 400, 0);

	if (got <= 0)
		return got < 0 && errno == EAGAIN;
	snprintf(asked + strlen(asked), sizeof(asked) - strlen(asked),
		 "%u:%.*s ", pair->net_id, bytes[NS_HFIXEDSZ],
		 bytes + NS_HFIXEDSZ + 1);
	size = reply_to(pair, bytes, (size_t)got - frame);
	if (size && frame)
		send_framed(pair->ours, framed, size);
	else if (size)
		send(pair->ours, bytes, size, MSG_NOSIGNAL);
	return true;
}

/* Does all that can be done before time has to pass. */
static void settle(void)
{
	for (int round = 0; round < 3 * NAMES_MAX_SERVERS; round++) {
		loop_turn(false);
		for (size_t i = pair_count; i-- > 0;) {
			if (serve(&pairs[i]))
				continue;
			close(pairs[i].ours);
			pairs[i] = pairs[--pair_count];
		}
	}
}

static void set_servers(const enum kind *list)
{
	memset(kinds, 0, sizeof(kinds));
	for (size_t i = 0; list[i]; i++)
		kinds[i] = list[i];
	generation++;
	networks_doubt();
	*asked = '\0';
}

static void set_result(struct client *client, const char *text)
{
	snprintf(client->result, sizeof(client->result), "%s", text);
}

static void on_answer(struct asker *asker, const struct dns_answer *answer)
{
	struct client *client = (struct client *)(void *)asker;
	struct host_address address;

	set_result(client, answer ? "empty" : "failure");
	if (answer && dns_read_addresses(answer, &address, 1))
		inet_ntop(AF_INET, address.bytes, client->result,
			  sizeof(client->result));
	client->lifetime = answer ? answer->lifetime : 0;
}

static struct client *put(uint32_t net_id, const struct dns_key *key,
			  struct claimant claimant)
{
	struct client *client = &clients[client_count++];

	*client = (struct client){ .asker.answered = on_answer };
	if (!upstream_ask(network_get(net_id), key, claimant, &client->asker))
		set_result(client, "no place");
	return client;
}

/* Its result, and after how many milliseconds it came. */
static const char *await(const struct client *client)
{
	static char text[128];
	uint64_t start = now;

	for (settle(); !*client->result; settle())
		now += STEP_MS;
	snprintf(text, sizeof(text), "%s %u", client->result,
		 (unsigned int)(now - start));
	return text;
}

static struct dns_key key_of(const char *name)
{
	struct dns_key key;

	assert_true(dns_make_key(name, ns_t_a, &key));
	return key;
}

static const char *ask(const char *name)
{
	struct dns_key key = key_of(name);

	return await(put(DEFAULT, &key, claimant_of_user(0)));
}

static const char *ask_signed(void)
{
	struct dns_key key = key_of("a.test");

	key.dnssec_ok = key.wants_authentic = true;
	return await(put(DEFAULT, &key, claimant_of_user(0)));
}

static bool may_be_cached(void)
{
	return clients[client_count - 1].lifetime;
}

static int clean_up(void **state)
{
	(void)state;
	upstream_fail_all();
	settle();
	client_count = 0;
	default_zones = tunnel_zones = (struct name_zones){ 0 };
	return (int)pair_count;
}

static void a_plain_question_needs_one_query_to_any_server(void **state)
{
	(void)state;
	for (enum kind kind = GOOD; kind <= PADS; kind++) {
		SERVERS(kind);
		assert_string_equal(ask("a.test"), "192.100.0.1 0");
		assert_string_equal(asked, "100:a ");
		assert_true(may_be_cached());
	}
}

static void a_question_for_signatures_falls_back_and_is_not_kept(void **state)
{
	(void)state;
	for (enum kind kind = SAYS_FORMERR; kind <= ECHOES; kind++) {
		SERVERS(kind);
		assert_string_equal(ask_signed(), kind == DROPS
							  ? "192.100.0.1 2400"
							  : "192.100.0.1 0");
		assert_false(may_be_cached());
	}
	SERVERS(LOSES_ONE);
	assert_string_equal(ask_signed(), "192.100.0.2 800");
	assert_true(may_be_cached());
}

static void a_large_answer_comes_by_tcp_or_edns(void **state)
{
	(void)state;
	SERVERS(LARGE_BY_TCP);
	assert_string_equal(ask("a.test"), "192.100.0.3 0");
	assert_string_equal(ask_signed(), "192.100.0.3 0");
	SERVERS(LARGE_REFUSES_TCP);
	assert_string_equal(ask("a.test"), "192.100.0.2 0");
	SERVERS(LARGE_STALLS_TCP);
	assert_string_equal(ask("a.test"), "192.100.0.2 800");
	SERVERS(LARGE_BY_NEITHER);
	assert_string_equal(ask("a.test"), "failure 0");
}

static void a_reply_to_another_query_is_ignored(void **state)
{
	(void)state;
	SERVERS(WRONG_ID);
	assert_string_equal(ask("a.test"), "failure 10000");
	SERVERS(WRONG_NAME);
	assert_string_equal(ask("a.test"), "failure 10000");
}

static void a_server_without_an_answer_gives_way_to_the_next(void **state)
{
	(void)state;
	SERVERS(REFERS, EMPTY, REFUSES, UNREACHABLE, GOOD);
	assert_string_equal(ask("a.test"), "192.100.4.1 0");
	SERVERS(SILENT, SILENT, SILENT, SILENT, SILENT, SILENT, SILENT, GOOD);
	assert_string_equal(ask("a.test"), "192.100.7.1 2100");
	assert_string_equal(ask("b.test"), "192.100.7.1 0");
	SERVERS(REFERS);
	assert_string_equal(ask("a.test"), "failure 0");
	SERVERS(EMPTY, REFUSES);
	assert_string_equal(ask("a.test"), "empty 0");
}

static void a_server_that_refers_is_still_asked_first(void **state)
{
	(void)state;
	SERVERS(REFERS, GOOD);
	assert_string_equal(ask("a.test"), "192.100.1.1 0");
	kinds[0] = GOOD;
	assert_string_equal(ask("its-own.test"), "192.100.0.1 0");
}

/* Asks for names that get no answer, one a millisecond. Returns how many got a place. */
static size_t flood(uint32_t net_id, struct claimant claimant,
		    uint64_t address_step)
{
	size_t taken = 0;

	for (size_t i = 0; i < UPSTREAM_MAX_ASKERS + 100; i++, now++) {
		char name[32];
		struct dns_key key;

		snprintf(name, sizeof(name), "n%zu.silent", client_count);
		key = key_of(name);
		taken += !*put(net_id, &key, claimant)->result;
		claimant.levels[CLAIMANT_CLIENT] += address_step;
	}
	return taken;
}

static void a_flood_costs_only_its_own_sender(void **state)
{
	static const struct {
		uint32_t net_id;
		struct claimant claimant;
		uint64_t address_step;
	} floods[] = {
		{ DEFAULT, { { 0, 0, 7 } }, 0 }, /* another uid */
		{ DEFAULT, { { 0, 1, 7 } }, 0 }, /* a LAN's client */
		{ DEFAULT, { { 0, 1, 7 } }, 1 }, /* with many addresses */
		{ TUNNEL, { { 0, 0, 0 } }, 0 }, /* on another network */
	};
	struct dns_key key = key_of("slow.test");

	for (size_t i = 0; i < sizeof(floods) / sizeof(*floods); i++) {
		const struct client *waiting;

		SERVERS(GOOD);
		waiting = put(DEFAULT, &key, claimant_of_user(0));
		flood(floods[i].net_id, floods[i].claimant,
		      floods[i].address_step);
		assert_string_equal(waiting->result, "");
		assert_string_equal(ask("later.test"), "192.100.0.1 0");
		assert_string_equal(waiting->result, "192.100.0.1");
		assert_int_equal(clean_up(state), 0);
	}
}

static void many_addresses_do_not_push_a_neighbour_out(void **state)
{
	struct dns_key a = key_of("a.test"), b = key_of("b.test");
	struct claimant neighbour = { { 0, 1, 0 } };
	const struct client *first;

	(void)state;
	SERVERS(GOOD);
	flood(DEFAULT, (struct claimant){ { 0, 1, 7 } }, 1);
	first = put(DEFAULT, &a, neighbour);
	put(DEFAULT, &b, neighbour);
	put(DEFAULT, &b, (struct claimant){ { 0, 1, 6 } });
	assert_string_equal(await(first), "192.100.0.1 0");
}

static void a_client_pushes_out_only_its_old_queries(void **state)
{
	(void)state;
	SERVERS(GOOD);
	assert_int_equal(flood(DEFAULT, claimant_of_user(0), 0),
			 UPSTREAM_MAX_ASKERS);
	now += 1000;
	assert_string_equal(ask("a.test"), "192.100.0.1 0");
	assert_string_equal(clients[0].result, "failure");
	assert_string_equal(clients[1].result, "");
}

static void silent_servers_take_few_sockets(void **state)
{
	struct dns_key key = key_of("a.test");
	struct client *client;

	(void)state;
	SERVERS(SILENT, SILENT, SILENT, SILENT, SILENT, SILENT, SILENT, SILENT);
	client = put(DEFAULT, &key, claimant_of_user(0));
	for (int i = 0; i < 30; i++, now += STEP_MS)
		settle();
	assert_int_equal(pair_count, UPSTREAM_SERVERS_AT_ONCE);
	upstream_withdraw(&client->asker);
	settle();
	assert_int_equal(pair_count, 0);
}

static void on_addresses(const struct helper_message *result)
{
	const struct host_address *first = result->addresses;

	set_result(clients, result->error == EAGAIN ? "EAGAIN" : "other");
	if (result->error == EDESTADDRREQ)
		set_result(clients, "EDESTADDRREQ");
	if (result->count)
		inet_ntop((int)first->family, first->bytes, clients->result,
			  sizeof(clients->result));
}

static const char *look_up(uint32_t net_id, bool by_zone, const char *name)
{
	struct helper_message request = { .net_id = net_id,
					  .by_zone = by_zone,
					  .family = AF_INET };

	snprintf(request.text, sizeof(request.text), "%s", name);
	*clients->result = *asked = '\0';
	search_start(&request, on_addresses);
	return await(clients);
}

static void a_search_goes_on_after_a_failure_but_not_after_silence(void **state)
{
	(void)state;
	SERVERS(GOOD);
	assert_string_equal(look_up(0, false, "wiki"), "192.100.0.1 0");
	assert_string_equal(asked, "100:wiki 100:wiki ");
	assert_string_equal(look_up(0, false, "silent"), "EAGAIN 10000");
	assert_string_equal(look_up(0, false, "LocalHost"), "127.0.0.1 0");
	assert_string_equal(asked, "");
	SERVERS(NO_MORE);
	assert_string_equal(look_up(0, false, "wiki"), "EDESTADDRREQ 0");
}

static void zones_send_a_name_on_unless_the_network_was_selected(void **state)
{
	(void)state;
	tunnel_zones =
		(struct name_zones){ .rest_net_id = DEFAULT,
				     .count = 3,
				     .list = { { TUNNEL, false, "office.test" },
					       { TUNNEL, false, "dead.test" },
					       { TUNNEL, false, "corp" } } };
	default_zones =
		(struct name_zones){ .count = 2,
				     .list = { { PORTAL, true, "login.test" },
					       { PORTAL, true, "a.corp" } } };
	SERVERS(GOOD);
	assert_string_equal(look_up(TUNNEL, true, "a.corp"), "192.200.0.1 0");
	assert_string_equal(look_up(TUNNEL, true, "shop.test"),
			    "192.100.0.1 0");
	assert_string_equal(look_up(TUNNEL, false, "shop.test"),
			    "192.200.0.1 0");
	assert_string_equal(look_up(TUNNEL, true, "login.test"),
			    "192.101.0.1 0");
	assert_string_equal(look_up(0, true, "login.test"), "192.101.0.1 0");
	assert_string_equal(look_up(0, true, "a.login.test"), "192.100.0.1 0");
	assert_string_equal(look_up(0, false, "login.test"), "192.100.0.1 0");
	SERVERS(REFUSES);
	assert_string_equal(look_up(TUNNEL, true, "wiki"), "EAGAIN 0");
	assert_string_equal(asked, "200:wiki 200:wiki 200:wiki ");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		TEST(a_plain_question_needs_one_query_to_any_server),
		TEST(a_question_for_signatures_falls_back_and_is_not_kept),
		TEST(a_large_answer_comes_by_tcp_or_edns),
		TEST(a_reply_to_another_query_is_ignored),
		TEST(a_server_without_an_answer_gives_way_to_the_next),
		TEST(a_server_that_refers_is_still_asked_first),
		TEST(a_flood_costs_only_its_own_sender),
		TEST(many_addresses_do_not_push_a_neighbour_out),
		TEST(a_client_pushes_out_only_its_old_queries),
		TEST(silent_servers_take_few_sockets),
		TEST(a_search_goes_on_after_a_failure_but_not_after_silence),
		TEST(zones_send_a_name_on_unless_the_network_was_selected),
	};
	struct rlimit limit;

	getrlimit(RLIMIT_NOFILE, &limit);
	limit.rlim_cur = limit.rlim_max;
	if (setrlimit(RLIMIT_NOFILE, &limit) || loop_open())
		return EXIT_FAILURE;
	return cmocka_run_group_tests(tests, NULL, NULL);
}
