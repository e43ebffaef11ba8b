/* Keeps a tayga running on a translator's link. It ends with the daemon. */
#ifndef DAEMON_TRANSLATION_TAYGA_H
#define DAEMON_TRANSLATION_TAYGA_H

#include <sys/types.h>

#include "daemon/model/fact.h"
#include "daemon/server/backoff.h"
#include "daemon/server/loop.h"

/* It starts as zeros, and its owner keeps it in place until tayga_stop(). */
struct tayga {
	struct fact translator;
	pid_t pid; /* 0 unless it runs */
	struct watch output;
	char last_words[160];
	struct timer restart;
	struct backoff backoff;
};

bool tayga_is_installed(void);

/* Ends the one that runs, and starts another. A failure is logged and tried again. */
void tayga_start(struct tayga *tayga, const struct fact *translator);
void tayga_stop(struct tayga *tayga);

#endif
