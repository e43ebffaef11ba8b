/*
 * The judge of packets. It learns what the flows look like on the untouched
 * platform, and from then on requires the very same of them.
 */
#ifndef SOAK_PACKETS_H
#define SOAK_PACKETS_H

/* Call it after stage_reset(). It exits if the flows do not run. */
void packets_start(void);

/* Runs the flows and the vendor's traffic once. Returns an escape, or NULL. */
const char *packets_judge(void);

/* How often this process has seen a packet of the flows. */
extern unsigned long packets_seen;

#endif
