#include "companion/image/unpack.h"

#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <search.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "companion/image/helper.h"
#include "companion/memory.h"

/* Where erofs has the logarithm of a block's size, and their number. */
#define EROFS_BITS_OFFSET 1036
#define EROFS_BLOCKS_OFFSET 1060

bool unpack_fail(struct unpacking *unpacking, const char *format, ...)
{
	va_list arguments;

	if (unpacking->error)
		return false;
	va_start(arguments, format);
	if (vasprintf(&unpacking->error, format, arguments) < 0)
		memory_check(NULL);
	va_end(arguments);
	return false;
}

bool unpack_has_room(struct unpacking *unpacking, uint64_t bytes,
		     uint64_t files)
{
	if (bytes > UNPACK_MAX_BYTES - unpacking->bytes)
		return unpack_fail(
			unpacking,
			"takes what is unpacked past the limit of 32 GiB");
	if (files > UNPACK_MAX_FILES - unpacking->files)
		return unpack_fail(
			unpacking,
			"takes what is unpacked past the limit of 200,000 files");
	return true;
}

static int by_copy(const void *a, const void *b)
{
	const struct attributes *left = a, *right = b;

	return (left->copy > right->copy) - (left->copy < right->copy);
}

static void free_attributes(void *attributes)
{
	free(((struct attributes *)attributes)->label);
	free(attributes);
}

void unpack_note(struct unpacking *unpacking, struct attributes attributes)
{
	struct attributes *kept = memory_check(malloc(sizeof(*kept))), **found;

	unpacking->has_labels |= attributes.label != NULL;
	*kept = attributes;
	found = memory_check(tsearch(kept, &unpacking->attributes, by_copy));
	if (*found != kept)
		free_attributes(kept);
}

const struct attributes *unpack_attributes(const struct unpacking *unpacking,
					   const struct stat *status)
{
	struct attributes key = { .copy = status->st_ino };
	struct attributes **found =
		tfind(&key, &unpacking->attributes, by_copy);

	return found && status->st_dev == unpacking->device ? *found : NULL;
}

static char *new_folder(struct unpacking *unpacking)
{
	struct stat status;
	char *path = NULL;

	if (unpacking->scratch.path || scratch_make(&unpacking->scratch))
		path = memory_format("%s/%u", unpacking->scratch.path,
				     ++unpacking->names);
	if (path && mkdir(path, S_IRWXU) == 0 && stat(path, &status) == 0) {
		unpacking->device = status.st_dev;
		return path;
	}
	unpack_fail(
		unpacking,
		"cannot be unpacked into %s: %s; TMPDIR names another folder",
		scratch_parent(), strerror(errno));
	free(path);
	return NULL;
}

/* fsck.erofs takes what is missing for zeros. */
static bool erofs_is_whole(int fd)
{
	struct stat status;
	uint32_t blocks;
	uint8_t bits;

	return fstat(fd, &status) == 0 &&
	       pread(fd, &bits, 1, EROFS_BITS_OFFSET) == 1 && bits < 32 &&
	       pread(fd, &blocks, 4, EROFS_BLOCKS_OFFSET) == 4 &&
	       (uint64_t)le32toh(blocks) << bits <= (uint64_t)status.st_size;
}

/* The copy has the mode of the image's root, and moving a folder takes write access. */
static bool move_root(struct unpacking *unpacking, const char *work,
		      const char *folder)
{
	char *root = memory_join(work, "/root", "");
	struct stat status;
	bool done = lstat(root, &status) == 0 && S_ISDIR(status.st_mode) &&
		    chmod(root, S_IRWXU) == 0 && rename(root, folder) == 0;

	free(root);
	return done ||
	       unpack_fail(unpacking,
			   "is a damaged erofs image: it has no root folder");
}

static bool unpack_erofs(struct unpacking *unpacking, int fd,
			 const char *folder)
{
	const char *modes = unpacking->keeps_modes ? "--preserve-perms"
						   : "--no-preserve-perms";
	/* It may not use a folder that it has not made. */
	const char *const words[] = { "fsck.erofs",	     "--extract=root",
				      "--no-preserve-owner", modes,
				      HELPER_INPUT,	     NULL };
	char *work;
	bool done;

	if (!erofs_is_whole(fd))
		return unpack_fail(unpacking,
				   "is an erofs image that is cut short");
	work = new_folder(unpacking);
	done = work && helper_run(unpacking, fd, work, "erofs-utils", words) &&
	       move_root(unpacking, work, folder);
	free(work);
	return done;
}

static bool unpack_file_system(struct unpacking *unpacking, int fd,
			       const struct image_format *format,
			       const char *folder)
{
	char *advice;

	if (format && format->kind == IMAGE_EXT4)
		return unpack_ext4(unpacking, fd, folder);
	if (format && format->kind == IMAGE_EROFS)
		return unpack_erofs(unpacking, fd, folder);
	if (!format || !format->tool)
		return unpack_fail(
			unpacking,
			"is a sparse image of neither ext4 nor erofs; simg2img shows what it holds, and joins one that is split");
	advice = image_format_advice(format);
	unpack_fail(unpacking, "%s", advice);
	free(advice);
	return false;
}

static bool unpack_sparse(struct unpacking *unpacking, int fd,
			  const char *folder)
{
	char *work = new_folder(unpacking);
	int raw = work ? unpack_expand_sparse(unpacking, fd, work) : -1;
	bool done;

	free(work);
	if (raw < 0)
		return false;
	done = unpack_file_system(unpacking, raw, image_format_of_file(raw),
				  folder);
	close(raw);
	return done;
}

char *unpack(struct unpacking *unpacking, int fd,
	     const struct image_format *format)
{
	char *folder;
	bool done;

	free(unpacking->error);
	unpacking->error = format->tool ? image_format_advice(format) : NULL;
	folder = unpacking->error ? NULL : new_folder(unpacking);
	if (!folder)
		return NULL;
	if (format->kind == IMAGE_ZIP)
		done = unpack_zip(unpacking, fd, folder);
	else if (format->kind == IMAGE_SPARSE)
		done = unpack_sparse(unpacking, fd, folder);
	else
		done = unpack_file_system(unpacking, fd, format, folder);
	if (done)
		return folder;
	free(folder);
	return NULL;
}

void unpack_end(struct unpacking *unpacking)
{
	scratch_remove(&unpacking->scratch);
	tdestroy(unpacking->attributes, free_attributes);
	free(unpacking->error);
}
