#include "companion/scan/files/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "companion/image/partition.h"
#include "companion/memory.h"
#include "companion/terminal.h"
#include "companion/zip.h"

/* An entry may be swapped for a link or a FIFO after it was examined. */
#define OPEN_FLAGS (O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NOFOLLOW | O_NONBLOCK)

#define APEX_NAMES "@(*.apex|*.capex|original_apex|apex_payload.img)"
#define SUPER_NAMES "super*.img*"

/* Where a file or a folder is. */
struct site {
	const char *path, *device_path, *name;
	const struct partition *partition;
	unsigned int depth; /* in folders, each of which holds a descriptor */
	unsigned int nesting; /* in images */
	unsigned int level; /* below the last operand, image or partition */
};

/* One that a walk has met. */
struct image {
	dev_t device;
	ino_t inode;
	char *folder, *error;
};

static void fail(struct folder_walk *walk, const char *path,
		 const char *message)
{
	if (walk->is_quiet)
		return;
	terminal_error(path, message);
	walk->failures++;
}

static int by_file(const void *a, const void *b)
{
	const struct image *left = a, *right = b;

	if (left->device != right->device)
		return left->device < right->device ? -1 : 1;
	return (left->inode > right->inode) - (left->inode < right->inode);
}

static const struct image *unpack_once(struct folder_walk *walk, int fd,
				       const struct image_format *format)
{
	struct image key, *image, **found;
	struct stat status = { 0 };

	fstat(fd, &status);
	key = (struct image){ .device = status.st_dev, .inode = status.st_ino };
	found = tfind(&key, &walk->images, by_file);
	if (found)
		return *found;
	key.folder = unpack(&walk->unpacking, fd, format);
	if (!key.folder)
		key.error = memory_copy(walk->unpacking.error);
	image = memory_check(malloc(sizeof(*image)));
	*image = key;
	memory_check(tsearch(image, &walk->images, by_file));
	return image;
}

static bool is_named(const struct site *site, const char *patterns)
{
	return fnmatch(patterns, site->name, FNM_EXTMATCH | FNM_CASEFOLD) == 0;
}

static bool is_named_as_image(const struct site *site)
{
	return is_named(site, APEX_NAMES) || is_named(site, SUPER_NAMES) ||
	       (strchr(site->name, '.') && partition_by_name(site->name));
}

/* Apps, libraries of Java and firmware are archives too, and run no wrapper. */
static bool may_hold_programs(const struct site *site,
			      const struct image_format *format)
{
	if (is_named_as_image(site))
		return true;
	if (!format || format->kind == IMAGE_OTHER)
		return false;
	return format->kind != IMAGE_ZIP ||
	       (is_named(site, "*.zip") && !site->partition);
}

