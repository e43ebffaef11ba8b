/*
 * requests flood WORD...: sends the request on 128 connections, again and again, until it is killed.
 * requests time WORD...: sends it 201 times, and prints the median and the worst tenth in microseconds.
 * Both use the socket for apps.
 */
#include <err.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

#include "base/array.h"
#include "daemon/client/lib/netutils.h"

#define CONNECTIONS 128
#define ROUNDS 201
#define PAUSE_US 3000

static int ask(struct netutils *daemon, char **words, int count)
{
	int code = daemon ? netutils_request(daemon, (const char *const *)words,
					     (size_t)count, -1, NULL, NULL)
			  : -1;

	if (code < 0)
		err(1, "%s", *words);
	return code;
}

static void flood(char **words, int count)
{
	struct netutils *daemon;

	for (int i = 1; i < CONNECTIONS && fork(); i++)
		continue;
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	daemon = netutils_open(NULL, NETUTILS_APPS);
	for (;;)
		ask(daemon, words, count);
}

static uint32_t microseconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint32_t)(now.tv_sec * 1000000 + now.tv_nsec / 1000);
}

int main(int argc, char **argv)
{
	uint32_t times[ROUNDS];

	if (argc < 3)
		errx(2, "usage: requests flood|time WORD...");
	if (!strcmp(argv[1], "flood"))
		flood(argv + 2, argc - 2);
	for (int i = 0; i < ROUNDS; i++) {
		uint32_t start = microseconds();
		struct netutils *daemon = netutils_open(NULL, NETUTILS_APPS);

		if (ask(daemon, argv + 2, argc - 2) != 200)
			errx(1, "%s: refused", argv[2]);
		times[i] = microseconds() - start;
		netutils_close(daemon);
		usleep(PAUSE_US);
	}
	qsort(times, ROUNDS, sizeof(*times), compare_leading_u32);
	printf("%u %u\n", times[ROUNDS / 2], times[ROUNDS * 9 / 10]);
	return 0;
}
