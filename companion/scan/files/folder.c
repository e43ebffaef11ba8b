#include "companion/scan/files/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "companion/memory.h"
#include "companion/terminal.h"

/* Each level holds a descriptor. */
#define MAX_DEPTH 200

/* An entry may be swapped for a link or a FIFO after it was examined. */
#define OPEN_FLAGS (O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NOFOLLOW | O_NONBLOCK)

static void fail(struct folder_walk *walk, const char *path,
		 const char *message)
{
	terminal_error(path, message);
	walk->failures++;
}

static int is_entry(const struct dirent *entry)
{
	return strcmp(entry->d_name, ".") != 0 &&
	       strcmp(entry->d_name, "..") != 0;
}

static int by_name(const struct dirent **a, const struct dirent **b)
{
	return strcmp((*a)->d_name, (*b)->d_name);
}

/* NOLINTBEGIN(misc-no-recursion): MAX_DEPTH bounds it. */
static void walk_folder(struct folder_walk *walk, int fd, const char *path,
			unsigned int depth);

/* A device is not even opened, since that can have an effect. */
static void walk_entry(struct folder_walk *walk, int folder, const char *name,
		       const char *path, unsigned int depth)
{
	struct stat status;
	int fd;

	if (fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW)) {
		fail(walk, path, strerror(errno));
		return;
	}
	if (!S_ISDIR(status.st_mode) && !S_ISREG(status.st_mode)) {
		walk->others++;
		return;
	}
	fd = openat(folder, name, OPEN_FLAGS);
	if (fd < 0)
		fail(walk, path, strerror(errno));
	else if (S_ISDIR(status.st_mode))
		walk_folder(walk, fd, path, depth + 1);
	else
		walk->visit(walk->context, fd, path);
}

static void walk_folder(struct folder_walk *walk, int fd, const char *path,
			unsigned int depth)
{
	const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";
	struct dirent **entries = NULL;
	int count = 0;

	if (depth > MAX_DEPTH)
		fail(walk, path, "is more than 200 folders deep");
	else
		count = scandirat(fd, ".", &entries, is_entry, by_name);
	if (count < 0)
		fail(walk, path, strerror(errno));
	for (int i = 0; i < count; i++) {
		char *inner = memory_join(path, slash, entries[i]->d_name);

		walk_entry(walk, fd, entries[i]->d_name, inner, depth);
		free(inner);
		free(entries[i]);
	}
	free(entries);
	close(fd);
}
/* NOLINTEND(misc-no-recursion) */

void folder_walk(struct folder_walk *walk, int fd, const char *path)
{
	walk_folder(walk, fd, path, 0);
}
