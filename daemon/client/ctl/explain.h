/* Says in plain words what netd's reply to a failed command means. */
#ifndef DAEMON_CLIENT_CTL_EXPLAIN_H
#define DAEMON_CLIENT_CTL_EXPLAIN_H

#include "base/text.h"

/* Names the word that fits no form of the command. False if they all fit. */
bool explain_syntax(struct text *text, const char *const *words, size_t count);

/* Adds what the errno of a 400 reply means for the command, if that is known. */
bool explain_error(struct text *text, const char *const *words, size_t count,
		   int error);

#endif
