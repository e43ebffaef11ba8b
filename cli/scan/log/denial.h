/* SELinux denials on a raw tool or on the wrapper, with what mends each. */
#ifndef CLI_SCAN_LOG_DENIAL_H
#define CLI_SCAN_LOG_DENIAL_H

#include "cli/lines.h"
#include "cli/scan/sink.h"

/* Passes the current line's denial on. False if it has none that concerns us. */
bool log_read_denial(const struct lines *lines, const struct sink *sink);

#endif
