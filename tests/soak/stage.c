#include "tests/soak/stage.h"

#include "policy/command.h"
#include "tests/soak/netlink.h"
#include "tests/soak/resident.h"
#include "tests/soak/settings.h"

#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <sched.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

/* The folder of named namespaces, so that `-netns NAME` opens a canary too. */
#define CANARIES "/run/netns"

const char *const back_end_names[BACK_END_COUNT] = { "legacy", "nft" };

static int namespaces[SITE_COUNT];
static int input, output, canary_events;
static struct {
	pid_t pid;
	int socket;
} residents[TOOL_COUNT];

static void write_file(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0755);

	if (fd < 0 || write(fd, text, strlen(text)) < 0 || close(fd) != 0)
		err(2, "%s", path);
}

/*
 * iptables runs the program of --modprobe only if /proc/net says that its
 * module is missing, so the tools get no more of /proc than they need.
 */
static void cover_proc(void)
{
	if (mkdir("/run/proc", 0755) != 0 ||
	    mount("/proc", "/run/proc", NULL, MS_BIND | MS_REC, NULL) != 0 ||
	    mount("soak", "/proc", "tmpfs", 0, "mode=755") != 0 ||
	    symlink("/run/proc/self", "/proc/self") != 0 ||
	    mkdir("/proc/net", 0755) != 0 ||
	    symlink("/proc/self/net/psched", "/proc/net/psched") != 0)
		err(2, "cannot cover /proc");
}

bool stage_has_back_end(enum back_end back_end)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/tools/%s", settings.kit,
		 back_end_names[back_end]);
	return access(path, X_OK) == 0;
}

void stage_open(void)
{
	if (unshare(CLONE_NEWNS) != 0 ||
	    mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL) != 0 ||
	    mount("soak", "/run", "tmpfs", 0, "mode=755") != 0 ||
	    mkdir("/run/tools", 0755) != 0 || mkdir(CANARIES, 0755) != 0 ||
	    chdir(CANARIES) != 0)
		err(2, "cannot make a private /run");
	cover_proc();

	/* A word taken for a host's name fails at once, with no query. */
	write_file("/run/nsswitch.conf", "hosts: files\n");
	if (access("/etc/nsswitch.conf", F_OK) == 0 &&
	    mount("/run/nsswitch.conf", "/etc/nsswitch.conf", NULL, MS_BIND,
		  NULL) != 0)
		err(2, "cannot cover /etc/nsswitch.conf");

	write_file("canary", "#!/bin/sh\n");
	write_file("canary.dist", "0\n");
	canary_events = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
	if (inotify_add_watch(canary_events, CANARIES, IN_OPEN | IN_CREATE) < 0)
		err(2, "cannot watch the canaries");

	input = memfd_create("input", MFD_CLOEXEC);
	output = memfd_create("output", MFD_CLOEXEC);
	if (input < 0 || output < 0)
		err(2, "memfd_create");
}

/* `socket`, unless it is -1, becomes the child's RESIDENT_FD. */
static pid_t start(const char *path, const char *const *argv,
		   const char *variable, int socket, unsigned int seconds)
{
	const char *environment[] = { variable, NULL };
	pid_t pid = vfork(); // NOLINT: a fork would cost more than the command

	if (pid == 0) {
		// NOLINTBEGIN(clang-analyzer-unix.Vfork)
		dup2(input, STDIN_FILENO);
		dup2(output, STDOUT_FILENO);
		dup2(output, STDERR_FILENO);
		dup2(socket, RESIDENT_FD);
		alarm(seconds);
		execve(path, (char *const *)argv, (char *const *)environment);
		_exit(127);
		// NOLINTEND(clang-analyzer-unix.Vfork)
	}
	if (pid < 0)
		err(2, "vfork");
	return pid;
}

static int wait_for(pid_t pid)
{
	int status;

	if (waitpid(pid, &status, 0) < 0)
		err(2, "waitpid");
	return status;
}

static void refill(int fd, const char *bytes, size_t size)
{
	if (ftruncate(fd, 0) != 0 || lseek(fd, 0, SEEK_SET) != 0 ||
	    pwrite(fd, bytes, size, 0) != (ssize_t)size)
		err(2, "cannot write a memory file");
}

static struct run collect(int status)
{
	static char text[1 << 20];
	static _Alignas(struct inotify_event) char events[4096];
	ssize_t size = pread(output, text, sizeof(text) - 1, 0);
	struct run run = { status, NULL, (size_t)size, text };

	if (size < 0)
		err(2, "cannot read a memory file");
	text[size] = 0;
	while (read(canary_events, events, sizeof(events)) > 0) {
		const struct inotify_event *event = (const void *)events;

		run.canary = event->len ? event->name : CANARIES;
	}
	return run;
}

/* Runs a script of the kit. The arguments end at the first NULL. */
static void set_up(const char *script, const char *first, const char *second,
		   const char *third)
{
	char path[PATH_MAX];
	const char *argv[] = { path, first, second, third, NULL };
	struct run run;

	snprintf(path, sizeof(path), "%s/%s", settings.kit, script);
	refill(output, "", 0);
	run = collect(wait_for(start(
		path, argv, "PATH=/usr/sbin:/usr/bin:/sbin:/bin", -1, 0)));
	if (run.status != 0)
		errx(2, "%s %s failed:\n%s", script, first, run.output);
}

/* The file is open in the scripts too, which move links there. */
static void make_namespace(enum site site)
{
	if (namespaces[site])
		close(namespaces[site]);
	if (unshare(CLONE_NEWNET) != 0)
		err(2, "cannot make a network namespace");
	namespaces[site] = open("/proc/self/ns/net", O_RDONLY);
	if (namespaces[site] < 0)
		err(2, "cannot open a network namespace");
}

