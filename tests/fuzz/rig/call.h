/*
 * A call of wrapper_run(), cut off from the machine by the linker's --wrap: it
 * runs no tool, has no system log, and netd is the far end of a socket pair.
 */
#ifndef TESTS_FUZZ_RIG_CALL_H
#define TESTS_FUZZ_RIG_CALL_H

#include "policy/rules/rule.h"
#include "tests/fuzz/rig/words.h"

/* The SELinux type that the wrapper finds for its caller. */
#define CALL_CALLER "vendor_modem"

#define CALL_MAX_REPLY 65536

struct bytes {
	const char *start;
	size_t size;
};

/* What a call meets. All zeros are no input, no drop-in and a silent netd. */
struct scene {
	struct bytes input;
	struct bytes reply; /* all that netd sends before it hangs up */
	struct rule_file *drop_in;
};

/* Valid until the next call. */
struct ending {
	bool allowed; /* it reached the exec, or netd */
	int status; /* 0 at the exec */
	struct bytes output;
};

/*
 * Requires what holds for every call. An allowed one gives the tool or netd the
 * very words, and the very input, and prints nothing of its own. Any other
 * exits 1 with one printable line, on stderr and in the system log.
 */
struct ending call_wrapper(const struct words *words,
			   const struct scene *scene);

/* Whether the words are allowed, in the scene of all zeros. */
bool call_allowed(const struct words *words);

#endif
