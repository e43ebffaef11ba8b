/* Refusal lines in a log: ours (see policy/refusal.h) and Android's. */
#ifndef CLI_LOG_LINE_H
#define CLI_LOG_LINE_H

#include "cli/call.h"
#include "cli/lines.h"

/* Passes the current line's call to `found`. False if it has none. */
bool log_line_read(struct lines *lines, call_fn *found, void *context);

#endif
