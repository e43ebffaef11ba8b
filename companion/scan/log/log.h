/* A log, line by line: its refusals, its denials and the tools' failures. */
#ifndef COMPANION_SCAN_LOG_LOG_H
#define COMPANION_SCAN_LOG_LOG_H

#include "companion/scan/log/failure.h"

/* All zeros, with a sink, is the state before the first line. */
struct log {
	const struct sink *sink;
	struct failures failures;
};

/* Whether a line starts as those of logcat, syslog, auditd or dmesg do. */
bool log_starts_line(const char *text);

/* Reads the current line. True if it held something that only a log would. */
bool log_read_line(struct log *log, struct lines *lines);

void log_end(struct log *log);

#endif
