/*
 * The guest's hands.
 *
 *   probe label FILE_CONTEXTS PATH...   labels trees, as restorecon does
 *   probe become TYPE COMMAND...        runs COMMAND in a domain
 *   probe try TYPE ACTION ARGUMENT      prints what comes of it in a domain:
 *                                       read|write|run FILE, socket tcp|netlink
 *   probe call [-acln] [-f FILE] TYPE COMMAND...
 *
 * "call" acts as a vendor daemon would with popen(): from the domain TYPE, it
 * runs COMMAND between two pipes of its own, the second for stderr too.
 *   -a  as user 1001, with NET_ADMIN and NET_RAW ambient
 *   -c  as user 1001, with no capability
 *   -f  with FILE, which it opens, as standard input
 *   -l  leaking two sockets, a file and a device
 *   -n  with no_new_privs
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <linux/capability.h>
#include <linux/netlink.h>
#include <selinux/label.h>
#include <selinux/selinux.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#define USER 1001
#define BROKEN 125
#define NOT_RUN 126

static struct selabel_handle *contexts;

static int label_one(const char *path, const struct stat *status, int kind,
		     struct FTW *place)
{
	char *context;

	(void)kind;
	(void)place;
	if (selabel_lookup_raw(contexts, &context, path, (int)status->st_mode))
		return 0;
	if (lsetfilecon_raw(path, context))
		err(BROKEN, "%s: %s", path, context);
	freecon(context);
	return 0;
}

static int label(char **words)
{
	struct selinux_opt option = { SELABEL_OPT_PATH, *words };

	contexts = selabel_open(SELABEL_CTX_FILE, &option, 1);
	if (!contexts)
		err(BROKEN, "%s", *words);
	while (*++words)
		if (nftw(*words, label_one, 16, FTW_PHYS | FTW_MOUNT))
			err(BROKEN, "%s", *words);
	return 0;
}

static void enter(int (*set)(const char *), const char *type)
{
	char context[128];

	snprintf(context, sizeof(context), "system_u:system_r:%s:s0", type);
	if (set(context))
		err(BROKEN, "%s", context);
}

static void drop_root(bool keep_network)
{
	struct __user_cap_header_struct header = { _LINUX_CAPABILITY_VERSION_3,
						   0 };
	__u32 kept = keep_network ? 1 << CAP_NET_ADMIN | 1 << CAP_NET_RAW : 0;
	struct __user_cap_data_struct sets[2] = { { kept, kept, kept } };

	if (prctl(PR_SET_KEEPCAPS, 1) || setgid(USER) || setuid(USER) ||
	    syscall(SYS_capset, &header, sets))
		err(BROKEN, "cannot become user %d", USER);
	if (keep_network &&
	    (prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, CAP_NET_ADMIN, 0, 0) ||
	     prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, CAP_NET_RAW, 0, 0)))
		err(BROKEN, "cannot raise ambient capabilities");
}

static void leak(void)
{
	if (socket(AF_INET, SOCK_DGRAM, 0) < 0 ||
	    socket(AF_NETLINK, SOCK_RAW, NETLINK_ROUTE) < 0 ||
	    open("/run/leaked", O_RDWR) < 0 || open("/dev/leaked", O_RDWR) < 0)
		err(BROKEN, "cannot leak");
}

static void copy(int from, int to)
{
	char bytes[4096];
	ssize_t length;

	while ((length = read(from, bytes, sizeof(bytes))) > 0)
		if (write(to, bytes, (size_t)length) != length)
			break;
}

static int run_piped(char **command, const char *input)
{
	int in[2], out[2], status;
	pid_t child;

	if (pipe2(in, O_CLOEXEC) || pipe2(out, O_CLOEXEC))
		err(BROKEN, "pipe");
	child = fork();
	if (child == 0) {
		if (dup2(input ? open(input, O_RDONLY) : in[0], 0) < 0 ||
		    dup2(out[1], 1) < 0 || dup2(out[1], 2) < 0)
			err(BROKEN, "cannot redirect");
		execv(*command, command);
		err(NOT_RUN, "%s", *command);
	}
	signal(SIGPIPE, SIG_IGN);
	close(in[0]);
	close(out[1]);
	copy(STDIN_FILENO, in[1]);
	close(in[1]);
	copy(out[0], STDOUT_FILENO);
	if (child < 0 || waitpid(child, &status, 0) < 0)
		err(BROKEN, "%s", *command);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static int call(int argc, char **argv)
{
	const char *input = NULL;
	bool leaks = false;
	int option;

	while ((option = getopt(argc, argv, "+acf:ln")) != -1) {
		if (option == 'a' || option == 'c')
			drop_root(option == 'a');
		else if (option == 'f')
			input = optarg;
		else if (option == 'l')
			leaks = true;
		else if (option != 'n' ||
			 prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))
			errx(BROKEN, "bad option");
	}
	if (argc - optind < 2)
		errx(BROKEN, "call needs a type and a command");
	enter(setcon_raw, argv[optind]);
	if (leaks)
		leak();
	return run_piped(argv + optind + 1, input);
}

static int act(const char *action, char *argument)
{
	if (strcmp(action, "run") == 0)
		return execv(argument, (char *[]){ argument, NULL });
	if (strcmp(action, "socket") != 0)
		return open(argument,
			    strcmp(action, "write") ? O_RDONLY : O_WRONLY);
	if (strcmp(argument, "tcp") == 0)
		return socket(AF_INET, SOCK_STREAM, 0);
	return socket(AF_NETLINK, SOCK_RAW, NETLINK_ROUTE);
}

static int try(char **words)
{
	enter(setcon_raw, words[0]);
	return puts(strerror(act(words[1], words[2]) < 0 ? errno : 0)) < 0;
}

int main(int argc, char **argv)
{
	/* The harness's own descriptor would be logged as a leak. */
	closefrom(STDERR_FILENO + 1);
	if (argc < 4)
		errx(BROKEN, "too few arguments");
	if (strcmp(argv[1], "label") == 0)
		return label(argv + 2);
	if (strcmp(argv[1], "call") == 0)
		return call(argc - 1, argv + 1);
	if (strcmp(argv[1], "try") == 0 && argc == 5)
		return try(argv + 2);
	if (strcmp(argv[1], "become") != 0)
		errx(BROKEN, "%s: no such command", argv[1]);
	enter(setexeccon_raw, argv[2]);
	execv(argv[3], argv + 3);
	err(NOT_RUN, "%s", argv[3]);
}
