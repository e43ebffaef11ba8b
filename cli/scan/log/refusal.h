/* Refusal lines in a log: ours (see policy/refusal.h) and Android's. */
#ifndef CLI_SCAN_LOG_REFUSAL_H
#define CLI_SCAN_LOG_REFUSAL_H

#include "cli/lines.h"
#include "cli/scan/call.h"

/* Passes the current line's call to `found`. False if it has none. */
bool log_line_read(struct lines *lines, call_fn *found, void *context);

#endif
