#include "companion/lines.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "companion/image/format.h"
#include "companion/memory.h"
#include "companion/terminal.h"
#include "companion/zip.h"

#define MAGIC_BYTES 4
#define PROGRESS_BYTES (16 << 20)
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

static const struct {
	const char *magic, *message;
} not_text[] = {
	{ ZIP_MAGIC, "is a zip within a zip; unpack the outer one" },
	{ "\177ELF",
	  "is a compiled program, not text; scan reads one by its path" },
	{ "LPKS", "is a binary journal; pipe it through journalctl --file" },
};

void lines_fail(struct lines *lines, size_t number, const char *message)
{
	struct buffer place = { 0 };
	char digits[24];

	buffer_add(&place, lines->name);
	if (number) {
		snprintf(digits, sizeof(digits), ":%zu", number);
		buffer_add(&place, digits);
	}
	if (!lines->is_quiet)
		terminal_error(place.bytes, message);
	free(place.bytes);
	lines->failed = true;
}

struct lines *lines_adopt(int fd, const char *name)
{
	struct lines *lines = memory_check(calloc(1, sizeof(*lines)));
	struct stat status;

	lines->name = memory_copy(name);
	lines->fd = fd;
	lines->progress_at = PROGRESS_BYTES;
	if (fstat(fd, &status) == 0 && S_ISREG(status.st_mode))
		lines->total = (uint64_t)status.st_size;
	return lines;
}

int lines_open_path(const char **path)
{
	bool piped = strcmp(*path, "-") == 0;
	int fd = piped ? dup(STDIN_FILENO) : open(*path, O_RDONLY | O_CLOEXEC);

	if (fd < 0)
		terminal_error(*path, strerror(errno));
	if (piped)
		*path = "(standard input)";
	return fd;
}

struct lines *lines_open(const char *path)
{
	int fd = lines_open_path(&path);

	return fd < 0 ? NULL : lines_adopt(fd, path);
}

bool lines_close(struct lines *lines)
{
	bool good = !lines->failed;

	if (lines->progress_at > PROGRESS_BYTES)
		terminal_clear_progress();
	zip_close(lines->zip);
	close(lines->fd);
	free(lines->name);
	free(lines);
	return good;
}

/* Returns 0 at the end, or after an error that it reports. */
static size_t read_some(struct lines *lines, char *bytes, size_t size)
{
	ssize_t got;

	if (lines->zip) {
		size = zip_read(lines->zip, bytes, size);
		if (zip_error(lines->zip))
			lines_fail(lines, 0, zip_error(lines->zip));
		return size;
	}
	got = read(lines->fd, bytes, size);
	if (got >= 0)
		return (size_t)got;
	lines_fail(lines, 0, strerror(errno));
	return 0;
}

/* Takes what there is, so that a live log is judged as it comes. */
static size_t read_raw(struct lines *lines)
{
	size_t size = 0, least = lines->started ? 1 : MAGIC_BYTES;

	while (size < least && !lines->ended) {
		size_t got = read_some(lines, lines->raw + size,
				       sizeof(lines->raw) - size);

		lines->ended = !got;
		size += got;
	}
	lines->done += size;
	if (lines->done >= lines->progress_at) {
		terminal_progress(lines->name, lines->done, lines->total);
		lines->progress_at += PROGRESS_BYTES;
	}
	return size;
}

/* From here on, the file is the bug report's text within it. */
static size_t enter_zip(struct lines *lines, size_t size)
{
	lines->zip = zip_open(lines->fd, lines->raw, size);
	memset(lines->raw, 0, MAGIC_BYTES);
	if (!zip_error(lines->zip)) {
		char *name =
			memory_join(lines->name, "/", zip_name(lines->zip));

		free(lines->name);
		lines->name = name;
	}
	lines->total = zip_size(lines->zip);
	lines->done = 0;
	return read_raw(lines);
}

static void refuse_image(struct lines *lines, const struct image_format *format)
{
	char *message =
		format->tool
			? image_format_advice(format)
			: memory_format(
				  "is %s, not text; scan opens one that is named by its path, without --as",
				  format->name);

	lines_fail(lines, 0, message);
	free(message);
}

