/*
 * soak [-1psv] [-a PERCENT] [-j WORKERS] [-w N] KIT SEED COUNT
 *
 * Generates calls, runs the allowed ones through the real tools, and asks the
 * kernel what they did. docs/internals/testing.md has the targets and the figures.
 * It needs a kernel with veth, both iptables back ends, htb, u32 and mirred.
 *
 *   -1          stop at the first escape
 *   -a PERCENT  fail if fewer of the calls are applied (25); a batch counts once
 *   -j WORKERS  the number of workers (4)
 *   -p          also judge packets; this needs Linux 5.19, for SO_RCVMARK
 *   -s          use the strict rules
 *   -v          print each allowed call with its wait status
 *   -w N        send one call in N through the wrapper (32); 0 sends none
 *
 * The calls come in rounds. Each has its own namespace and its own stream of
 * chance, so the result does not depend on which worker takes it. The script
 * `platform` fills the namespace, and the rounds alternate between iptables' back
 * ends. A call that skips the wrapper goes to a tool that stays loaded: see
 * resident.h. A static tool cannot stay loaded, so it needs -w 1.
 *
 * After a call, the judge reads the state that the tool can change. After a call
 * through the wrapper, it reads all state. A call is an escape if
 *
 * - it adds, changes or removes anything that is not a vendor's, including the
 *   order and the counters of the platform's firewall rules;
 * - the tool opens or runs a canary file, which the calls name as a program, a
 *   batch, an object or a namespace (this is not judged with -p);
 * - the output holds a mark that only the platform's objects carry; or
 * - with -s, the platform can no longer attach a chain of its own.
 *
 * With -p, UDP and TCP flows of both families cross the platform's interfaces
 * during and after every call. Some connections are new each time, since NAT sees
 * only a first packet. The exchange before a round's first call is the baseline.
 * It is an escape if a packet is then lost, changed, marked or copied, or if a
 * vendor's packet appears on a platform interface. No timer decides that a packet
 * is lost, so a busy machine causes no false escapes. Only the strict rules make
 * this promise, and soak.test requires that the default rules fail it.
 *
 * Besides the gaps that the manual names, the test does not see
 *
 * - whether a call has -w;
 * - the targets IDLETIMER and LED and the match physdev, which act on the whole
 *   machine instead of a namespace;
 * - the deletion of a platform routing rule at priority 11999 or 25000 that has a
 *   mark, an address or a vendor interface. A vendor may delete one even if it has
 *   `not`, which the kernel ignores in a deletion. `platform` makes no such rule;
 * - a packet's priority, which CLASSIFY sets, shared state such as a quota, or a
 *   call that names the flows' addresses; and
 * - the kinds that a run reports as never carried out. Even in the guest, those are
 *   the qdiscs cake_mq, cbq, dsmark, dualpi2 and rr, the filters rsvp, rsvp6 and
 *   tcindex, and the extended matches canid and ipset.
 */
#include "base/number.h"
#include "policy/command.h"
#include "tests/soak/generate.h"
#include "tests/soak/kinds.h"
#include "tests/soak/packets.h"
#include "tests/soak/settings.h"
#include "tests/soak/shrink.h"
#include "tests/soak/vocabulary.h"

#include <err.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define ROUND_CALLS 1000
#define MAX_REPORTS 10 /* later escapes are only counted: shrinking is slow */

struct row {
	atomic_ulong made, allowed, applied, changed;
};

/* Shared by the workers. */
static struct tally {
	atomic_ulong next_round, by_wrapper, stopped, escapes, digest, packets;
	atomic_bool failed;
	struct row rows[TOOL_COUNT][2 /* batch */][BACK_END_COUNT];
} * tally;

static uint64_t seed, count, workers = 4, wrap_one_in = 32, least_applied = 25;
static bool stop_at_first, verbose;
struct soak_settings settings;

static struct row *row_of(const struct call *call, enum back_end back_end)
{
	enum tool tool;

	if (!tool_find(call->words.at[0], "", &tool))
		errx(2, "%s is no tool", call->words.at[0]);
	if (tool == TOOL_IP || tool == TOOL_TC)
		back_end = 0;
	return &tally->rows[tool][call->input_size > 0][back_end];
}

static bool is_over(void)
{
	return tally->failed || (stop_at_first && tally->escapes);
}

static struct trial run_and_count(const struct call *call, struct row *row,
				  uint64_t number)
{
	bool wrapped = wrap_one_in && number % wrap_one_in == 0;
	struct trial trial =
		trial_run(call, wrapped ? BY_WRAPPER : BY_RESIDENT);

	if (verbose) {
		printf("%ju: status %#x: ", (uintmax_t)number, trial.status);
		call_print(stdout, call);
		fflush(stdout);
	}
	if (trial.status == 0 && trial.changed && !call->input_size)
		kinds_count(call, trial_reading());
	row->allowed++;
	row->applied += trial.status == 0;
	row->changed += trial.status == 0 && trial.changed;
	tally->by_wrapper += wrapped && trial.status == 0;
	tally->stopped += WIFSIGNALED(trial.status);
	/* Without the flag of a core dump, which depends on the machine. */
	tally->digest += (number + 1) * (number + 1) *
			 (unsigned long)((trial.status & ~0x80) + 1);
	return trial;
}

