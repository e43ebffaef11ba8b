/* netutilsd: options, start-up and signals. */
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/number.h"
#include "daemon/announce/announce.h"
#include "daemon/kernel/bpf/site.h"
#include "daemon/kernel/events.h"
#include "daemon/marking/marking.h"
#include "daemon/model/folder.h"
#include "daemon/model/journal.h"
#include "daemon/model/observe.h"
#include "daemon/model/state.h"
#include "daemon/resolver/resolver.h"
#include "daemon/routing/routing.h"
#include "daemon/server/config.h"
#include "daemon/server/dispatch.h"
#include "daemon/server/log.h"
#include "daemon/server/loop.h"
#include "daemon/server/options.h"
#include "daemon/server/server.h"
#include "daemon/server/trust.h"
#include "daemon/sharing/sharing.h"
#include "daemon/traffic/traffic.h"
#include "daemon/traffic/usage/usage.h"
#include "daemon/translation/translation.h"
#include "daemon/uplinks/uplinks.h"
#include "load/config.h"

#define EXIT_USAGE 2
#define MAX_ID (UINT32_MAX - 1)
#define STATE_SUFFIX ".state"

static const struct feature main_feature;

/* In the order of their start. */
static const struct feature *const features[] = {
	&main_feature,
	&observe_feature,
	&announce_feature,
	&bpf_feature,
	/* While its pins are missing, routing cannot change the mangle table. */
	&traffic_feature,
	&usage_feature,
	&sharing_feature,
	&translation_feature,
	&routing_feature,
	/* A socket gets a mark only once the rules for it are there. */
	&marking_feature,
	&uplinks_feature,
	&resolver_feature,
	NULL,
};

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

static bool read_config(const char *path)
{
	return config_read(features, path);
}

static bool read_config_if_there(const char *path)
{
	return (access(path, F_OK) && errno == ENOENT) || read_config(path);
}

static bool show_help(const char *argument)
{
	(void)argument;
	options_print_usage(features, stdout);
	exit(EXIT_SUCCESS);
}

static bool show_version(const char *argument)
{
	(void)argument;
	puts("netutilsd " VERSION);
	exit(EXIT_SUCCESS);
}

static const struct feature_option main_options[] = {
	{ "help", NULL, "show this text", show_help },
	{ "version", NULL, "show the version", show_version },
	{ "config", "PATH", "read options from this file, as KEY = VALUE",
	  read_config },
	{ "optional-config", "PATH", "the same, if the file exists",
	  read_config_if_there },
	{ "socket", "PATH", "the control socket", set_socket },
	{ "state", "DIR", "the state's folder (default: PATH" STATE_SUFFIX ")",
	  set_state },
	{ "group", "GROUP", "who may connect to the control socket, with root",
	  set_group },
	{ "platform-uid", "USER", "may send anything, as root may; repeatable",
	  add_platform_uid },
	{ "reset", NULL,
	  "undo all routing, put the host's settings back, and exit",
	  set_reset },
	{ 0 }
};

static const struct feature main_feature = {
	.options = main_options,
	.handlers = { protocol_handlers },
};

static int open_state_folder(void)
{
	char path[PATH_MAX];

	if (state_path)
		return state_folder_open(state_path);
	snprintf(path, sizeof(path), "%s" STATE_SUFFIX, socket_path);
	return state_folder_open(path);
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
	for (size_t i = 0; features[i]; i++)
		if (features[i]->repair)
			features[i]->repair();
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

static bool start(const struct feature *feature)
{
	return !feature->start || feature->start(socket_group);
}

static bool run(void)
{
	size_t started = 0;
	bool fine;

	while (features[started] && start(features[started]))
		started++;
	fine = !features[started] && server_open(socket_path, socket_group);
	if (fine) {
		log_line("listening on %s", socket_path);
		fine = log_step("wait for events", loop_run());
	}
	server_close();
	journal_catch_up();
	while (started--)
		if (features[started]->stop)
			features[started]->stop();
	return fine;
}

/* The notes stay until a feature has acted on them. */
static int reset(void)
{
	int error = 0;

	for (size_t i = facts_count(state_all()); i-- > 0;)
		if (!fact_is_note(&state_all().begin[i]))
			state_remove(&state_all().begin[i]);
	for (size_t i = 0; !error && features[i]; i++)
		if (features[i]->reset)
			error = features[i]->reset();
	return error ? error : journal_rewrite();
}

/* If one were closed, a message for standard error could land in the state. */
static bool fill_standard_descriptors(void)
{
	for (int fd = 0; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) != fd)
			return false;
	return true;
}

static bool set_up(void)
{
	int folder;

	umask(022);
	if (!dispatch_open(features) || !server_check(socket_path))
		return false;
	folder = open_state_folder();
	return folder >= 0 && log_step("make the event loop", loop_open()) &&
	       log_step("watch signals", watch_signals()) &&
	       log_step("watch the interfaces", events_open()) &&
	       journal_open(folder);
}

int main(int argc, char **argv)
{
	if (!fill_standard_descriptors())
		return EXIT_FAILURE;
	if (!options_parse(features, argc, argv))
		return EXIT_USAGE;
	if (!set_up())
		return EXIT_FAILURE;
	if (reset_wanted)
		return log_step("reset", reset()) ? EXIT_SUCCESS : EXIT_FAILURE;
	return run() ? EXIT_SUCCESS : EXIT_FAILURE;
}
