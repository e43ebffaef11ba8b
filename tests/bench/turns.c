/*
 * turns ROUNDS COMMAND [\; COMMAND]...: runs the commands in turn, so that all
 * meet the same noise, and prints a line for each: the median microseconds,
 * peak resident KiB and page faults. Fails if a command does.
 *
 * A command may start with `<FILE` for its standard input.
 */
#include <err.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define MAX_COMMANDS 32
#define WARM_UP 2
#define MEMORY_ROUNDS 5

struct entrant {
	const char *input;
	char **argv;
	double *micros;
	double kib[MEMORY_ROUNDS];
	double faults[MEMORY_ROUNDS];
};

static double now_micros(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

static void finish(const struct entrant *entrant, pid_t child,
		   struct rusage *usage)
{
	int status;

	if (child > 0 && wait4(child, &status, 0, usage) == child &&
	    status == 0)
		return;
	fprintf(stderr, "turns: %s failed\n", entrant->argv[0]);
	exit(1);
}

static void open_input(const struct entrant *entrant)
{
	if (entrant->input && !freopen(entrant->input, "r", stdin)) {
		perror(entrant->input);
		exit(1);
	}
}

/* vfork() adds the least to each time, which would flatter a ratio. */
static double time_once(const struct entrant *entrant)
{
	struct rusage usage;
	double start;
	pid_t child;

	open_input(entrant);
	start = now_micros();
	child = vfork(); /* NOLINT(clang-analyzer-security.insecureAPI.vfork) */
	if (child == 0) {
		execv(entrant->argv[0], entrant->argv);
		_exit(127);
	}
	finish(entrant, child, &usage);
	return now_micros() - start;
}

/* After a vfork(), the peak would take in this program's own memory. */
static void weigh_once(struct entrant *entrant, size_t round)
{
	struct rusage usage;
	pid_t child;

	open_input(entrant);
	child = fork();
	if (child == 0) {
		execv(entrant->argv[0], entrant->argv);
		_exit(127);
	}
	finish(entrant, child, &usage);
	entrant->kib[round] = (double)usage.ru_maxrss;
	entrant->faults[round] = (double)usage.ru_minflt;
}

static int ascending(const void *a, const void *b)
{
	double first = *(const double *)a, second = *(const double *)b;

	return (first > second) - (first < second);
}

static double median(double *samples, size_t count)
{
	qsort(samples, count, sizeof(*samples), ascending);
	return samples[count / 2];
}

static size_t split(char **words, struct entrant *entrants)
{
	size_t count = 0;

	for (; *words && count < MAX_COMMANDS; count++) {
		if (**words == '<')
			entrants[count].input = *words++ + 1;
		entrants[count].argv = words;
		while (*words && strcmp(*words, ";") != 0)
			words++;
		if (*words)
			*words++ = NULL;
		if (!entrants[count].argv[0])
			errx(2, "command %zu is empty", count + 1);
	}
	return count;
}

int main(int argc, char **argv)
{
	static struct entrant entrants[MAX_COMMANDS];
	size_t rounds = argc > 2 ? strtoul(argv[1], NULL, 10) : 0, count;

	if (rounds == 0) {
		fprintf(stderr,
			"usage: turns ROUNDS COMMAND [\\; COMMAND]...\n");
		return 2;
	}
	count = split(argv + 2, entrants);
	for (size_t i = 0; i < count; i++) {
		for (size_t round = 0; round < MEMORY_ROUNDS; round++)
			weigh_once(&entrants[i], round);
		entrants[i].micros = calloc(rounds + WARM_UP, sizeof(double));
	}
	/* Each round starts one further on, so that none always goes first. */
	for (size_t round = 0; round < rounds + WARM_UP; round++) {
		for (size_t i = 0; i < count; i++) {
			struct entrant *entrant =
				&entrants[(round + i) % count];

			entrant->micros[round] = time_once(entrant);
		}
	}
	for (size_t i = 0; i < count; i++)
		printf("%.1f %.0f %.0f\n",
		       median(entrants[i].micros + WARM_UP, rounds),
		       median(entrants[i].kib, MEMORY_ROUNDS),
		       median(entrants[i].faults, MEMORY_ROUNDS));
	return 0;
}
