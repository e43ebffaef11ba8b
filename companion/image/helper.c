/*
 * fsck.erofs 1.5 follows the links that it has made, and takes ../x for a name.
 * Landlock keeps it in its folder.
 */
#include "companion/image/helper.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <poll.h>
#include <seccomp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <linux/landlock.h>

#include "companion/memory.h"

#define WATCH_MILLISECONDS 500
#define MAX_CPU_SECONDS 1200
#define NOT_STARTED 127

#define MAKES_FILES                                                    \
	(LANDLOCK_ACCESS_FS_WRITE_FILE | LANDLOCK_ACCESS_FS_MAKE_DIR | \
	 LANDLOCK_ACCESS_FS_MAKE_REG | LANDLOCK_ACCESS_FS_MAKE_SYM |   \
	 LANDLOCK_ACCESS_FS_MAKE_FIFO | LANDLOCK_ACCESS_FS_MAKE_SOCK)
#define DOES_MORE                                                         \
	(LANDLOCK_ACCESS_FS_REMOVE_DIR | LANDLOCK_ACCESS_FS_REMOVE_FILE | \
	 LANDLOCK_ACCESS_FS_MAKE_CHAR | LANDLOCK_ACCESS_FS_MAKE_BLOCK)

struct size {
	uint64_t bytes, files;
};

static bool write_only_here(void)
{
	struct landlock_ruleset_attr all = { .handled_access_fs =
						     MAKES_FILES | DOES_MORE };
	struct landlock_path_beneath_attr here = {
		MAKES_FILES, open(".", O_PATH | O_CLOEXEC)
	};
	long rules = syscall(SYS_landlock_create_ruleset, &all, sizeof(all), 0);

	return rules >= 0 &&
	       syscall(SYS_landlock_add_rule, rules, LANDLOCK_RULE_PATH_BENEATH,
		       &here, 0) == 0 &&
	       prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
	       syscall(SYS_landlock_restrict_self, rules, 0) == 0;
}

/*
 * fsck.erofs takes over a folder that is there already, and sets its mode. It asks
 * lstat() first, so without that it touches only what Landlock has let it make.
 */
static int forbid_lstat(scmp_filter_ctx filter)
{
	static const struct {
		const char *call;
		unsigned int flags; /* the argument that has them, or 0 */
	} calls[] = { { "lstat", 0 },
		      { "lstat64", 0 },
		      { "statx", 2 },
		      { "newfstatat", 3 },
		      { "fstatat64", 3 } };
	int status = 0;

	for (size_t i = 0; !status && i < sizeof(calls) / sizeof(*calls); i++)
		status = seccomp_rule_add(
			filter, SCMP_ACT_ERRNO(EACCES),
			seccomp_syscall_resolve_name(calls[i].call),
			calls[i].flags != 0,
			SCMP_CMP(calls[i].flags, SCMP_CMP_MASKED_EQ,
				 AT_SYMLINK_NOFOLLOW, AT_SYMLINK_NOFOLLOW));
	return status;
}

/* Landlock does not cover these calls. They succeed, and do nothing. */
static bool keep_metadata(bool may_set_modes)
{
	static const char *const calls[] = {
		"chmod",     "fchmodat",	 "chown",    "lchown",
		"chown32",   "lchown32",	 "fchownat", "utime",
		"utimes",    "utimensat",	 "setxattr", "lsetxattr",
		"futimesat", "utimensat_time64",
	};
	scmp_filter_ctx filter = memory_check(seccomp_init(SCMP_ACT_ALLOW));
	int status = forbid_lstat(filter);

	for (size_t i = 0; !status && i < sizeof(calls) / sizeof(*calls); i++)
		if (!may_set_modes || !strstr(calls[i], "chmod"))
			status = seccomp_rule_add(
				filter, SCMP_ACT_ERRNO(0),
				seccomp_syscall_resolve_name(calls[i]), 0);
	errno = -(status ? status : seccomp_load(filter));
	return errno == 0;
}

