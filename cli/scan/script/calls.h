/* The calls of the tools and their wrappers in a script's steps. */
#ifndef CLI_SCAN_SCRIPT_CALLS_H
#define CLI_SCAN_SCRIPT_CALLS_H

#include "cli/scan/call.h"
#include "cli/scan/script/script.h"

/*
 * Passes each to `found`, in order. An error in the text of an `sh -c` or
 * `eval` that names a wrapper becomes the script's.
 */
void script_calls(struct script *script, call_fn *found, void *context);

#endif