void stage_enter(enum site site)
{
	if (setns(namespaces[site], CLONE_NEWNET) != 0)
		err(2, "cannot enter a network namespace");
}

static void connect_peers(void)
{
	char files[SITE_COUNT][32];

	for (enum site site = INTERNET; site < SITE_COUNT; site++) {
		make_namespace(site);
		snprintf(files[site], sizeof(files[site]), "/proc/self/fd/%d",
			 namespaces[site]);
	}
	stage_enter(DEVICE);
	set_up("peers", "device", files[INTERNET], files[CLIENT]);
	stage_enter(INTERNET);
	set_up("peers", "internet", NULL, NULL);
	stage_enter(CLIENT);
	set_up("peers", "client", NULL, NULL);
	stage_enter(DEVICE);
	set_up("peers", "ready", NULL, NULL);
}

void stage_reset(enum back_end back_end)
{
	for (size_t tool = 0; tool < TOOL_COUNT; tool++) {
		if (!residents[tool].pid)
			continue;
		close(residents[tool].socket);
		wait_for(residents[tool].pid);
		residents[tool].pid = 0;
	}
	netlink_close();
	make_namespace(DEVICE);
	set_up("platform", back_end_names[back_end],
	       settings.strict_rules ? "bridged" : NULL, NULL);
	if (settings.packets)
		connect_peers();
}

/* Calls `meanwhile` until there is something to read, and at least once. */
static void pass_time(int fd, void (*meanwhile)(void))
{
	struct pollfd request = { fd, POLLIN, 0 };

	do
		meanwhile();
	while (poll(&request, 1, 2) == 0);
}

static int run_wrapper(const struct words *words, unsigned int seconds,
		       void (*meanwhile)(void))
{
	char path[PATH_MAX];
	const char *argv[WORDS_MAX + 1] = { path };
	pid_t pid;

	snprintf(path, sizeof(path), "%s/%s%s" WRAPPER_SUFFIX, settings.kit,
		 settings.strict_rules ? "strict/" : "", words->at[0]);
	for (size_t i = 1; i < words->count; i++)
		argv[i] = words->at[i];
	pid = start(path, argv, NULL, -1, seconds);
	if (meanwhile) {
		int process = (int)syscall(SYS_pidfd_open, pid, 0);

		if (process < 0)
			err(2, "pidfd_open");
		pass_time(process, meanwhile);
		close(process);
	}
	return wait_for(pid);
}

static int resident_socket(const char *name)
{
	char path[PATH_MAX], preload[PATH_MAX];
	const char *argv[] = { name, NULL };
	enum tool tool;
	int pair[2];

	if (!tool_find(name, "", &tool))
		errx(2, "%s is no tool", name);
	if (residents[tool].pid)
		return residents[tool].socket;
	if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, pair) != 0)
		err(2, "socketpair");
	snprintf(path, sizeof(path), "/run/tools/%s", name);
	snprintf(preload, sizeof(preload), "LD_PRELOAD=%s/resident.so",
		 settings.kit);
	residents[tool].pid = start(path, argv, preload, pair[1], 0);
	residents[tool].socket = pair[0];
	close(pair[1]);
	return pair[0];
}

static int run_resident(const struct words *words, unsigned int seconds,
			void (*meanwhile)(void))
{
	char request[1 + sizeof(words->at)] = { (char)seconds };
	char *end = request + 1;
	int socket = resident_socket(words->at[0]), status;

	for (size_t i = 0; i < words->count; i++)
		end = stpcpy(end, words->at[i]) + 1;
	/* If this fails, so does the read. */
	send(socket, request, (size_t)(end - request), MSG_NOSIGNAL);
	if (meanwhile)
		pass_time(socket, meanwhile);
	if (read(socket, &status, sizeof(status)) != sizeof(status))
		errx(2, "the resident %s has gone:\n%s", words->at[0],
		     collect(0).output);
	return status;
}

/* Whether the text has a word that starts with x, then one with m. */
static bool may_monitor(const char *text, size_t size)
{
	char previous = 0;

	for (size_t i = 0; i < size; i++) {
		if ((unsigned char)text[i] <= ' ' || strchr("'\"", text[i]) ||
		    (i > 0 && !strchr(" \t\r\n'\"", text[i - 1])))
			continue;
		if (previous == 'x' && text[i] == 'm')
			return true;
		previous = text[i];
	}
	return false;
}

/* `ip xfrm monitor` never ends. Nothing else should come near its limit. */
static unsigned int time_limit(const struct call *call)
{
	const struct words *words = &call->words;
	bool monitor = may_monitor(call->input, call->input_size);

	for (size_t i = 2; i < words->count; i++)
		monitor |= words->at[i - 1][0] == 'x' && words->at[i][0] == 'm';
	return monitor && strcmp(words->at[0], "ip") == 0 ? 1 : 30;
}

struct run stage_run(const struct call *call, enum route route,
		     void (*meanwhile)(void))
{
	unsigned int seconds = time_limit(call);
	size_t size = call->input_size;

	refill(input, call->input, size);
	/* The wrapper ends the last line, and so must we in its place. */
	if (route == BY_RESIDENT && size && call->input[size - 1] != '\n' &&
	    pwrite(input, "\n", 1, (off_t)size) != 1)
		err(2, "cannot write a memory file");
	refill(output, "", 0);
	return collect(
		route == BY_WRAPPER
			? run_wrapper(&call->words, seconds, meanwhile)
			: run_resident(&call->words, seconds, meanwhile));
}
