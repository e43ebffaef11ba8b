#include "companion/image/writer.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "companion/memory.h"

struct writer writer_open(struct unpacking *unpacking, const char *folder)
{
	struct writer writer = { unpacking, folder,
				 memory_check(archive_write_disk_new()),
				 memory_check(archive_entry_new()) };

	archive_write_disk_set_options(
		writer.disk,
		ARCHIVE_EXTRACT_NO_OVERWRITE | ARCHIVE_EXTRACT_SECURE_SYMLINKS |
			ARCHIVE_EXTRACT_SECURE_NODOTDOT |
			(unpacking->keeps_modes ? ARCHIVE_EXTRACT_PERM : 0));
	return writer;
}

const char *writer_path(const struct writer *writer)
{
	return archive_entry_pathname(writer->entry);
}

static bool fail(struct writer *writer)
{
	int error = archive_errno(writer->disk);

	if (error == ENOSPC || error == EDQUOT)
		return unpack_fail(
			writer->unpacking,
			"cannot be unpacked into %s: %s; TMPDIR names another folder",
			scratch_parent(), strerror(error));
	return unpack_fail(
		writer->unpacking, "has a file that cannot be unpacked, %s: %s",
		writer_path(writer) + strlen(writer->folder) + 1,
		error > 0 ? strerror(error) : "its path leads elsewhere");
}

bool writer_begin(struct writer *writer, const struct written_file *file)
{
	struct archive_entry *entry = archive_entry_clear(writer->entry);
	mode_t readable = S_ISDIR(file->mode) ? S_IRWXU : S_IRUSR;
	char *path = memory_join(writer->folder, "/", file->name);
	struct stat status;
	bool is_taken;

	/* A zip ends a folder's name in a slash, with which lstat() follows a link. */
	if (path[strlen(path) - 1] == '/')
		path[strlen(path) - 1] = '\0';
	is_taken = lstat(path, &status) == 0 &&
		   !(S_ISDIR(status.st_mode) && S_ISDIR(file->mode));
	archive_entry_copy_pathname(entry, path);
	free(path);
	/* The second would hide the first. */
	if (is_taken)
		return unpack_fail(writer->unpacking, "has two files named %s",
				   file->name);
	if (!unpack_has_room(writer->unpacking, 0, 1))
		return false;
	writer->unpacking->files++;
	archive_entry_set_mode(entry, file->mode | readable);
	archive_entry_set_uid(entry, geteuid());
	archive_entry_set_gid(entry, getegid());
	archive_entry_copy_symlink(entry, file->link);
	return archive_write_header(writer->disk, entry) == ARCHIVE_OK ||
	       fail(writer);
}

bool writer_add(struct writer *writer, const char *bytes, size_t size)
{
	if (!unpack_has_room(writer->unpacking, size, 0))
		return false;
	writer->unpacking->bytes += size;
	return archive_write_data(writer->disk, bytes, size) ==
		       (la_ssize_t)size ||
	       fail(writer);
}

bool writer_close(struct writer *writer)
{
	if (archive_write_close(writer->disk) < ARCHIVE_WARN)
		fail(writer);
	archive_write_free(writer->disk);
	archive_entry_free(writer->entry);
	return !writer->unpacking->error;
}
