#include "companion/zip.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fnmatch.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "companion/memory.h"

#define BLOCK_BYTES 65536
#define MAX_ENTRIES 100000
#define MAX_BYTES ((uint64_t)2 << 30)
/* A small text may pack better than ZIP_MAX_RATIO. */
#define ANY_RATIO_BYTES (16 << 20)

/* It holds the name of the report's text. */
#define MAIN_ENTRY "main_entry.txt"

struct zip {
	struct archive *archive;
	FILE *copy; /* of an archive that came through a pipe */
	int fd;
	char *error;
	char *name;
	uint64_t size, packed_size, unpacked;
};

/* What the archive's list of entries says. */
struct choice {
	char main[256];
	char *by_name; /* the largest that is named as a report is */
	int64_t by_name_size;
	char *only;
	size_t file_count;
};

struct archive *zip_archive(int fd)
{
	struct archive *archive = memory_check(archive_read_new());

	archive_read_support_format_zip_seekable(archive);
	lseek(fd, 0, SEEK_SET);
	if (archive_read_open_fd(archive, fd, BLOCK_BYTES) == ARCHIVE_OK)
		return archive;
	archive_read_free(archive);
	return NULL;
}

/* libarchive drops a name that the locale cannot show. */
int zip_next_entry(struct archive *archive, struct archive_entry **entry)
{
	int status;

	setlocale(LC_CTYPE, "C.UTF-8");
	status = archive_read_next_header(archive, entry);
	setlocale(LC_CTYPE, "C");
	return status;
}

const char *zip_entry_name(struct archive_entry *entry)
{
	const char *name = archive_entry_pathname(entry);

	return name ? name : "?";
}

bool zip_is_from_macos(const char *name)
{
	return fnmatch("__MACOSX/*", name, 0) == 0 ||
	       fnmatch("@(._*|.DS_Store)", basename(name), FNM_EXTMATCH) == 0;
}

static void fail(struct zip *zip, const char *start, const char *rest)
{
	if (!zip->error)
		zip->error =
			memory_join(start, rest ? rest : "unknown error", "");
}

static void fail_damaged(struct zip *zip)
{
	fail(zip, "cannot be unpacked: ", archive_error_string(zip->archive));
}

/* The list of entries is at a zip's end, so a pipe's bytes have to be kept. */
static void copy_pipe(struct zip *zip, const char *start, size_t size)
{
	char bytes[BLOCK_BYTES];
	uint64_t total = size;
	ssize_t got = 0;

	zip->copy = tmpfile();
	if (zip->copy && fwrite(start, 1, size, zip->copy) == size)
		while (total <= MAX_BYTES &&
		       (got = read(zip->fd, bytes, sizeof(bytes))) > 0 &&
		       fwrite(bytes, 1, (size_t)got, zip->copy) == (size_t)got)
			total += (uint64_t)got;
	if (total > MAX_BYTES)
		fail(zip, "is a zip of over 2 GiB", "");
	else if (!zip->copy || got < 0 || ferror(zip->copy) ||
		 fflush(zip->copy))
		fail(zip, "is a zip, and no copy of it can be kept: ",
		     strerror(errno));
	else
		zip->fd = fileno(zip->copy);
}

static void rewind_archive(struct zip *zip)
{
	archive_read_free(zip->archive);
	zip->archive = zip_archive(zip->fd);
	if (!zip->archive)
		fail(zip, ZIP_DAMAGED, "");
}

/* The next regular file, or NULL at the end or after an error. */
static struct archive_entry *next_file(struct zip *zip, size_t *count)
{
	while (!zip->error) {
		struct archive_entry *entry;
		int status = zip_next_entry(zip->archive, &entry);

		if (status == ARCHIVE_EOF)
			break;
		if (status < ARCHIVE_WARN)
			fail_damaged(zip);
		else if (++*count > MAX_ENTRIES)
			fail(zip, "is a zip of over 100,000 entries", "");
		else if (archive_entry_filetype(entry) == AE_IFREG &&
			 !zip_is_from_macos(zip_entry_name(entry)))
			return entry;
	}
	return NULL;
}

static void keep_name(char **kept, const char *name)
{
	free(*kept);
	*kept = memory_copy(name);
}

static void consider(struct zip *zip, struct archive_entry *entry,
		     struct choice *choice)
{
	const char *name = zip_entry_name(entry), *base = basename(name);
	bool named_as_report = fnmatch("bugreport*.txt", base, 0) == 0 ||
			       fnmatch("dumpstate[-.]*", base, 0) == 0;

