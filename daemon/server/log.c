#include "daemon/server/log.h"

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "daemon/kernel/clock.h"

#define LINES_A_SECOND 10

__attribute__((format(printf, 1, 0))) static void write_line(const char *format,
							     va_list arguments)
{
	char raw[4096], escaped[4096];
	struct text line = text_in(escaped, sizeof(escaped));

	vsnprintf(raw, sizeof(raw), format, arguments);
	text_add_printable(&line, raw);
	fprintf(stderr, "netutilsd: %s\n", escaped);
}

void log_line(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	write_line(format, arguments);
	va_end(arguments);
}

bool log_step(const char *what, int error)
{
	if (error)
		log_line("cannot %s: %s", what, strerror(-error));
	return !error;
}

void log_limited(const char *format, ...)
{
	static uint64_t second, lines;
	uint64_t now = clock_now() / 1000;
	va_list arguments;

	/* A log that no one reads must not stop the daemon. */
	if (poll(&(struct pollfd){ STDERR_FILENO, POLLOUT, 0 }, 1, 0) < 1)
		return;
	if (now != second) {
		if (lines > LINES_A_SECOND)
			log_line("%ju messages were left out",
				 (uintmax_t)(lines - LINES_A_SECOND));
		second = now;
		lines = 0;
	}
	if (++lines > LINES_A_SECOND)
		return;
	va_start(arguments, format);
	write_line(format, arguments);
	va_end(arguments);
}
