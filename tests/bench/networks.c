/*
 * What it costs to create a network with an interface and two routes.
 * tests/bench/netd has made the daemon and the interfaces.
 *
 *   networks NETUTILSCTL   beside the same through ip and iptables
 *   networks --pid PID     among 50 and among 500 other networks
 */
#include <err.h>
#include <net/if.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "daemon/client/lib/netutils.h"

#define ROUNDS 41
#define MAX_WORDS 24
#define STEPS 5
#define INTERFACE_ADD 1
#define MAX_GROWTH 3
#define PROFILE_ROUNDS 1000
#define MIN_KERNEL_SHARE 0.8

static struct netutils *daemon_socket;
static const char *ctl;

static double now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

static bool ask_daemon(char **words, size_t count)
{
	return netutils_request(daemon_socket, (const char *const *)words,
				count, -1, NULL, NULL) == 200;
}

static bool spawn(char **words)
{
	int status;
	pid_t pid;

	return !posix_spawnp(&pid, words[0], NULL, NULL, words, environ) &&
	       waitpid(pid, &status, 0) == pid && !status;
}

/* Microseconds for a line: `network ...` by the socket, else as a program. */
__attribute__((format(printf, 1, 2))) static double run(const char *format, ...)
{
	char line[4096], *rest = line, *words[MAX_WORDS] = { 0 };
	size_t count = 0;
	va_list arguments;
	double start;

	va_start(arguments, format);
	vsnprintf(line, sizeof(line), format, arguments);
	va_end(arguments);
	do
		words[count++] = strsep(&rest, " ");
	while (rest && count < MAX_WORDS - 1);
	start = now_us();
	if (!(strcmp(line, "network") ? spawn(words)
				      : ask_daemon(words, count)))
		errx(1, "failed: %s", format);
	return now_us() - start;
}

static const char *const step_names[STEPS] = { "create", "interface add",
					       "route add, IPv4",
					       "route add, IPv6", "destroy" };

/* Network 100 + n on interface n. `steps` gets the first four times. */
static double create(const char *client, int n, double *steps)
{
	steps[0] = run("%snetwork create %d", client, 100 + n);
	steps[1] = run("%snetwork interface add %d if%d", client, 100 + n, n);
	steps[2] = run("%snetwork route add %d if%d 0.0.0.0/0", client, 100 + n,
		       n);
	steps[3] = run("%snetwork route add %d if%d ::/0", client, 100 + n, n);
	return steps[0] + steps[1] + steps[2] + steps[3];
}

static double by_daemon(const char *client, double *steps)
{
	double total = create(client, 0, steps);

	steps[4] = run("network destroy 100");
	return total;
}

/* The same rules, marks and routes as the daemon makes. */
static double by_tools(const char *back_end, const char *verb, char flag)
{
	static const char *const rules[] = { "10500 oif if0 uidrange 0-0",
					     "13000 fwmark 0x10064/0x1ffff",
					     "14000 oif if0",
					     "17500 fwmark 0x30064/0x3ffff",
					     "32820 fwmark 0x64/0x1ffff" };
	unsigned int table = 1000 + if_nametoindex("if0");
	double total = 0;

	for (int family = 4; family <= 6; family += 2) {
		for (size_t i = 0; i < sizeof(rules) / sizeof(*rules); i++)
			total += run(
				"ip -%d rule %s priority %s iif lo lookup %u",
				family, verb, rules[i], table);
		total += run(
			"ip%stables-%s -w -t mangle -%c INPUT -i if0 -j MARK --set-xmark 0x30064/0xfffff",
			family == 6 ? "6" : "", back_end, flag);
		total += run("ip -%d route %s default dev if0 table %u", family,
			     verb, table);
	}
	return total;
}

static int compare(const void *a, const void *b)
{
	double difference = *(const double *)a - *(const double *)b;

	return (difference > 0) - (difference < 0);
}

static double median(double *samples)
{
	qsort(samples, ROUNDS, sizeof(*samples), compare);
	return samples[ROUNDS / 2];
}

