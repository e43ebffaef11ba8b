#include "companion/scan/files/file.h"

#include <fnmatch.h>
#include <unistd.h>

#include "companion/scan/files/text_file.h"
#include "companion/scan/formats/elf_file.h"
#include "companion/scan/formats/formats.h"
#include "companion/terminal.h"

static void take_string(void *formats, const char *string, uint64_t offset)
{
	formats_add(formats, string, (struct string_place){ .offset = offset });
}

static bool scan_binary(int fd, const char *path, const struct sink *sink)
{
	struct formats formats = { 0 };
	const char *error = elf_file_read(fd, take_string, &formats);

	close(fd);
	formats_finish(&formats, sink->call, sink->context);
	/* A chip's firmware has its headers in one file, and its segments in others. */
	if (error == elf_file_cut_short &&
	    fnmatch("*.@(mdt|b00)", path, FNM_EXTMATCH | FNM_CASEFOLD) == 0)
		error = NULL;
	if (!error && formats.overflowed)
		error = FORMATS_OVERFLOWED;
	if (error)
		terminal_error(path, error);
	return !error;
}

bool file_scan(int fd, struct scanned_file *file, const struct sink *sink)
{
	const char *path = file->path;
	struct lines *lines;

	if (file->kind == KIND_BINARY)
		return scan_binary(fd, path, sink);
	lines = lines_adopt(fd, path);
	if (lines_next(lines)) {
		file->path = lines->name;
		text_file_scan(lines, &file->kind, file->in_folder, sink);
		file->path = path;
	} else if (!lines->failed && !file->in_folder) {
		lines_fail(lines, 0, "is empty");
	}
	return lines_close(lines);
}