/* Returns the length of the byte-order mark. */
static size_t examine_start(struct lines *lines, size_t size)
{
	size_t mark = decoder_start(&lines->decoder, lines->raw, size);
	const struct image_format *format = image_format_of(lines->raw, size);

	for (size_t i = 0; i < sizeof(not_text) / sizeof(*not_text); i++)
		if (strncmp(lines->raw, not_text[i].magic,
			    strlen(not_text[i].magic)) == 0)
			lines_fail(lines, 0, not_text[i].message);
	if (format && !lines->failed)
		refuse_image(lines, format);
	if (lines->decoder.encoding == ENCODING_UTF32 && !lines->failed)
		lines_fail(lines, 0, "is UTF-32; save it as UTF-8");
	return mark;
}

static void refill(struct lines *lines)
{
	size_t size, mark = 0, kept = lines->end - lines->start;
	char *fresh = lines->decoded + kept;

	/* What is reported so far must not wait for a slow pipe. */
	if (!lines->total)
		fflush(stdout);
	memmove(lines->decoded, lines->decoded + lines->start, kept);
	size = read_raw(lines);
	if (!lines->started && !memcmp(lines->raw, ZIP_MAGIC, MAGIC_BYTES))
		size = enter_zip(lines, size);
	if (!lines->started)
		mark = examine_start(lines, size);
	size = lines->failed ? 0
			     : decoder_run(&lines->decoder, lines->raw + mark,
					   size - mark, fresh);
	/* The LF of a first line may be yet to come. */
	if (!lines->started && size > 2)
		lines->ends_in_cr = !memchr(fresh, '\n', size) &&
				    memchr(fresh, '\r', size - 2);
	for (size_t i = 0; lines->ends_in_cr && i < size; i++)
		if (fresh[i] == '\r')
			fresh[i] = '\n';
	lines->started = true;
	lines->start = 0;
	lines->end = kept + size;
}

/* A crash leaves NULs in a log, and so does UTF-16 appended to UTF-8. */
static void drop_nuls(struct lines *lines)
{
	size_t kept = 0;

	for (size_t i = 0; i < lines->length; i++)
		if (lines->text[i])
			lines->text[kept++] = lines->text[i];
	lines->length = kept;
	lines->had_nul = true;
}

static void tidy(struct lines *lines)
{
	size_t mark = strlen(BYTE_ORDER_MARK);

	if (memchr(lines->text, '\0', lines->length))
		drop_nuls(lines);
	/* adb shell on Windows gives two. */
	while (!lines->partial && lines->length &&
	       lines->text[lines->length - 1] == '\r')
		lines->length--;
	lines->text[lines->length] = '\0';
	/* Files that were joined have one in the middle. */
	if (strncmp(lines->text, BYTE_ORDER_MARK, mark) == 0) {
		lines->text += mark;
		lines->length -= mark;
	}
}

bool lines_next(struct lines *lines)
{
	const char *newline;

	for (;;) {
		lines->text = lines->decoded + lines->start;
		lines->length = lines->end - lines->start;
		newline = memchr(lines->text, '\n', lines->length);
		if (newline || lines->ended || lines->failed ||
		    lines->length >= LINES_MAX_BYTES)
			break;
		refill(lines);
	}
	if (lines->failed || !lines->length)
		return false;
	if (newline)
		lines->length = (size_t)(newline - lines->text);
	lines->start += lines->length + (newline != NULL);
	lines->number += !lines->partial;
	lines->partial = !newline && !lines->ended;
	tidy(lines);
	return true;
}

/* The length of the colour code at `text`, or 0. grep's end in K. */
static size_t colour_length(const char *text)
{
	size_t length;

	if (text[0] != '\033' || text[1] != '[')
		return 0;
	length = 2 + strspn(text + 2, "0123456789;");
	return text[length] == 'm' || text[length] == 'K' ? length + 1 : 0;
}

void lines_make_plain(struct lines *lines)
{
	char *to = lines->text;

	for (const char *from = lines->text; *from;) {
		size_t colour = colour_length(from);

		if (colour) {
			from += colour;
		} else if (strncmp(from, NO_BREAK_SPACE, 2) == 0) {
			*to++ = ' ';
			from += 2;
		} else {
			*to++ = *from++;
		}
	}
	*to = '\0';
	lines->length = (size_t)(to - lines->text);
}
