/* The calls of the tools and their wrappers in a script's steps. */
#ifndef COMPANION_SCAN_SCRIPT_CALLS_H
#define COMPANION_SCAN_SCRIPT_CALLS_H

#include "companion/scan/calls/call.h"
#include "companion/scan/script/script.h"

/*
 * Passes each to `found`, in order. An error in the text of an `sh -c` or
 * `eval` that names a wrapper becomes the script's.
 */
void script_calls(struct script *script, call_fn *found, void *context);

#endif
