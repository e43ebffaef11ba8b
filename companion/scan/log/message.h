/* A message within a log's line, whatever format the log was saved in. */
#ifndef COMPANION_SCAN_LOG_MESSAGE_H
#define COMPANION_SCAN_LOG_MESSAGE_H

/* The message from `start`, which is in `line`, to its end. It is to free(). */
char *log_message(const char *line, const char *start);

#endif
