/*
 * Finds out whether the routers still advertise a prefix that a translator uses.
 *
 * A router that restarts with a new prefix may never withdraw the old one. But one
 * advertisement without it proves nothing, since a link can have two routers and a router
 * can split its options. So the routers are asked, and one answer that has it is enough.
 */
#include <sys/param.h>

#include "daemon/translation/translation.h"

/* A second router's answer begins no new inquiry, or the questions would never end. */
static void begin_if_omitted(struct inquiry *inquiry,
			     const struct heard_prefixes *heard)
{
	if (inquiry->is_open ||
	    prefixes_newest(heard)->heard_at <=
		    MAX(inquiry->heard_at, inquiry->ends_at))
		return;
	inquiry->is_open = true;
	inquiry->solicit_at = clock_now();
	inquiry->ends_at =
		clock_now() + (uint64_t)SOLICITATIONS * SOLICITATION_MS;
}

bool inquiry_finds_stale(struct inquiry *inquiry,
			 const struct nat64_prefix *used,
			 const struct heard_prefixes *heard,
			 const struct link *link, uint64_t *due)
{
	uint64_t heard_at = prefixes_heard_at(heard, used);

	if (!nat64_prefix_equals(used, &inquiry->prefix))
		*inquiry = (struct inquiry){ .prefix = *used };
	if (heard_at > inquiry->heard_at)
		inquiry->is_open = false;
	inquiry->heard_at = heard_at;
	begin_if_omitted(inquiry, heard);
	if (!inquiry->is_open || time_has_come(inquiry->ends_at, due))
		return inquiry->is_open;
	if (time_has_come(inquiry->solicit_at, due)) {
		routers_solicit(link->index, ALL_ROUTERS);
		inquiry->solicit_at = clock_now() + SOLICITATION_MS;
		*due = MIN(*due, inquiry->solicit_at);
	}
	return false;
}
