#include "load/drop_ins.h"

#include "load/read.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define SUFFIX ".rules"

struct folder {
	const char *path;
	DIR *dir;
	rule_error_fn *report;
	void *context;
};

/* Tests the open descriptor, so the answer holds for what is then read. */
static const char *distrust(int fd, mode_t type)
{
	struct stat status;

	if (fd < 0 && errno == ELOOP)
		return "is a symbolic link; put the file itself here";
	if (fd < 0 || fstat(fd, &status) != 0)
		return strerror(errno);
	if ((status.st_mode & S_IFMT) != type)
		return "is not a regular file";
	if (status.st_uid != 0)
		return "is not owned by root";
	if (status.st_mode & (S_IWGRP | S_IWOTH))
		return "can be written by others than root";
	return NULL;
}

static bool only_adds(const struct folder *folder, const struct rule_file *file)
{
	struct rule_error error = {
		.message =
			"a drop-in only adds, so it cannot reserve a name; build this line in"
	};

	for (size_t i = 0; i < file->name_count; i++) {
		if (name_set_reserves(file->names[i].set)) {
			error.place = file->names[i].place;
			folder->report(folder->context, file->path, &error);
			return false;
		}
	}
	return true;
}

/*
 * Follows no link, since the folders on its way would go unchecked, and does
 * not wait for the writer of a FIFO.
 */
static struct rule_file *read_drop_in(const struct folder *folder,
				      const char *name)
{
	int fd = openat(dirfd(folder->dir), name,
			O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NOFOLLOW |
				O_NONBLOCK);
	const char *why = distrust(fd, S_IFREG);
	struct rule_file *file = NULL;
	char bytes[PATH_MAX];
	struct text path = text_in(bytes, sizeof(bytes));

	text_add(&path, folder->path);
	text_add(&path, "/");
	text_add(&path, name);
	if (why)
		rule_file_reject(bytes, why, folder->report, folder->context);
	else
		file = rule_file_read_fd(fd, bytes, folder->report,
					 folder->context);
	if (fd >= 0)
		close(fd);
	if (!file || only_adds(folder, file))
		return file;
	rule_file_free(file);
	return NULL;
}

static bool is_drop_in(const char *name)
{
	const char *dot = strrchr(name, '.');

	return name[0] != '.' && dot && strcmp(dot, SUFFIX) == 0;
}

static void insert_sorted(struct rule_file **list, struct rule_file *file)
{
	while (*list && strcmp((*list)->path, file->path) < 0)
		list = &(*list)->next;
	file->next = *list;
	*list = file;
}

/* Returns what cut the listing short, or NULL. */
static const char *read_folder(const struct folder *folder,
			       struct rule_file **list)
{
	for (;;) {
		const struct dirent *entry;
		struct rule_file *file;

		errno = 0;
		entry = readdir(folder->dir);
		if (!entry)
			return errno ? strerror(errno) : NULL;
		if (!is_drop_in(entry->d_name))
			continue;
		file = read_drop_in(folder, entry->d_name);
		if (file)
			insert_sorted(list, file);
	}
}

void drop_ins_load(struct rule_file **files, const char *folder,
		   rule_error_fn *report, void *context)
{
	struct folder from = { folder, opendir(folder), report, context };
	const char *why;

	if (!from.dir) {
		if (errno != ENOENT)
			rule_file_reject(folder, strerror(errno), report,
					 context);
		return;
	}
	while (*files)
		files = &(*files)->next;
	why = distrust(dirfd(from.dir), S_IFDIR);
	if (!why)
		why = read_folder(&from, files);
	if (why)
		rule_file_reject(folder, why, report, context);
	closedir(from.dir);
}
