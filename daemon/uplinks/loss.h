/* How many of its round trips a family loses, by what its probes have measured. No I/O. */
#ifndef DAEMON_UPLINKS_LOSS_H
#define DAEMON_UPLINKS_LOSS_H

#include <stdbool.h>
#include <stdint.h>

/* It starts as zeros. */
struct loss {
	double sent, lost; /* older ones count less and less */
	bool is_lossy; /* from above a fifth, until it is below a tenth */
	bool is_suspect; /* the last probe has lost more than a tenth */
	bool is_unsettled; /* the last probe disagrees with `is_lossy` */
};

void loss_note(struct loss *loss, uint32_t sent, uint32_t lost);

/* Rounded. It is 0 while nothing has been sent. */
unsigned int loss_percent(const struct loss *loss);

#endif
