#include "daemon/uplinks/loss.h"

#define LOSSY_ABOVE 0.2
#define WELL_UP_TO 0.1
/* With these, chance seldom takes the share from one of those to the other. */
#define LEAST_ROUND_TRIPS 60
#define MOST_ROUND_TRIPS 100

void loss_note(struct loss *loss, uint32_t sent, uint32_t lost)
{
	double latest, share;

	if (!sent || lost > sent)
		return;
	latest = (double)lost / sent;
	loss->sent += sent;
	loss->lost += lost;
	share = loss->lost / loss->sent;
	if (loss->sent > MOST_ROUND_TRIPS) {
		loss->sent = MOST_ROUND_TRIPS;
		loss->lost = share * MOST_ROUND_TRIPS;
	}
	if (loss->sent >= LEAST_ROUND_TRIPS)
		loss->is_lossy =
			share > (loss->is_lossy ? WELL_UP_TO : LOSSY_ABOVE);
	loss->is_suspect = latest > WELL_UP_TO;
	loss->is_unsettled =
		loss->is_lossy ? latest <= WELL_UP_TO : latest > LOSSY_ABOVE;
}

unsigned int loss_percent(const struct loss *loss)
{
	return loss->sent > 0
		       ? (unsigned int)(100 * loss->lost / loss->sent + 0.5)
		       : 0;
}
