/*
 * netutilsctl run: a command whose sockets are marked by the kernel or, where that
 * cannot, by daemon/client/preload/preload.c.
 */
#include <elf.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <link.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "daemon/client/ctl/ctl.h"
#include "daemon/client/preload/preload.h"

/* As in env(1) and the shell. */
#define CANNOT_RUN 126
#define NOT_FOUND 127

/* The kernel's limits for a #! line, and for scripts that interpret scripts. */
#define SCRIPT_HEAD_BYTES 256
#define SCRIPT_DEPTH 5

/* Now, so that a refusal has its reason and the command does not start. */
static enum ctl_status try_network(struct netutils *daemon, const char *network)
{
	const char *words[] = { "socket", "select", network };
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	int code = netutils_request(daemon, words, 3, fd, NULL, NULL);

	if (code != 200 && errno == ENONET)
		warnx("there is no network %s; see netutilsctl status",
		      network);
	else if (code != 200)
		warn("cannot use network %s", network);
	close(fd);
	if (code < 0)
		return CTL_NO_DAEMON;
	return code == 200 ? CTL_OK : CTL_FAILED;
}

static enum ctl_status select_network(const char *network, bool *in_kernel)
{
	const char *words[] = { "process", "select", network };
	struct netutils *daemon = ctl_open(NETUTILS_APPS);
	enum ctl_status status;

	if (!daemon)
		return CTL_NO_DAEMON;
	status = try_network(daemon, network);
	*in_kernel = status == CTL_OK &&
		     netutils_request(daemon, words, 3, -1, NULL, NULL) == 200;
	netutils_close(daemon);
	return status;
}

/* Beside the program first, so that a build runs without being installed. */
static bool find_preload(char *path)
{
	char self[PATH_MAX], beside[PATH_MAX + sizeof("/../lib/" PRELOAD_NAME)];

	*beside = '\0';
	if (realpath("/proc/self/exe", self))
		snprintf(beside, sizeof(beside), "%s/../lib/" PRELOAD_NAME,
			 dirname(self));
	if ((!realpath(beside, path) &&
	     !realpath(CONFIG_LIBDIR "/netutils/" PRELOAD_NAME, path)) ||
	    access(path, R_OK)) {
		warn("cannot read " PRELOAD_NAME " in ../lib or " CONFIG_LIBDIR
		     "/netutils");
		return false;
	}
	if (!strpbrk(path, " :"))
		return true;
	warnx("%s: LD_PRELOAD cannot hold a path with a space or colon", path);
	return false;
}

static bool find_program(const char *name, char *path)
{
	const char *folders = getenv("PATH");
	struct stat status;

	if (strchr(name, '/'))
		return snprintf(path, PATH_MAX, "%s", name) < PATH_MAX;
	for (folders = folders ? folders : "/bin:/usr/bin";; folders++) {
		int length = (int)strcspn(folders, ":");

		if (snprintf(path, PATH_MAX, "%.*s/%s", length ? length : 1,
			     length ? folders : ".", name) < PATH_MAX &&
		    !access(path, X_OK) && !stat(path, &status) &&
		    S_ISREG(status.st_mode))
			return true;
		folders += length;
		if (!*folders)
			return false;
	}
}

static const char *check_linking(int fd)
{
	ElfW(Ehdr) file;
	ElfW(Phdr) segment;

	if (pread(fd, &file, sizeof(file), 0) != sizeof(file) ||
	    memcmp(file.e_ident, ELFMAG, SELFMAG) != 0)
		return NULL;
	if (file.e_ident[EI_CLASS] !=
	    (sizeof(void *) == 8 ? ELFCLASS64 : ELFCLASS32))
		return "has another word size";
	for (size_t i = 0; i < file.e_phnum; i++)
		if (pread(fd, &segment, sizeof(segment),
			  (off_t)(file.e_phoff + i * sizeof(segment))) ==
			    sizeof(segment) &&
		    segment.p_type == PT_INTERP)
			return NULL;
	return "is linked statically";
}