static _Noreturn void give_up(const char *problem, const char *detail)
{
	dprintf(STDERR_FILENO, "%s: %s", problem, detail);
	_exit(NOT_STARTED);
}

static _Noreturn void become(const struct unpacking *unpacking,
			     const char *folder, const char *package,
			     const char *const *words)
{
	struct rlimit time = { MAX_CPU_SECONDS, MAX_CPU_SECONDS };
	struct strings copies = { 0 };

	/* The folder is removed only once this program has ended too. */
	if (fcntl(unpacking->scratch.pipe, F_SETFD, 0) ||
	    prctl(PR_SET_PDEATHSIG, SIGKILL) || chdir(folder))
		give_up("it cannot start", strerror(errno));
	setrlimit(RLIMIT_CPU, &time);
	if (!write_only_here() || !keep_metadata(unpacking->keeps_modes))
		give_up("to confine it takes Linux 5.13 with Landlock, so unpack the image yourself",
			strerror(errno));
	for (; *words; words++)
		strings_add(&copies, memory_copy(*words));
	strings_add(&copies, NULL);
	execvp(copies.items[0], copies.items);
	give_up("it is not installed; Debian has it in the package", package);
}

static struct size measure(const char *folder)
{
	char *path = memory_copy(folder);
	FTS *walk = memory_check(fts_open((char *[]){ path, NULL },
					  FTS_PHYSICAL | FTS_NOCHDIR, NULL));
	struct size size = { 0 };

	for (const FTSENT *entry; (entry = fts_read(walk));) {
		size.files += entry->fts_info != FTS_DP;
		if (entry->fts_info == FTS_F)
			size.bytes += (uint64_t)entry->fts_statp->st_size;
	}
	fts_close(walk);
	free(path);
	return size;
}

/* Keeps the start of what the program says, until it ends or passes a limit. */
static struct size watch(struct unpacking *unpacking, const char *folder,
			 int output, char *said, size_t room)
{
	struct size size;
	ssize_t got = 1;

	do {
		struct pollfd ready = { output, POLLIN, 0 };
		size_t kept = strlen(said);
		char chunk[65536];

		if (poll(&ready, 1, WATCH_MILLISECONDS) > 0) {
			got = read(output, chunk, sizeof(chunk));
			snprintf(said + kept, room - kept, "%.*s",
				 got > 0 ? (int)got : 0, chunk);
		}
		size = measure(folder);
	} while (unpack_has_room(unpacking, size.bytes, size.files) && got > 0);
	return size;
}

static bool finish(struct unpacking *unpacking, pid_t child, int output,
		   const char *folder, const char *program)
{
	char said[256] = "";
	struct size size = watch(unpacking, folder, output, said, sizeof(said));
	int status = -1;

	if (unpacking->error)
		kill(child, SIGKILL);
	waitpid(child, &status, 0);
	said[strcspn(said, "\n")] = '\0';
	if (status != 0 || unpacking->error)
		return unpack_fail(unpacking, "cannot be unpacked by %s: %s",
				   program,
				   *said ? said : "it failed without a word");
	unpacking->bytes += size.bytes;
	unpacking->files += size.files;
	return true;
}

bool helper_run(struct unpacking *unpacking, int image, const char *folder,
		const char *package, const char *const *words)
{
	int output[2];
	pid_t child;
	bool done;

	if (pipe2(output, O_CLOEXEC))
		return unpack_fail(unpacking, "%s", strerror(errno));
	/* An inherited SIG_IGN would discard the exit status. */
	signal(SIGCHLD, SIG_DFL);
	child = fork();
	if (child == 0) {
		dup2(image, STDIN_FILENO);
		dup2(output[1], STDOUT_FILENO);
		dup2(output[1], STDERR_FILENO);
		become(unpacking, folder, package, words);
	}
	close(output[1]);
	done = child > 0 ? finish(unpacking, child, output[0], folder, *words)
			 : unpack_fail(unpacking, "%s", strerror(errno));
	close(output[0]);
	return done;
}
