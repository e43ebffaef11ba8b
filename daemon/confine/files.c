/* tayga opens its files by itself, so Landlock keeps it to those. */
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <linux/landlock.h>

#include "daemon/confine/confine.h"

/* Those of Landlock's first version. */
#define ALL_ACCESS (2 * LANDLOCK_ACCESS_FS_MAKE_SYM - 1)
#define READ LANDLOCK_ACCESS_FS_READ_FILE
#define RUN (READ | LANDLOCK_ACCESS_FS_EXECUTE)

static const struct {
	const char *path;
	uint64_t access;
} needed[] = {
	{ "/lib", RUN },
	{ "/lib64", RUN },
	{ "/usr/lib", RUN },
	{ "/usr/lib64", RUN },
	{ "/usr/local/lib", RUN },
	{ "/etc/ld.so.cache", READ },
	{ "/etc/nsswitch.conf", READ },
	{ "/etc/passwd", READ },
	{ "/etc/group", READ },
	{ "/dev/urandom", READ },
	{ "/dev/net/tun", READ | LANDLOCK_ACCESS_FS_WRITE_FILE },
};

/* A host need not have each of them. */
static int allow(int rules, const char *path, uint64_t access)
{
	struct landlock_path_beneath_attr rule = {
		access, open(path, O_PATH | O_CLOEXEC)
	};
	int error = 0;

	if (rule.parent_fd < 0)
		return 0;
	if (syscall(SYS_landlock_add_rule, rules, LANDLOCK_RULE_PATH_BENEATH,
		    &rule, 0))
		error = -errno;
	close(rule.parent_fd);
	return error;
}

int confine_tayga_files(const char *program)
{
	struct landlock_ruleset_attr all = { .handled_access_fs = ALL_ACCESS };
	int rules = (int)syscall(SYS_landlock_create_ruleset, &all, sizeof(all),
				 0),
	    error;

	/* The last is a container's way to say that it lacks a call. */
	if (rules < 0)
		return errno == ENOSYS || errno == EOPNOTSUPP || errno == EPERM
			       ? 0
			       : -errno;
	error = allow(rules, program, RUN);
	for (size_t i = 0; !error && i < sizeof(needed) / sizeof(*needed); i++)
		error = allow(rules, needed[i].path, needed[i].access);
	if (!error && syscall(SYS_landlock_restrict_self, rules, 0))
		error = -errno;
	close(rules);
	return error;
}