/* Replaces the path of a script by that of its interpreter. */
static bool follow_script(char *path)
{
	char head[SCRIPT_HEAD_BYTES + 1] = "";
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	bool script = fd >= 0 && pread(fd, head, SCRIPT_HEAD_BYTES, 0) > 2 &&
		      !strncmp(head, "#!", 2);
	const char *name = head + 2 + strspn(head + 2, " \t");

	if (fd >= 0)
		close(fd);
	if (script)
		snprintf(path, PATH_MAX, "%.*s", (int)strcspn(name, " \t\n"),
			 name);
	return script;
}

/* The loader would skip the library in silence, and any network would do. */
static const char *why_not_preloaded(const char *path)
{
	const char *reason;
	struct stat status;
	int fd;

	if (stat(path, &status) || !S_ISREG(status.st_mode))
		return NULL;
	if ((status.st_mode & S_ISUID && status.st_uid != getuid()) ||
	    (status.st_mode & S_ISGID && status.st_gid != getgid()) ||
	    (getuid() && getxattr(path, "security.capability", NULL, 0) > 0))
		return "gains privileges";
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return NULL;
	reason = check_linking(fd);
	close(fd);
	return reason;
}

static bool check_program(const char *program)
{
	char path[PATH_MAX];
	const char *reason;

	snprintf(path, sizeof(path), "%s", program);
	for (int depth = 0; depth < SCRIPT_DEPTH && follow_script(path);
	     depth++)
		continue;
	reason = why_not_preloaded(path);
	if (reason)
		warnx("%s %s, so its sockets cannot be marked for it; "
		      "that takes a daemon with BPF and cgroup2, or a program that calls libnetutils",
		      path, reason);
	return !reason;
}

/*
 * In full, as the command may change its folder. Not by realpath(): a container
 * may have been given only the socket beside it.
 */
static bool export_socket_path(void)
{
	const char *path = ctl_socket_path();
	char folder[PATH_MAX], full[2 * PATH_MAX];

	if (*path != '/') {
		if (!getcwd(folder, sizeof(folder)))
			return false;
		snprintf(full, sizeof(full), "%s/%s", folder, path);
		path = full;
	}
	return !setenv("NETUTILS_SOCKET", path, 1);
}

static bool export_network(const char *network)
{
	if (!network)
		return !unsetenv(PRELOAD_NETWORK);
	return !setenv(PRELOAD_NETWORK, network, 1);
}

static bool set_environment(const char *preload, const char *network)
{
	const char *others = getenv("LD_PRELOAD");
	char *list;
	bool done;

	if (asprintf(&list, "%s%s%s", others ? others : "", others ? ":" : "",
		     preload) < 0)
		return false;
	done = !setenv("LD_PRELOAD", list, 1) && export_socket_path() &&
	       export_network(network);
	free(list);
	return done;
}

static int execute(char **command, const char *network, bool in_kernel)
{
	char preload[PATH_MAX], program[PATH_MAX];

	if (!find_program(command[0], program)) {
		warnx("%s: command not found", command[0]);
		return NOT_FOUND;
	}
	if (!in_kernel && (!check_program(program) || !find_preload(preload)))
		return CANNOT_RUN;
	/* A preload from further up must not choose another network. */
	if (in_kernel ? export_socket_path() && export_network(network)
		      : set_environment(preload, network))
		execvp(program, command);
	if (errno != ENOENT) {
		warn("%s", program);
		return CANNOT_RUN;
	}
	warnx("%s: command not found", program);
	return NOT_FOUND;
}

int ctl_run(int argc, char **argv)
{
	static const char joined[] = "--network=";
	const char *network = NULL;
	enum ctl_status status;
	bool in_kernel = false;
	int next = 1;

	if (argc > 2 && !strcmp(argv[1], "--network")) {
		network = argv[2];
		next = 3;
	} else if (argc > 1 && !strncmp(argv[1], joined, strlen(joined))) {
		network = argv[1] + strlen(joined);
		next = 2;
	}
	if (next < argc && !strcmp(argv[next], "--"))
		next++;
	else if (next < argc && argv[next][0] == '-')
		return ctl_usage();
	if (next == argc)
		return ctl_usage();
	status = select_network(network ? network : "0", &in_kernel);
	if (status != CTL_OK)
		return (int)status;
	return execute(argv + next, network, in_kernel);
}
