/* The daemon's messages, on standard error. */
#ifndef NETD_SERVER_LOG_H
#define NETD_SERVER_LOG_H

/* One line. What is not printable ASCII is shown as \xNN. */
void log_line(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The same for what a peer can provoke: at most ten lines a second. */
void log_limited(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
