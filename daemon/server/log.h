/* The daemon's messages, on standard error. */
#ifndef DAEMON_SERVER_LOG_H
#define DAEMON_SERVER_LOG_H

#include <stdbool.h>

/* One line. What is not printable ASCII is shown as \xNN. */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The same for what a peer can provoke: at most ten lines a second. */
void log_limited(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* For a step that gave 0 or a negative errno: logs "cannot WHAT" and why. */
bool log_step(const char *what, int error);

#endif