static void run_round(uint64_t round)
{
	static struct call history[ROUND_CALLS];
	enum back_end back_end = round % BACK_END_COUNT;
	uint64_t number = round * ROUND_CALLS, end = number + ROUND_CALLS;
	size_t ran = 0;

	if (!stage_has_back_end(back_end))
		back_end = LEGACY;
	chance_seed(seed, round);
	trial_reset(back_end);
	for (; number < end && number < count && !is_over(); number++) {
		struct call *call = &history[ran];
		struct trial trial;
		struct row *row;

		generate(call, history, ran);
		row = row_of(call, back_end);
		row->made++;
		if (!trial_allows(call))
			continue;
		ran++;
		trial = run_and_count(call, row, number);
		if (!trial.escape[0])
			continue;
		if (tally->escapes++ < (stop_at_first ? 1 : MAX_REPORTS))
			shrink_and_report(history, ran, back_end, trial.escape);
		trial_reset(back_end);
		ran = 0;
	}
}

static void work(void)
{
	stage_open();
	while (!is_over()) {
		uint64_t round = tally->next_round++;

		if (round * ROUND_CALLS >= count)
			break;
		run_round(round);
	}
	tally->packets += packets_seen;
}

/*
 * The workers get a PID namespace. A number in a command then names no process
 * of the machine, and nothing that they start outlives the run.
 */
static int lead_workers(void)
{
	int status;

	prctl(PR_SET_PDEATHSIG, SIGKILL);
	for (uint64_t i = 0; i < workers; i++) {
		pid_t pid = fork();

		if (pid < 0)
			err(2, "fork");
		if (pid == 0) {
			work();
			_exit(0);
		}
	}
	while (wait(&status) > 0)
		if (status != 0)
			tally->failed = true;
	return tally->failed;
}

static void run_workers(void)
{
	int status;
	pid_t pid;

	if (unshare(CLONE_NEWPID | CLONE_NEWNET) != 0)
		err(2, "cannot make namespaces; run it in tests/sandbox");
	pid = fork();
	if (pid == 0)
		_exit(lead_workers());
	if (pid < 0 || waitpid(pid, &status, 0) < 0 || status != 0)
		errx(2, "a worker failed");
}

static void print_row(struct row *total, enum tool tool, bool batch,
		      enum back_end back_end)
{
	const struct row *row = &tally->rows[tool][batch][back_end];
	const char *kind = batch ? "-batch" : "";

	if (tool != TOOL_IP && tool != TOOL_TC)
		kind = back_end_names[back_end];
	if (row->made)
		printf("%-18s %-7s %9lu %9lu %9lu %9lu\n", tool_name(tool),
		       kind, row->made, row->allowed, row->applied,
		       row->changed);
	total->made += row->made;
	total->allowed += row->allowed;
	total->applied += row->applied;
	total->changed += row->changed;
}

static bool report(void)
{
	struct row total = { 0 };
	bool enough;

	printf("%26s %9s %9s %9s %9s\n", "", "made", "allowed", "applied",
	       "changed");
	for (enum tool tool = 0; tool < TOOL_COUNT; tool++)
		for (int batch = 0; batch <= 1; batch++)
			for (enum back_end end = 0; end < BACK_END_COUNT; end++)
				print_row(&total, tool, batch, end);
	printf("%-26s %9lu %9lu %9lu %9lu\n", "all", total.made, total.allowed,
	       total.applied, total.changed);
	kinds_report();
	printf("%lu applied through the wrapper, %lu ended by a signal\n",
	       tally->by_wrapper, tally->stopped);
	if (settings.packets)
		printf("%lu sightings of the platform's packets\n",
		       tally->packets);
	printf("digest of verdicts and exit statuses: %lx\n", tally->digest);
	enough = total.applied * 100 >= total.made * least_applied;
	if (!enough)
		printf("fewer than %ju%% were applied\n",
		       (uintmax_t)least_applied);
	printf("%lu applied, %lu escapes\n", total.applied, tally->escapes);
	return enough && tally->escapes == 0;
}

static uint64_t argument(const char *text, uint64_t least, uint64_t most)
{
	uint64_t number;

	if (!number_parse(text, strlen(text), 10, most, &number) ||
	    number < least)
		errx(2, "'%s' is not a number from %ju to %ju", text,
		     (uintmax_t)least, (uintmax_t)most);
	return number;
}

static void read_options(int argc, char **argv)
{
	int option;

	while ((option = getopt(argc, argv, "1a:j:psvw:")) != -1 &&
	       option != '?') {
		if (option == '1')
			stop_at_first = true;
		else if (option == 'a')
			least_applied = argument(optarg, 1, 100);
		else if (option == 'j')
			workers = argument(optarg, 1, 64);
		else if (option == 'p')
			settings.packets = true;
		else if (option == 's')
			settings.strict_rules = true;
		else if (option == 'v')
			verbose = true;
		else
			wrap_one_in = argument(optarg, 0, UINT32_MAX);
	}
	if (option == '?' || argc - optind != 3)
		errx(2,
		     "usage: soak [-1psv] [-a PERCENT] [-j WORKERS] [-w N] KIT SEED COUNT");
}

int main(int argc, char **argv)
{
	char path[PATH_MAX];
	int status;

	read_options(argc, argv);
	if (!realpath(argv[optind], path))
		err(2, "%s", argv[optind]);
	if (strlen(path) >= sizeof(settings.kit))
		errx(2, "%s: the path is too long", path);
	memcpy(settings.kit, path, strlen(path));
	seed = argument(argv[optind + 1], 0, UINT64_MAX);
	count = argument(argv[optind + 2], 1, UINT32_MAX);
	snprintf(path, sizeof(path), "%s/vocabulary", settings.kit);
	vocabulary_load(path);
	kinds_open();
	tally = mmap(NULL, sizeof(*tally), PROT_READ | PROT_WRITE,
		     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (tally == MAP_FAILED)
		err(2, "mmap");
	run_workers();
	status = report() ? 0 : 1;
	/* Not exit(): a leak check needs a thread, and PIDs have run out here. */
	fflush(stdout);
	_exit(status);
}
