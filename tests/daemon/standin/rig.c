#include "tests/daemon/standin/rig.h"

#include <ftw.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "daemon/server/client.h"
#include "daemon/server/log.h"
#include "daemon/server/passed_fd.h"
#include "daemon/server/trust.h"
#include "tests/daemon/standin/standin.h"

/* More than this means that the daemon never comes to rest. */
#define MOST_TURNS 1000

struct daemon *rig_daemon;
char rig_log[16384], rig_usage_folder[64];
unsigned long rig_log_lines;

static struct rig_options in_use[2];
static int own_connection = -1;

__attribute__((format(printf, 1, 0))) static void keep_line(const char *format,
							    va_list arguments)
{
	size_t length = strlen(rig_log);

	if (length > sizeof(rig_log) - 2048) {
		length = 4096;
		memmove(rig_log, rig_log + strlen(rig_log) - length, length);
	}
	vsnprintf(rig_log + length, 2000, format, arguments);
	memcpy(rig_log + strlen(rig_log), "\n", 2);
	rig_log_lines++;
}

void log_line(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	keep_line(format, arguments);
	va_end(arguments);
}

void log_limited(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	keep_line(format, arguments);
	va_end(arguments);
}

bool log_step(const char *what, int error)
{
	if (error)
		log_line("cannot %s: %s", what, strerror(-error));
	return !error;
}

/* It lets a peer that is not root send anything that rules could allow. */
bool trust_rules_allow(const struct call *call, struct text *reason)
{
	(void)call;
	(void)reason;
	return true;
}

static void run_until_idle(bool answers_probes)
{
	for (int turn = 0, idle = 0; idle < 1; turn++) {
		bool is_busy = standin_work(answers_probes);

		if (turn == MOST_TURNS || loop_turn(false)) {
			fprintf(stderr, "%sthe daemon never comes to rest\n",
				rig_log);
			abort();
		}
		for (enum lane lane = 0; lane < LANES; lane++)
			is_busy |= standin->jobs[lane] && !standin->hangs[lane];
		idle += !is_busy && !standin->events.count &&
			timers_wait() != 0;
	}
}

void rig_run(void)
{
	/* The second run has the probes that the first one's last turn has started. */
	do
		run_until_idle(true);
	while (standin_work(true));
}

void rig_wait(uint64_t milliseconds)
{
	uint64_t end = standin_now + milliseconds;

	rig_run();
	while (standin_now < end) {
		standin_now =
			timers_wait() < 0
				? end
				: MIN(end,
				      standin_now + (uint64_t)timers_wait());
		rig_run();
	}
}

unsigned long rig_setting(const char *name, unsigned long otherwise)
{
	const char *word = getenv(name);

	return word ? strtoul(word, NULL, 10) : otherwise;
}

void rig_split(struct rig_options *options, const char *words)
{
	char *rest = options->bytes;

	snprintf(options->bytes, sizeof(options->bytes), "netutilsd%s%s",
		 *words ? "|" : "", words);
	for (options->argc = 0; rest && options->argc < RIG_MAX_WORDS - 1;)
		options->argv[options->argc++] = strsep(&rest, "|");
	options->argv[options->argc] = NULL;
}

static void serve(void *context, struct call *call)
{
	(void)context;
	dispatch(rig_daemon, call);
}

static bool is_platform(void *context, uid_t uid)
{
	(void)context;
	return config_is_platform(rig_daemon->config, uid);
}

struct daemon *rig_launch(struct rig_options *options)
{
	static bool is_open;
	char bytes[PROBLEM_BYTES];
	struct text problem = text_in(bytes, sizeof(bytes));
	struct config *config =
		config_load(options->argc, options->argv, NULL, &problem);
	struct daemon *daemon;

	if (!is_open && loop_open())
		abort();
	is_open = true;
	if (!config) {
		log_line("%s", bytes);
		return NULL;
	}
	daemon = daemon_start(config, options->argc, options->argv);
	if (daemon)
		run_until_idle(false);
	if (daemon && *daemon->config_problem) {
		log_line("%s", daemon->config_problem);
		daemon_stop(daemon);
		daemon = NULL;
	}
	if (!daemon)
		standin_end_process();
	return daemon;
}

