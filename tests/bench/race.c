/*
 * race udp|tcp ROUNDS [UIDS CGROUP NETNS PEER_CGROUP PEER_NETNS ADDRESS]...:
 * prints each lane's median rate of small UDP packets, or of TCP connections.
 *
 * A lane has a socket for each of its uids, which take turns to exchange a
 * packet with a peer. One thread drives both ends, so that its CPU time holds
 * the whole path and no wake-up. The lanes alternate every few milliseconds,
 * and so share the machine's noise.
 */
#include <arpa/inet.h>
#include <err.h>
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/fsuid.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

enum {
	LANE_WORDS = 6,
	FIRST_UID = 10000,
	PAYLOAD = 64
};
enum {
	WARM_UP = 1000,
	EXCHANGES = 1000,
	CONNECTIONS = 200
};

struct lane {
	int *apps;
	size_t count;
	int peer;
	struct sockaddr_in address;
	char **words;
	double *rates;
};

static int type; /* of the sockets */

static void *allocate(size_t count, size_t size)
{
	void *memory = calloc(count, size);

	if (!memory)
		err(1, "calloc");
	return memory;
}

static void enter_namespace(const char *path)
{
	int fd = open(path, O_RDONLY);

	if (fd < 0 || setns(fd, CLONE_NEWNET))
		err(1, "%s", path);
	close(fd);
}

static void enter_cgroup(const char *path)
{
	int folder = open(path, O_RDONLY);
	int fd = folder < 0 ? -1 : openat(folder, "cgroup.procs", O_WRONLY);

	if (fd < 0 || write(fd, "0", 1) != 1)
		err(1, "%s", path);
	close(fd);
	close(folder);
}

/* A socket keeps the cgroup, namespace and uid that it was made in. */
static int open_peer(const char *namespace, struct sockaddr_in *address)
{
	socklen_t size = sizeof(*address);

	enter_namespace(namespace);

	int fd = socket(AF_INET, type, 0);

	if (fd < 0 || bind(fd, (struct sockaddr *)address, size) ||
	    (type == SOCK_STREAM && listen(fd, 1)) ||
	    getsockname(fd, (struct sockaddr *)address, &size))
		err(1, "the peer's socket");
	return fd;
}

static int open_app(uid_t uid, const struct sockaddr_in *address)
{
	setfsuid(uid);

	int fd = socket(AF_INET, SOCK_DGRAM, 0);

	setfsuid(0);
	if (fd < 0 ||
	    connect(fd, (const struct sockaddr *)address, sizeof(*address)))
		err(1, "an app's socket");
	return fd;
}

static void open_lane(struct lane *lane, char **words)
{
	struct sockaddr_in address = { .sin_family = AF_INET };

	if (!inet_aton(words[5], &address.sin_addr))
		errx(2, "%s is not an address", words[5]);
	enter_cgroup(words[3]);
	lane->peer = open_peer(words[4], &address);
	enter_cgroup(words[1]);
	enter_namespace(words[2]);
	lane->address = address;
	lane->words = words;
	if (type == SOCK_STREAM)
		return;
	lane->count = strtoul(words[0], NULL, 10);
	lane->apps = allocate(lane->count, sizeof(*lane->apps));
	for (size_t i = 0; i < lane->count; i++)
		lane->apps[i] = open_app((uid_t)(FIRST_UID + i), &address);
}

static void exchange_packets(const struct lane *lane, size_t turn)
{
	static char bytes[PAYLOAD];
	int app = lane->apps[turn % lane->count];
	struct sockaddr_in from;
	socklen_t size = sizeof(from);

	if (send(app, bytes, PAYLOAD, 0) < 0 ||
	    recvfrom(lane->peer, bytes, PAYLOAD, 0, (struct sockaddr *)&from,
		     &size) < 0 ||
	    sendto(lane->peer, bytes, PAYLOAD, 0, (struct sockaddr *)&from,
		   size) < 0 ||
	    recv(app, bytes, PAYLOAD, 0) < 0)
		err(1, "exchange");
}

/* A reset ends it, so that no port is left waiting. */
static void connect_and_close(const struct lane *lane)
{
	static const struct linger at_once = { .l_onoff = 1 };
	int app = socket(AF_INET, SOCK_STREAM, 0), accepted;

	if (app < 0 ||
	    setsockopt(app, SOL_SOCKET, SO_LINGER, &at_once, sizeof(at_once)) ||
	    connect(app, (const struct sockaddr *)&lane->address,
		    sizeof(lane->address)))
		err(1, "connect");
	accepted = accept(lane->peer, NULL, NULL);
	if (accepted < 0)
		err(1, "accept");
	close(app);
	close(accepted);
}

/* Returns the CPU seconds that it took. */
static double exchange(const struct lane *lane, size_t times)
{
	struct timespec start, end;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
	for (size_t i = 0; i < times; i++) {
		if (type == SOCK_STREAM)
			connect_and_close(lane);
		else
			exchange_packets(lane, i);
	}
	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &end);
	return (double)(end.tv_sec - start.tv_sec) +
	       (double)(end.tv_nsec - start.tv_nsec) / 1e9;
}

static double measure_rate(const struct lane *lane)
{
	if (type == SOCK_DGRAM) {
		exchange(lane, WARM_UP);
		return 2 * EXCHANGES / exchange(lane, EXCHANGES);
	}
	enter_cgroup(lane->words[1]);
	enter_namespace(lane->words[2]);
	exchange(lane, CONNECTIONS);
	return CONNECTIONS / exchange(lane, CONNECTIONS);
}

static int ascending(const void *left, const void *right)
{
	double a = *(const double *)left, b = *(const double *)right;

	return (a > b) - (a < b);
}

int main(int argc, char **argv)
{
	struct rlimit files = { 16384, 16384 };

	if (argc < 3 + LANE_WORDS || (argc - 3) % LANE_WORDS)
		errx(2,
		     "usage: race udp|tcp ROUNDS [UIDS CGROUP NETNS PEER_CGROUP PEER_NETNS ADDRESS]...");

	size_t rounds = strtoul(argv[2], NULL, 10);
	size_t count = (size_t)(argc - 3) / LANE_WORDS;
	struct lane *lanes = allocate(count, sizeof(*lanes));

	type = strcmp(argv[1], "tcp") ? SOCK_DGRAM : SOCK_STREAM;
	setrlimit(RLIMIT_NOFILE, &files);
	for (size_t i = 0; i < count; i++) {
		open_lane(&lanes[i], &argv[3 + i * LANE_WORDS]);
		lanes[i].rates = allocate(rounds, sizeof(double));
	}
	for (size_t round = 0; round < rounds; round++) {
		for (struct lane *lane = lanes; lane < lanes + count; lane++)
			lane->rates[round] = measure_rate(lane);
	}
	for (struct lane *lane = lanes; lane < lanes + count; lane++) {
		qsort(lane->rates, rounds, sizeof(double), ascending);
		printf("%.0f\n", lane->rates[rounds / 2]);
		free(lane->rates);
		free(lane->apps);
	}
	free(lanes);
	return 0;
}
