/* Who the resolver takes a client for, with real sockets in a network namespace of its own. */
#include "tests/support/unit.h"

#include <arpa/inet.h>
#include <net/if.h>
#include <netdb.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "daemon/helpers/peers.h"

#define UID 1234

static struct sockaddr_in6 address_of(const char *text)
{
	struct addrinfo hints = { .ai_flags = AI_NUMERICHOST }, *found;
	struct sockaddr_in6 address = { 0 };

	assert_int_equal(getaddrinfo(text, "53", &hints, &found), 0);
	memcpy(&address, found->ai_addr, found->ai_addrlen);
	freeaddrinfo(found);
	return address;
}

static int listen_at(const char *text, int type)
{
	struct sockaddr_in6 address = address_of(text);
	int fd = socket(address.sin6_family, type, 0);

	assert_int_equal(bind(fd, (struct sockaddr *)&address, sizeof(address)),
			 0);
	listen(fd, 1);
	return fd;
}

/* The claimant's client, for a new socket that connects to the address. */
static uint64_t client_at(const char *text, int type, bool closes)
{
	struct sockaddr_in6 address = address_of(text);
	int listener = listen_at(text, type),
	    fd = socket(address.sin6_family, type, 0);
	struct claimant claimant;

	assert_int_equal(
		connect(fd, (struct sockaddr *)&address, sizeof(address)), 0);
	getsockname(fd, (struct sockaddr *)&address,
		    &(socklen_t){ sizeof(address) });
	if (closes)
		close(fd);
	claimant = peers_identify(
		listener, type == SOCK_DGRAM ? IPPROTO_UDP : IPPROTO_TCP,
		&address);
	assert_int_equal(claimant.levels[CLAIMANT_SIDE], 0);
	close(listener);
	if (!closes)
		close(fd);
	return claimant.levels[CLAIMANT_CLIENT];
}

static void each_socket_of_a_uid_is_the_same_client(void **state)
{
	int listener = listen_at("127.0.0.54", SOCK_DGRAM);

	(void)state;
	peers_open(listener);
	close(listener);
	/* That takes CONFIG_INET_UDP_DIAG. */
	assert_int_equal(client_at("127.0.0.55", SOCK_DGRAM, false), UID);
	assert_int_equal(client_at("127.0.0.55", SOCK_STREAM, false), UID);
	assert_int_equal(client_at("::1", SOCK_DGRAM, false), UID);
	assert_int_equal(client_at("::1", SOCK_STREAM, false), UID);
	assert_int_equal(client_at("127.0.0.55", SOCK_DGRAM, true), UINT32_MAX);
	assert_int_equal(client_at("127.0.0.56", SOCK_STREAM, true),
			 UINT32_MAX);
}

static void another_host_is_known_by_its_address(void **state)
{
	struct sockaddr_in6 one = address_of("192.0.2.1"),
			    other = address_of("192.0.2.2");
	int listener = listen_at("127.0.0.57", SOCK_DGRAM);
	struct claimant first = peers_identify(listener, IPPROTO_UDP, &one),
			next;

	(void)state;
	assert_int_not_equal(first.levels[CLAIMANT_SIDE], 0);
	one.sin6_port++;
	next = peers_identify(listener, IPPROTO_TCP, &one);
	assert_memory_equal(&first, &next, sizeof(first));
	next = peers_identify(listener, IPPROTO_UDP, &other);
	assert_int_equal(first.levels[CLAIMANT_SIDE],
			 next.levels[CLAIMANT_SIDE]);
	assert_int_not_equal(first.levels[CLAIMANT_CLIENT],
			     next.levels[CLAIMANT_CLIENT]);
	close(listener);
}

static int enter_namespaces(void **state)
{
	struct ifreq loopback = { .ifr_name = "lo", .ifr_flags = IFF_UP };
	uid_t uid = geteuid();
	FILE *map = unshare(CLONE_NEWUSER | CLONE_NEWNET)
			    ? NULL
			    : fopen("/proc/self/uid_map", "we");

	(void)state;
	if (!map)
		return -1;
	fprintf(map, "%d %u 1\n", UID, uid);
	return fclose(map) ||
	       ioctl(socket(AF_INET, SOCK_DGRAM, 0), SIOCSIFFLAGS, &loopback);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_socket_of_a_uid_is_the_same_client),
		cmocka_unit_test(another_host_is_known_by_its_address),
	};

	return cmocka_run_group_tests(tests, enter_namespaces, NULL);
}