	if (!strcmp(name, MAIN_ENTRY)) {
		memset(choice->main, 0, sizeof(choice->main));
		archive_read_data(zip->archive, choice->main,
				  sizeof(choice->main) - 1);
		choice->main[strcspn(choice->main, "\r\n")] = '\0';
	}
	if (named_as_report &&
	    (!choice->by_name ||
	     archive_entry_size(entry) > choice->by_name_size)) {
		keep_name(&choice->by_name, name);
		choice->by_name_size = archive_entry_size(entry);
	}
	if (!choice->file_count++)
		keep_name(&choice->only, name);
}

/* The name of the text, to free(); or NULL. */
static char *choose_entry(struct zip *zip)
{
	struct choice choice = { 0 };
	struct archive_entry *entry;
	size_t count = 0;
	char *name = NULL;

	rewind_archive(zip);
	while ((entry = next_file(zip, &count)))
		consider(zip, entry, &choice);
	if (*choice.main)
		keep_name(&name, choice.main);
	else if (choice.by_name)
		keep_name(&name, choice.by_name);
	else if (choice.file_count == 1)
		keep_name(&name, choice.only);
	free(choice.by_name);
	free(choice.only);
	return name;
}

bool zip_is_of_text(int fd)
{
	struct zip zip = { .fd = fd };
	char *name = choose_entry(&zip);
	bool is_text =
		name && fnmatch("*@(.img|.img.*|.apex|.capex|.bin|.zip|.so)",
				name, FNM_EXTMATCH) != 0;

	archive_read_free(zip.archive);
	free(zip.error);
	free(name);
	lseek(fd, 0, SEEK_SET);
	return is_text;
}

static void check_size(struct zip *zip, uint64_t size)
{
	if (size > MAX_BYTES)
		fail(zip, "unpacks to over 2 GiB", "");
	else if (size > ANY_RATIO_BYTES &&
		 size / ZIP_MAX_RATIO > zip->packed_size)
		fail(zip, ZIP_OVER_RATIO, "");
}

static void move_to_entry(struct zip *zip)
{
	struct archive_entry *entry;
	size_t count = 0;

	rewind_archive(zip);
	do
		entry = next_file(zip, &count);
	while (entry && strcmp(zip_entry_name(entry), zip->name) != 0);
	if (!entry)
		fail(zip, "lacks the text that its " MAIN_ENTRY " names: ",
		     zip->name);
	else if (archive_entry_is_encrypted(entry))
		fail(zip, ZIP_ENCRYPTED, "");
	else if (archive_entry_size(entry) > 0)
		zip->size = (uint64_t)archive_entry_size(entry);
	check_size(zip, zip->size);
}

struct zip *zip_open(int fd, const char *start, size_t size)
{
	struct zip *zip = memory_check(calloc(1, sizeof(*zip)));
	off_t end;

	zip->fd = fd;
	if (lseek(fd, 0, SEEK_CUR) != (off_t)size)
		copy_pipe(zip, start, size);
	end = lseek(zip->fd, 0, SEEK_END);
	zip->packed_size = end > 0 ? (uint64_t)end : 0;
	if (!zip->error)
		zip->name = choose_entry(zip);
	if (!zip->name)
		fail(zip,
		     "is a zip without a bug report's text; unpack it, and name the folder or a file",
		     "");
	else if (!zip->error)
		move_to_entry(zip);
	return zip;
}

void zip_close(struct zip *zip)
{
	if (!zip)
		return;
	archive_read_free(zip->archive);
	if (zip->copy)
		fclose(zip->copy);
	free(zip->error);
	free(zip->name);
	free(zip);
}

const char *zip_error(const struct zip *zip)
{
	return zip->error;
}

const char *zip_name(const struct zip *zip)
{
	return zip->name;
}

uint64_t zip_size(const struct zip *zip)
{
	return zip->size;
}

/* The size that an entry claims may be a lie, so the bytes are counted. */
size_t zip_read(struct zip *zip, char *bytes, size_t size)
{
	la_ssize_t got =
		zip->error ? 0 : archive_read_data(zip->archive, bytes, size);

	if (got < 0)
		fail_damaged(zip);
	else
		zip->unpacked += (uint64_t)got;
	check_size(zip, zip->unpacked);
	return zip->error ? 0 : (size_t)got;
}
