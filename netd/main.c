/* netutilsd: options, start-up and signals. */
#include <errno.h>
#include <fcntl.h>
#include <getopt.h>
#include <grp.h>
#include <libgen.h>
#include <limits.h>
#include <pwd.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/number.h"
#include "load/config.h"
#include "netd/routing/routing.h"
#include "netd/server/feature.h"
#include "netd/server/log.h"
#include "netd/server/loop.h"
#include "netd/server/server.h"
#include "netd/server/trust.h"
#include "netd/traffic/traffic.h"

#define EXIT_USAGE 2
#define MAX_OPTIONS 32
#define MAX_ID (UINT32_MAX - 1)
#define STATE_SUFFIX ".state"

static const char *socket_path = config_netd_socket;
static const char *state_path;
static gid_t socket_group = (gid_t)-1;
static bool reset_wanted;

static bool set_socket(const char *path)
{
	socket_path = path;
	return true;
}

static bool set_state(const char *path)
{
	state_path = path;
	return true;
}

static bool set_group(const char *name)
{
	uint64_t id;

	if (!number_parse(name, strlen(name), 10, MAX_ID, &id)) {
		const struct group *group = getgrnam(name);

		if (!group) {
			log_line("--group %s: no such group", name);
			return false;
		}
		id = group->gr_gid;
	}
	socket_group = (gid_t)id;
	return true;
}

gid_t control_group(void)
{
	return socket_group;
}

static bool add_platform_uid(const char *name)
{
	uint64_t id;

	if (!number_parse(name, strlen(name), 10, MAX_ID, &id)) {
		const struct passwd *user = getpwnam(name);

		if (!user) {
			log_line("--platform-uid %s: no such user", name);
			return false;
		}
		id = user->pw_uid;
	}
	if (trust_add_platform_uid((uid_t)id))
		return true;
	log_line("--platform-uid: at most %d", TRUST_MAX_PLATFORM_UIDS);
	return false;
}

static bool set_reset(const char *argument)
{
	(void)argument;
	reset_wanted = true;
	return true;
}

static void print_usage(FILE *to)
{
	fputs("usage: netutilsd [OPTION]...\n", to);
	for (size_t i = 0; modules[i]; i++) {
		for (const struct module_option *option = modules[i]->options;
		     option && option->name; option++)
			fprintf(to, "  --%s %-*s %s\n", option->name,
				18 - (int)strlen(option->name),
				option->argument ? option->argument : "",
				option->help);
	}
}

static bool show_help(const char *argument)
{
	(void)argument;
	print_usage(stdout);
	exit(EXIT_SUCCESS);
}

static bool show_version(const char *argument)
{
	(void)argument;
	puts("netutilsd " VERSION);
	exit(EXIT_SUCCESS);
}

static const struct module_option main_options[] = {
	{ "help", NULL, "show this text", show_help },
	{ "version", NULL, "show the version", show_version },
	{ "socket", "PATH", "the control socket", set_socket },
	{ "state", "DIR", "the state's folder (default: PATH" STATE_SUFFIX ")",
	  set_state },
	{ "group", "GROUP", "who may connect to the control socket, with root",
	  set_group },
	{ "platform-uid", "USER", "may send anything, as root may; repeatable",
	  add_platform_uid },
	{ "reset", NULL, "remove every network, rule and route made, and exit",
	  set_reset },
	{ 0 }
};

static const struct module main_module = { .options = main_options };

const struct module *const modules[] = {
	&main_module,
	/* First: while its pins are missing, the mangle table cannot change. */
	&traffic_module,
	&routing_module,
	NULL,
};

static bool parse_options(int argc, char **argv)
{
	const struct module_option *known[MAX_OPTIONS];
	struct option table[MAX_OPTIONS + 1] = { 0 };
	int count = 0, found;

	for (size_t i = 0; modules[i]; i++) {
		for (const struct module_option *option = modules[i]->options;
		     option && option->name && count < MAX_OPTIONS; option++) {
			/* Distinct values, or getopt takes --s for --socket. */
			table[count] = (struct option){ option->name,
							!!option->argument,
							NULL, count };
			known[count++] = option;
		}
	}
	while ((found = getopt_long(argc, argv, "", table, NULL)) >= 0 &&
	       found < count)
		if (!known[found]->set(optarg))
			return false;
	if (found < 0 && optind == argc)
		return true;
	print_usage(stderr);
	return false;
}

