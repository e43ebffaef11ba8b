/* Probes each validated network from time to time, by a helper that runs once. */
#ifndef DAEMON_UPLINKS_PROBE_H
#define DAEMON_UPLINKS_PROBE_H

#include "daemon/model/observer.h"
#include "daemon/uplinks/tracked.h"

#define PROBE_PROGRAM "netutilsd-probe"
#define PROBE_MAX_SECONDS 86400

/* --probe, or NULL, and --probe-interval. A FACT_PROBE goes before them. */
extern const char *probe_option_url;
extern uint32_t probe_option_seconds;

/* The URL in force, or NULL. Any change of the facts may move it. */
const char *probe_url(void);
uint32_t probe_seconds(void);

/* The observer hears when a probe has ended. */
void probe_observe(struct observer *observer);

/* Starts anew, with a probe at once. Its results go to tracked_set(). */
void probe_restart(struct tracked *network);
void probe_stop(struct tracked *network);

/* Probes each network that is waiting for its turn. */
void probe_all_now(void);

#endif
