/*
 * Messages, each one line of printable text. The system log is liblog on
 * Android and syslog elsewhere. None of these can fail.
 */
#ifndef WRAPPER_LOG_H
#define WRAPPER_LOG_H

/* To the system log alone. */
void log_quietly(const char *line);

/* To the system log and stderr. Only an exit may follow: it ignores SIGPIPE. */
void log_error(const char *line);

/* The same, as "WHAT PATH: ERROR". */
void log_failure(const char *what, const char *path, int error);

#endif
