/* What echo and printf write, where their words alone settle it. */
#ifndef COMPANION_SCAN_SCRIPT_SHELL_OUTPUT_H
#define COMPANION_SCAN_SCRIPT_SHELL_OUTPUT_H

#include "companion/memory.h"

/* Adds `text` with its backslash escapes read. */
void shell_output_unescape(struct buffer *output, const char *text);

/* The output of a command, to free(); NULL for any but a simple echo or printf. */
char *shell_output(const struct strings *words);

#endif
