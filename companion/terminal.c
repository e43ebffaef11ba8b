#include "companion/terminal.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "companion/memory.h"
#include "companion/subcommand.h"

#define LINE_WIDTH 79

static bool progress_shown;

static bool is_terminal(int fd)
{
	const char *term = getenv("TERM");

	return isatty(fd) && !(term && strcmp(term, "dumb") == 0);
}

const char *terminal_style(enum style style)
{
	static const char *const codes[] = {
		[STYLE_PLAIN] = "\033[0m",  [STYLE_GOOD] = "\033[32m",
		[STYLE_BAD] = "\033[1;31m", [STYLE_DOUBT] = "\033[33m",
		[STYLE_STRONG] = "\033[1m", [STYLE_FAINT] = "\033[2m",
	};
	static int coloured = -1;

	if (coloured < 0) {
		const char *off = getenv("NO_COLOR");

		coloured = is_terminal(STDOUT_FILENO) && !(off && *off);
	}
	return coloured ? codes[style] : "";
}

void terminal_say(enum style style, const char *words)
{
	printf("%s%s%s", terminal_style(style), words,
	       terminal_style(STYLE_PLAIN));
}

static bool is_printable(uint32_t code)
{
	static const uint32_t ranges[][2] = {
		{ 0, 0x1f }, /* controls */
		{ 0x7f, 0x9f },
		{ 0x200b,
		  0x200f }, /* without width, or setting the direction */
		{ 0x2028, 0x202e },
		{ 0x2066, 0x2069 },
		{ 0xfeff, 0xfeff },
		{ 0xd800, 0xdfff }, /* not characters */
		{ 0x110000, UINT32_MAX },
	};

	for (size_t i = 0; i < sizeof(ranges) / sizeof(*ranges); i++)
		if (code >= ranges[i][0] && code <= ranges[i][1])
			return false;
	return true;
}

/* The length of the character at `text`, or 0 if it is not printable. */
static size_t printable_length(const char *text)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const unsigned char *bytes = (const unsigned char *)text;
	uint32_t code = bytes[0];
	size_t length;

	if (code < 0x80)
		return is_printable(code);
	if (code < 0xc0 || code >= 0xf8)
		return 0;
	length = code < 0xe0 ? 2 : code < 0xf0 ? 3 : 4;
	code &= 0x7fU >> length;
	for (size_t i = 1; i < length; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (bytes[i] & 0x3fU);
	}
	return code >= least[length] && is_printable(code) ? length : 0;
}

char *terminal_escape(const char *text)
{
	struct buffer escaped = { 0 };

	while (*text) {
		size_t length = printable_length(text);
		char code[5];

		if (length) {
			buffer_add_bytes(&escaped, text, length);
			text += length;
		} else {
			snprintf(code, sizeof(code), "\\x%02x",
				 (unsigned char)*text++);
			buffer_add(&escaped, code);
		}
	}
	return buffer_take(&escaped);
}

void terminal_print(FILE *stream, const char *text)
{
	char *escaped = terminal_escape(text);

	fputs(escaped, stream);
	free(escaped);
}

void terminal_fold(const char *word, int indent, size_t *column)
{
	size_t width = strlen(word);

	if (*column + 1 + width > LINE_WIDTH && *column > (size_t)indent) {
		printf("\n%*s", indent, "");
		*column = (size_t)indent + width;
	} else {
		putchar(' ');
		*column += 1 + width;
	}
	terminal_print(stdout, word);
}

void terminal_error(const char *about, const char *message)
{
	terminal_clear_progress();
	fflush(stdout);
	fputs(PROGRAM ": ", stderr);
	if (about) {
		terminal_print(stderr, about);
		fputs(": ", stderr);
	}
	terminal_print(stderr, message);
	fputc('\n', stderr);
}

void terminal_progress(const char *path, uint64_t done, uint64_t total)
{
	const char *slash = strrchr(path, '/');
	char name[41]; /* a line that wraps cannot be cleared */

	if (!is_terminal(STDERR_FILENO))
		return;
	snprintf(name, sizeof(name), "%s", slash ? slash + 1 : path);
	fputs("\r\033[K", stderr);
	terminal_print(stderr, name);
	fprintf(stderr, ": %" PRIu64 " MB", done / 1000000);
	if (total >= done && total > 0)
		fprintf(stderr, " of %" PRIu64 " (%" PRIu64 "%%)",
			total / 1000000, done * 100 / total);
	progress_shown = true;
}

void terminal_progress_files(const char *path, size_t count)
{
	static clock_t shown_at;
	char name[41];

	/* A terminal is slower than the scan of a small file. */
	if (!is_terminal(STDERR_FILENO) ||
	    (progress_shown && clock() - shown_at < CLOCKS_PER_SEC / 10))
		return;
	shown_at = clock();
	snprintf(name, sizeof(name), "%s", basename(path));
	fflush(stdout);
	fprintf(stderr, "\r\033[Kfile %zu: ", count);
	terminal_print(stderr, name);
	progress_shown = true;
}

void terminal_clear_progress(void)
{
	if (progress_shown)
		fputs("\r\033[K", stderr);
	progress_shown = false;
}

const char *terminal_plural(uint64_t count)
{
	return count == 1 ? "" : "s";
}
