#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "daemon/linux/marking/marking.h"

#define PROCESSES "/cgroup.procs"

/* The rest of the first line that has this start, to be freed; or NULL. */
static char *find_line(const char *path, const char *start)
{
	FILE *file = fopen(path, "re");
	char *line = NULL, *rest = NULL;
	size_t capacity = 0;

	if (!file)
		return NULL;
	while (!rest && getline(&line, &capacity, file) > 0)
		if (!strncmp(line, start, strlen(start)))
			rest = strndup(line + strlen(start),
				       strcspn(line + strlen(start), "\n"));
	free(line);
	fclose(file);
	return rest;
}

static char *ask_proc(pid_t pid, const char *name, const char *start)
{
	char path[64];

	snprintf(path, sizeof(path), "/proc/%d/%s", (int)pid, name);
	return find_line(path, start);
}

/* The line has the real uid, and then the effective one. */
static bool has_its_uid(const struct process *process)
{
	char *uids = ask_proc(process->pid, "status", "Uid:\t");
	const char *effective = uids ? strchr(uids, '\t') : NULL;
	bool same = effective && strtoul(effective, NULL, 10) == process->uid;

	free(uids);
	return same;
}

static bool has_process(const char *folder, pid_t pid)
{
	char path[PATH_MAX + sizeof(PROCESSES)], line[16], *rest;

	snprintf(path, sizeof(path), "%s" PROCESSES, folder);
	snprintf(line, sizeof(line), "%d\n", (int)pid);
	rest = find_line(path, line);
	if (!rest)
		return false;
	free(rest);
	return true;
}

/*
 * The kernel names a cgroup from a root that need not be where it is mounted. So
 * each end of that name is tried, and the folder that lists the process is the one.
 */
static bool find_below(const char *top, const char *name, pid_t pid,
		       char folder[PATH_MAX])
{
	if (!strcmp(name, "/"))
		name = "";
	for (;; name += 1 + strcspn(name + 1, "/")) {
		if (!strstr(name, "/..") &&
		    snprintf(folder, PATH_MAX, "%s%s", top, name) < PATH_MAX &&
		    has_process(folder, pid))
			return true;
		if (!*name)
			return false;
	}
}

int process_find_cgroup(const char *cgroup, const struct process *process,
			char folder[PATH_MAX])
{
	char top[PATH_MAX], *name;
	bool found;

	/* Its process is in a namespace that the daemon cannot see. */
	if (process->pid <= 0)
		return -EOPNOTSUPP;
	if (!has_its_uid(process))
		return -ESRCH;
	if (!realpath(cgroup, top))
		return -errno;
	name = ask_proc(process->pid, "cgroup", "0::");
	found = name && find_below(top, name, process->pid, folder);
	free(name);
	return found ? 0 : -EOPNOTSUPP;
}

int process_move(const struct process *process, const char *folder)
{
	char path[PATH_MAX + sizeof(PROCESSES)], pid[16];
	int fd, error = 0;

	snprintf(path, sizeof(path), "%s" PROCESSES, folder);
	snprintf(pid, sizeof(pid), "%d", (int)process->pid);
	fd = open(path, O_WRONLY | O_CLOEXEC);
	if (fd < 0)
		return -errno;
	if (write(fd, pid, strlen(pid)) < 0)
		error = -errno;
	close(fd);
	return error;
}