static const char *claim_folder(int fd)
{
	struct stat status;

	if (fd < 0 || fstat(fd, &status))
		return strerror(errno);
	if (status.st_uid != geteuid() || status.st_mode & (S_IWGRP | S_IWOTH))
		return "others can write to it; chown it, and chmod go-w";
	return NULL;
}

/* A file that only we can open: anyone who can read a folder can lock it. */
static const char *lock_folder(int fd)
{
	int lock = openat(fd, "lock", O_RDWR | O_CREAT | O_CLOEXEC, 0600);

	if (lock >= 0 && !flock(lock, LOCK_EX | LOCK_NB))
		return NULL;
	return errno == EWOULDBLOCK ? "another netutilsd is using it"
				    : strerror(errno);
}

static int open_state(void)
{
	char path[PATH_MAX], parent[PATH_MAX];
	const char *fault;
	int fd;

	snprintf(path, sizeof(path), "%s%s",
		 state_path ? state_path : socket_path,
		 state_path ? "" : STATE_SUFFIX);
	mkdir(dirname(memcpy(parent, path, sizeof(path))), 0755);
	fd = !mkdir(path, 0700) || errno == EEXIST
		     ? open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC)
		     : -1;
	fault = claim_folder(fd);
	if (!fault)
		fault = lock_folder(fd);
	if (!fault)
		return fd;
	log_line("%s: cannot keep the state there: %s", path, fault);
	return -1;
}

static void on_signal(struct watch *watch, uint32_t events)
{
	struct signalfd_siginfo signal;

	(void)events;
	if (read(watch->fd, &signal, sizeof(signal)) != sizeof(signal))
		return;
	if (signal.ssi_signo != SIGHUP) {
		loop_stop();
		return;
	}
	for (size_t i = 0; modules[i]; i++)
		if (modules[i]->repair)
			modules[i]->repair();
}

static int watch_signals(void)
{
	static struct watch watch = { .ready = on_signal };
	sigset_t signals;

	/* A closed log or a full disk is an error to handle, not an end. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	sigemptyset(&signals);
	sigaddset(&signals, SIGHUP);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_SETMASK, &signals, NULL);
	watch.fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
	return watch.fd < 0 ? -errno : loop_watch(&watch, EPOLLIN);
}

static void on_link(const struct link *link, enum link_event event)
{
	for (size_t i = 0; modules[i]; i++)
		if (modules[i]->link_changed)
			modules[i]->link_changed(link, event);
}

static bool succeeded(const char *what, int error)
{
	if (error)
		log_line("cannot %s: %s", what, strerror(-error));
	return !error;
}

static bool run(int state_fd)
{
	size_t started = 0;
	bool fine;

	while (modules[started] &&
	       (!modules[started]->start || modules[started]->start(state_fd)))
		started++;
	fine = !modules[started] && server_open(socket_path, socket_group);
	if (fine) {
		log_line("listening on %s", socket_path);
		fine = succeeded("wait for events", loop_run());
	}
	server_close();
	while (started--)
		if (modules[started]->stop)
			modules[started]->stop();
	return fine;
}

/* Or a message for standard error could land in the state. */
static bool fill_standard_descriptors(void)
{
	for (int fd = 0; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) != fd)
			return false;
	return true;
}

int main(int argc, char **argv)
{
	int state_fd;

	if (!fill_standard_descriptors())
		return EXIT_FAILURE;
	if (!parse_options(argc, argv))
		return EXIT_USAGE;
	umask(022);
	if (!server_check(socket_path))
		return EXIT_FAILURE;
	state_fd = open_state();
	if (state_fd < 0 || !succeeded("make the event loop", loop_open()) ||
	    !succeeded("watch signals", watch_signals()) ||
	    !succeeded("watch the interfaces", links_open(on_link)))
		return EXIT_FAILURE;
	if (reset_wanted)
		return routing_reset(state_fd) ? EXIT_SUCCESS : EXIT_FAILURE;
	return run(state_fd) ? EXIT_SUCCESS : EXIT_FAILURE;
}