/* A name alone makes code the platform's only where a partition would be. */
static const struct partition *partition_at(int fd, const struct site *site,
					    bool is_image)
{
	const struct partition *outer = site->partition;
	const struct partition *found = partition_by_contents(fd);

	if (found)
		return found;
	found = partition_by_name(site->name);
	if (!found || !(is_image || partition_has_usual_folders(fd)))
		return NULL;
	if (!found->is_platform)
		return !outer || site->level <= 1 ? found : NULL;
	if (outer && !outer->is_platform)
		return NULL;
	return is_image || site->level <= 1 ? found : NULL;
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

static void visit(struct folder_walk *walk, int fd, const struct site *site,
		  const struct stat *status)
{
	const struct attributes *attributes =
		unpack_attributes(&walk->unpacking, status);
	struct folder_file file = {
		.path = site->path,
		.device_path = site->device_path,
		.label = attributes ? attributes->label : NULL,
		.is_platform = site->partition && site->partition->is_platform,
	};

	walk->visit(walk->context, fd, &file);
}

/* NOLINTBEGIN(misc-no-recursion): UNPACK_MAX_DEPTH bounds it. */
static void walk_folder(struct folder_walk *walk, int fd, struct site site,
			bool is_image);

static void walk_image(struct folder_walk *walk, int fd, struct site site,
		       const struct image_format *format)
{
	const struct image *image = NULL;

	if (!format)
		fail(walk, site.path,
		     strstr(site.name, ".new.dat")
			     ? "is an update's list of blocks; get its contents with brotli and sdat2img"
			     : "is named as an image, and is in no format that scan knows");
	else if (++site.nesting > UNPACK_MAX_NESTING)
		fail(walk, site.path, UNPACK_TOO_NESTED);
	else
		image = unpack_once(walk, fd, format);
	close(fd);
	if (!image)
		return;
	fd = image->folder ? open(image->folder, OPEN_FLAGS) : -1;
	site.level = 0;
	if (fd >= 0)
		walk_folder(walk, fd, site, true);
	else
		fail(walk, site.path,
		     image->error ? image->error : strerror(errno));
}

static void walk_file(struct folder_walk *walk, int fd, const struct site *site,
		      const struct stat *status)
{
	const struct image_format *format = image_format_of_file(fd);

	if (may_hold_programs(site, format))
		walk_image(walk, fd, *site, format);
	else
		visit(walk, fd, site, status);
}

/* A device is not even opened, since that can have an effect. */
static void walk_entry(struct folder_walk *walk, int folder,
		       const struct site *site)
{
	struct stat status;
	int fd;

	if (fstatat(folder, site->name, &status, AT_SYMLINK_NOFOLLOW)) {
		fail(walk, site->path, strerror(errno));
		return;
	}
	if ((!S_ISDIR(status.st_mode) && !S_ISREG(status.st_mode)) ||
	    partition_is_unused(folder, site->name) ||
	    (site->depth > 1 && partition_is_second_copy(folder, site->name))) {
		walk->others += !walk->is_quiet;
		return;
	}
	fd = openat(folder, site->name, OPEN_FLAGS);
	if (fd < 0)
		fail(walk, site->path, strerror(errno));
	else if (S_ISDIR(status.st_mode))
		walk_folder(walk, fd, *site, false);
	else
		walk_file(walk, fd, site, &status);
}

static void walk_name(struct folder_walk *walk, int folder, struct site site,
		      const char *name)
{
	const char *slash = site.path[strlen(site.path) - 1] == '/' ? "" : "/";
	char *path = memory_join(site.path, slash, name), *device_path = NULL;

	if (site.device_path)
		device_path = memory_join(site.device_path, "/", name);
	site.path = path;
	site.device_path = device_path;
	site.name = name;
	site.depth++;
	site.level++;
	walk_entry(walk, folder, &site);
	free(device_path);
	free(path);
}

static void walk_folder(struct folder_walk *walk, int fd, struct site site,
			bool is_image)
{
	const struct partition *partition = partition_at(fd, &site, is_image);
	struct dirent **entries = NULL;
	int count = 0;

	if (partition) {
		site.partition = partition;
		site.device_path = partition->mount;
		site.level = 0;
	}
	if (site.depth > UNPACK_MAX_DEPTH)
		fail(walk, site.path, UNPACK_TOO_DEEP);
	else
		count = scandirat(fd, ".", &entries, is_entry, by_name);
	if (count < 0)
		fail(walk, site.path, strerror(errno));
	for (int i = 0; i < count; i++) {
		walk_name(walk, fd, site, entries[i]->d_name);
		free(entries[i]);
	}
	free(entries);
	close(fd);
}
/* NOLINTEND(misc-no-recursion) */

bool folder_can_walk(int fd)
{
	const struct image_format *format;
	struct stat status = { 0 };

	fstat(fd, &status);
	if (!S_ISREG(status.st_mode))
		return S_ISDIR(status.st_mode);
	format = image_format_of_file(fd);
	return format && !(format->kind == IMAGE_ZIP && zip_is_of_text(fd));
}

void folder_walk(struct folder_walk *walk, int fd, const char *path)
{
	const struct image_format *format = image_format_of_file(fd);
	/* As for "." and "vendor/". */
	char *real = format ? NULL : realpath(path, NULL);
	struct site site = { .path = path,
			     .name = basename(real ? real : path) };

	if (format)
		walk_image(walk, fd, site, format);
	else
		walk_folder(walk, fd, site, false);
	free(real);
}

static void free_image(void *image)
{
	free(((struct image *)image)->folder);
	free(((struct image *)image)->error);
	free(image);
}

void folder_walk_end(struct folder_walk *walk)
{
	tdestroy(walk->images, free_image);
	unpack_end(&walk->unpacking);
}
