/* SELinux denials on a raw tool or on the wrapper, with what mends each. */
#ifndef COMPANION_SCAN_LOG_DENIAL_H
#define COMPANION_SCAN_LOG_DENIAL_H

#include "companion/lines.h"
#include "companion/scan/calls/sink.h"

/* Passes the current line's denial on. False if it has none that concerns us. */
bool log_read_denial(const struct lines *lines, const struct sink *sink);

#endif
