/* All the files of a zip, such as a build's target_files or an APEX. */
#include <archive.h>
#include <archive_entry.h>

#include "companion/image/writer.h"
#include "companion/zip.h"

#define COPY_BYTES (256 << 10)
/* A small image is mostly zeros, and packs better than any large one. */
#define ANY_RATIO_BYTES (256 << 20)

struct reader {
	struct unpacking *unpacking;
	struct archive *archive;
	struct archive_entry *entry;
};

static bool fail_damaged(const struct reader *reader)
{
	const char *cause = archive_error_string(reader->archive);

	return unpack_fail(reader->unpacking, "cannot be unpacked: %s",
			   cause ? cause : "unknown error");
}

static bool start(struct reader *reader, int fd)
{
	archive_read_free(reader->archive);
	reader->archive = zip_archive(fd);
	return reader->archive ||
	       unpack_fail(reader->unpacking, "%s", ZIP_DAMAGED);
}

/* False at the end, or after an error. */
static bool next(struct reader *reader)
{
	int status = zip_next_entry(reader->archive, &reader->entry);

	if (status == ARCHIVE_EOF)
		return false;
	if (status < ARCHIVE_WARN)
		return fail_damaged(reader);
	if (archive_entry_is_encrypted(reader->entry))
		return unpack_fail(reader->unpacking, "%s", ZIP_ENCRYPTED);
	return true;
}

/* This unpacks nothing. */
static bool directory_is_within_limits(struct reader *reader, int fd)
{
	struct stat status = { 0 };
	uint64_t bytes = 0, files = 0;

	fstat(fd, &status);
	while (next(reader)) {
		uint64_t size = (uint64_t)archive_entry_size(reader->entry);

		if (!unpack_has_room(reader->unpacking, size, 0) ||
		    !unpack_has_room(reader->unpacking, bytes += size, ++files))
			return false;
	}
	if (bytes > ANY_RATIO_BYTES &&
	    bytes / ZIP_MAX_RATIO > (uint64_t)status.st_size)
		return unpack_fail(reader->unpacking, "%s", ZIP_OVER_RATIO);
	return !reader->unpacking->error;
}

static bool copy_entry(const struct reader *reader, struct writer *writer)
{
	static char bytes[COPY_BYTES];
	struct written_file file = { zip_entry_name(reader->entry),
				     archive_entry_mode(reader->entry),
				     archive_entry_symlink(reader->entry) };
	la_int64_t left = archive_entry_size(reader->entry);
	la_ssize_t got;

	if (zip_is_from_macos(file.name) ||
	    !(S_ISREG(file.mode) || S_ISDIR(file.mode) || file.link))
		return true;
	if (!writer_begin(writer, &file))
		return false;
	while (S_ISREG(file.mode) &&
	       (got = archive_read_data(reader->archive, bytes, COPY_BYTES))) {
		if (got < 0)
			return fail_damaged(reader);
		left -= got;
		if (left < 0)
			return unpack_fail(
				reader->unpacking,
				"is a damaged zip: %s is larger than its directory says",
				file.name);
		if (!writer_add(writer, bytes, (size_t)got))
			return false;
	}
	return true;
}

bool unpack_zip(struct unpacking *unpacking, int fd, const char *folder)
{
	struct writer writer = writer_open(unpacking, folder);
	struct reader reader = { .unpacking = unpacking };

	if (start(&reader, fd) && directory_is_within_limits(&reader, fd) &&
	    start(&reader, fd))
		while (next(&reader) && copy_entry(&reader, &writer))
			;
	archive_read_free(reader.archive);
	return writer_close(&writer);
}
