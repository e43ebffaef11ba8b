/*
 * A file as lines of UTF-8, in constant memory, however it was saved: with a
 * byte-order mark, in UTF-16, with CRLF or CR, or without its last newline. A zipped
 * bug report is read as its text.
 */
#ifndef COMPANION_LINES_H
#define COMPANION_LINES_H

#include <stdbool.h>

#include "base/encoding.h"

#define NO_BREAK_SPACE "\xc2\xa0"

#define LINES_READ_BYTES 65536
#define LINES_MAX_BYTES 262144 /* a longer line comes in pieces */

struct lines {
	char *name; /* for messages; the first line may change it to ZIP/ENTRY */
	char *text; /* terminated, without its line end or any NUL */
	size_t length;
	size_t number; /* from 1 */
	bool partial; /* the next piece goes on with this line */
	bool had_nul;
	bool failed;
	bool is_quiet; /* set it if another reading reports the errors */

	/* The rest is the reader's own. */
	int fd;
	struct zip *zip;
	bool started, ended, ends_in_cr;
	uint64_t done, total, progress_at;
	struct decoder decoder;
	size_t start, end;
	char raw[LINES_READ_BYTES];
	char decoded[LINES_MAX_BYTES + DECODED_SIZE(LINES_READ_BYTES) + 1];
};

/* "-" is standard input. Reports why it returns NULL. */
struct lines *lines_open(const char *path);

/* The two halves of that. The first returns a descriptor or -1, and the name to show. */
int lines_open_path(const char **path);
struct lines *lines_adopt(int fd, const char *name);

/* Moves to the next line. False at the end, or after an error that it reports. */
bool lines_next(struct lines *lines);

/*
 * Undoes what a terminal or a web page does to a captured line: drops colour
 * codes, and makes each no-break space a plain one.
 */
void lines_make_plain(struct lines *lines);

/* Reports an error at a line or, if that is 0, of the whole file. */
void lines_fail(struct lines *lines, size_t number, const char *message);

/* False if there was an error. */
bool lines_close(struct lines *lines);

#endif