bool rig_start(const char *words)
{
	rig_split(&in_use[0], words);
	rig_daemon = rig_launch(&in_use[0]);
	if (!rig_daemon)
		return false;
	clients_serve_by(&(struct service){ serve, is_platform, NULL });
	passed_fd_init();
	own_connection = rig_connect();
	rig_run();
	return true;
}

void rig_stop(void)
{
	if (!rig_daemon)
		return;
	memset(standin->hangs, 0, sizeof(standin->hangs));
	clients_close();
	close(own_connection);
	daemon_stop(rig_daemon);
	rig_daemon = NULL;
	standin_end_process();
}

/* The configuration in force points into its options, so the new ones go beside them. */
const char *rig_reload(const char *words)
{
	struct rig_options *old = &in_use[rig_daemon->argv == in_use[1].argv],
			   *new = &in_use[old == in_use];

	rig_split(new, words);
	rig_daemon->argc = new->argc;
	rig_daemon->argv = new->argv;
	daemon_reload(rig_daemon);
	rig_run();
	if (*rig_daemon->config_problem) {
		rig_daemon->argc = old->argc;
		rig_daemon->argv = old->argv;
	}
	return rig_daemon->config_problem;
}

int rig_connect(void)
{
	int ends[2];

	if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends))
		abort();
	client_add(ends[0], &(struct peer){ .control = true });
	return ends[1];
}

void rig_send(int fd, const char *request)
{
	if (dprintf(fd, "0 %s%c", request, '\0') < 0)
		abort();
	rig_run();
}

const char *rig_receive(int fd)
{
	static char bytes[65536], lines[65536];
	struct text text = text_in(lines, sizeof(lines));
	ssize_t size = read(fd, bytes, sizeof(bytes) - 1);

	bytes[MAX(size, 0)] = '\0';
	for (char *line = bytes; line < bytes + size;
	     line += strlen(line) + 1) {
		if (*line == '6' || strlen(line) < strlen("200 0 "))
			continue;
		text_add(&text, text.length ? "\n" : "");
		text_add(&text, (char[]){ line[0], line[1], line[2], '\0' });
		text_add(&text, line + strlen("200 0"));
	}
	return lines;
}

const char *rig_ask(const char *request)
{
	char unread[4096];

	while (read(own_connection, unread, sizeof(unread)) > 0)
		rig_run();
	rig_send(own_connection, request);
	return rig_receive(own_connection);
}

bool rig_shows(const char *row)
{
	char wanted[256];

	snprintf(wanted, sizeof(wanted), "110 %s", row);
	return strstr(rig_ask("status"), wanted);
}

void rig_plug(const char *name, uint8_t number)
{
	standin_add_link(name);
	standin_set_link(name, true, true);
	for (int i = 0; i < 2; i++) {
		standin_set_address(name, i ? AF_INET6 : AF_INET, number, true);
		standin_set_router(name, i ? AF_INET6 : AF_INET, number, true);
	}
}

/* It is in memory, since a month has thousands of saves. */
const char *rig_with_usage(const char *words)
{
	static char all[1024];

	if (!*rig_usage_folder) {
		snprintf(rig_usage_folder, sizeof(rig_usage_folder),
			 "/dev/shm/netutils-XXXXXX");
		if (!mkdtemp(rig_usage_folder))
			abort();
	}
	snprintf(all, sizeof(all), "--cgroup=/c|--usage=%s/usage%s%s",
		 rig_usage_folder, *words ? "|" : "", words);
	return all;
}

static int remove_entry(const char *path, const struct stat *status, int type,
			struct FTW *place)
{
	(void)status;
	(void)type;
	(void)place;
	return remove(path);
}

int rig_boot(void **state)
{
	static struct standin machine;

	(void)state;
	*rig_log = '\0';
	standin_boot(&machine, FILTER_NFTABLES_WITH_LOCKS);
	return 0;
}

int rig_shut_down(void **state)
{
	(void)state;
	rig_stop();
	standin_free(standin);
	if (*rig_usage_folder)
		nftw(rig_usage_folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
	*rig_usage_folder = '\0';
	return 0;
}
