/* Refusal lines in a log: ours (see policy/refusal/refusal.h) and Android's. */
#ifndef COMPANION_SCAN_LOG_REFUSAL_H
#define COMPANION_SCAN_LOG_REFUSAL_H

#include "companion/lines.h"
#include "companion/scan/calls/sink.h"

/*
 * Passes the current line's call on, and gives its tool. False if it has none. A
 * tracing build also logs the calls that were not refused.
 */
bool log_read_refusal(const struct lines *lines, const struct sink *sink,
		      enum tool *tool, bool *was_refused);

#endif
