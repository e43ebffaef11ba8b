/* netutilsd: the process, its signals and its sockets. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "daemon/core/daemon.h"
#include "daemon/server/client.h"
#include "daemon/server/log.h"
#include "daemon/server/server.h"

#define EXIT_USAGE 2

struct process_state {
	struct watch signals; /* first, so that a watch is the whole */
	struct daemon *daemon;
	bool is_stopped;
};

static void on_signal(struct watch *watch, uint32_t events)
{
	struct process_state *state = (struct process_state *)watch;
	struct signalfd_siginfo signal;

	(void)events;
	if (read(watch->fd, &signal, sizeof(signal)) != sizeof(signal))
		return;
	if (signal.ssi_signo == SIGHUP)
		daemon_reload(state->daemon);
	else
		state->is_stopped = true;
}

static int watch_signals(struct watch *watch)
{
	sigset_t signals;

	/* A closed log or a full disk is an error to handle, not an end. */
	signal(SIGPIPE, SIG_IGN);
	signal(SIGXFSZ, SIG_IGN);
	sigemptyset(&signals);
	sigaddset(&signals, SIGHUP);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_SETMASK, &signals, NULL);
	*watch = (struct watch){
		signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC), on_signal
	};
	return watch->fd < 0 ? -errno : loop_watch(watch, EPOLLIN);
}

/* This is sd_notify(3), so that a host without systemd needs none of its libraries. */
static int tell_ready(void)
{
	static const char ready[] = "READY=1";
	struct sockaddr_un to = { .sun_family = AF_UNIX };
	const char *path = getenv("NOTIFY_SOCKET");
	size_t length = path ? strlen(path) : 0;
	int fd, error = 0;

	if (!length || length > sizeof(to.sun_path))
		return length ? -ENAMETOOLONG : 0;
	memcpy(to.sun_path, path, length);
	if (*path == '@')
		*to.sun_path = '\0';
	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0)
		return -errno;
	if (sendto(fd, ready, strlen(ready), 0, (struct sockaddr *)&to,
		   (socklen_t)(offsetof(struct sockaddr_un, sun_path) +
			       length)) < 0)
		error = -errno;
	close(fd);
	return error;
}

static void serve(void *daemon, struct call *call)
{
	dispatch(daemon, call);
}

static bool is_platform(void *daemon, uid_t uid)
{
	return config_is_platform(((struct daemon *)daemon)->config, uid);
}

static bool run(struct process_state *state)
{
	struct daemon *daemon = state->daemon;
	int error = 0;

	while (!error && !daemon->reloads && !state->is_stopped)
		error = loop_turn(true);
	if (*daemon->config_problem && daemon->reloads <= 1) {
		log_line("%s", daemon->config_problem);
		return false;
	}
	clients_serve_by(&(struct service){ serve, is_platform, daemon });
	if (!server_open(daemon->config->socket, daemon->config->group))
		return false;
	log_line("listening on %s", daemon->config->socket);
	log_step("tell the service manager that it is ready", tell_ready());
	while (!error && !state->is_stopped)
		error = loop_turn(true);
	return log_step("wait for events", error);
}

/* If one were closed, a message for standard error could land in the state. */
static bool fill_standard_descriptors(void)
{
	for (int fd = 0; fd <= STDERR_FILENO; fd++)
		if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) != fd)
			return false;
	return true;
}

/* It takes the configuration over. */
static bool start(struct config *config, int argc, char **argv)
{
	struct process_state state = { .is_stopped = false };
	char folder[PATH_MAX];
	bool fine;

	umask(022);
	snprintf(folder, sizeof(folder), "%s.state", config->socket);
	if (!server_check(config->socket) ||
	    !log_step("make the event loop", loop_open()) ||
	    !log_step("watch signals", watch_signals(&state.signals)) ||
	    !kernel_open(config->state ? config->state : folder)) {
		config_free(config);
		return false;
	}
	if (config->wants_reset)
		return daemon_reset(config);
	state.daemon = daemon_start(config, argc, argv);
	if (!state.daemon)
		return false;
	fine = run(&state);
	server_close();
	daemon_stop(state.daemon);
	return fine;
}

int main(int argc, char **argv)
{
	char bytes[PROBLEM_BYTES];
	struct text problem = text_in(bytes, sizeof(bytes));
	struct config *config;

	if (!fill_standard_descriptors())
		return EXIT_FAILURE;
	config = config_load(argc, argv, NULL, &problem);
	if (!config) {
		log_line("%s", bytes);
		return EXIT_USAGE;
	}
	if (config->wants_help)
		config_print_usage(stdout);
	else if (config->wants_version)
		puts("netutilsd " VERSION);
	else if (!config->wants_check)
		return start(config, argc, argv) ? EXIT_SUCCESS : EXIT_FAILURE;
	config_free(config);
	return EXIT_SUCCESS;
}
