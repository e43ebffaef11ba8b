/* What each translator needs to run: its link, its addresses, its BPF program and tayga. */
#ifndef DAEMON_TRANSLATION_DEVICES_H
#define DAEMON_TRANSLATION_DEVICES_H

#include "daemon/model/state.h"

/* Makes them agree with the facts, and logs a failure. `addresses` are the host's. */
int devices_sync(const struct array *addresses);

/* The next sync puts each BPF program in place again. */
void devices_doubt(void);

/* The host's links stop answering for the translators that the changes remove. */
int devices_withdraw(struct changes changes);

/* Ends each tayga. The rest stays in the kernel. */
void devices_stop(void);

/* What translates on that link now: "bpf+tayga", "bpf", "tayga" or "nothing". */
const char *device_means(const char *name);

#endif