/* It has no target, since it mostly measures how fast a process starts. */
static void compare_with_tools(void)
{
	static const char *const names[] = { "the daemon, by its socket",
					     "4 calls of netutilsctl",
					     "14 calls of ip, iptables-legacy",
					     "14 calls of ip, iptables-nft" };
	double samples[4][ROUNDS], steps[STEPS];
	char client[1024];

	snprintf(client, sizeof(client), "%s ", ctl);
	for (int round = 0; round < ROUNDS; round++) {
		samples[0][round] = by_daemon("", steps);
		samples[1][round] = by_daemon(client, steps);
		samples[2][round] = by_tools("legacy", "add", 'A');
		by_tools("legacy", "del", 'D');
		samples[3][round] = by_tools("nft", "add", 'A');
		by_tools("nft", "del", 'D');
	}
	fprintf(stderr,
		"A network with an interface and two routes (median of %d, interleaved)\n",
		ROUNDS);
	for (int i = 0; i < 4; i++)
		fprintf(stderr, "  %-34s %8.0f us %6.1fx\n", names[i],
			median(samples[i]),
			median(samples[i]) / median(samples[0]));
}

static void measure_among(int first, int last, double *medians)
{
	double samples[STEPS][ROUNDS], steps[STEPS];

	for (int n = first; n <= last; n++)
		create("", n, steps);
	for (int round = 0; round < ROUNDS; round++) {
		by_daemon("", steps);
		for (int i = 0; i < STEPS; i++)
			samples[i][round] = steps[i];
	}
	for (int i = 0; i < STEPS; i++)
		medians[i] = median(samples[i]);
}

/* The daemon's processor time so far, in the kernel's ticks. */
static void read_ticks(const char *pid, double *own, double *kernel)
{
	char path[64], line[1024] = "", *field;
	FILE *file;

	snprintf(path, sizeof(path), "/proc/%s/stat", pid);
	file = fopen(path, "r");
	if (!file || !fgets(line, sizeof(line), file))
		err(1, "%s", path);
	fclose(file);
	/* They are the 12th and 13th fields after the name. */
	field = strrchr(line, ')');
	for (int i = 0; field && i < 12; i++)
		field = strchr(field + 1, ' ');
	if (!field)
		errx(1, "%s: too few fields", path);
	*own = strtod(field, &field);
	*kernel = strtod(field, NULL);
}

static double profile_kernel_share(const char *pid)
{
	double own_before, kernel_before, own, kernel;

	run("network create 100");
	read_ticks(pid, &own_before, &kernel_before);
	for (int round = 0; round < PROFILE_ROUNDS; round++) {
		run("network interface add 100 if0");
		run("network interface remove 100 if0");
	}
	read_ticks(pid, &own, &kernel);
	own -= own_before;
	kernel -= kernel_before;
	fprintf(stderr,
		"  %d times interface add and remove among 500: %.0f ticks in the daemon, %.0f in the kernel\n",
		PROFILE_ROUNDS, own, kernel);
	return kernel / (own + kernel);
}

static bool compare_sizes(const char *pid)
{
	double few[STEPS], many[STEPS], growth, share;
	bool met;

	measure_among(1, 50, few);
	measure_among(51, 500, many);
	fprintf(stderr, "A command among other networks  %11d %11d\n", 50, 500);
	for (int i = 0; i < STEPS; i++)
		fprintf(stderr, "  %-29s %8.0f us %8.0f us %6.1fx\n",
			step_names[i], few[i], many[i], many[i] / few[i]);
	growth = many[INTERFACE_ADD] / few[INTERFACE_ADD];
	share = profile_kernel_share(pid);
	met = growth <= MAX_GROWTH || share >= MIN_KERNEL_SHARE;
	fprintf(stderr,
		"  interface add grows %.1f times, and %.0f%% is the kernel's; target %d times, or else %.0f%%: %s\n",
		growth, 100 * share, MAX_GROWTH, 100 * MIN_KERNEL_SHARE,
		met ? "met" : "MISSED");
	return met;
}

int main(int argc, char **argv)
{
	bool met = true;

	daemon_socket = netutils_open(NULL, NETUTILS_CONTROL);
	if (!daemon_socket || argc < 2)
		errx(2, "run it with make bench-netd");
	ctl = argv[1];
	if (argc == 2)
		compare_with_tools();
	else
		met = compare_sizes(argv[2]);
	netutils_close(daemon_socket);
	return !met;
}
