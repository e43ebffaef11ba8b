#include "daemon/model/host/prefixes.h"

#include "daemon/model/model.h"

#define PLACES ADVERTISEMENT_MAX_PREFIXES

static struct heard_prefix *place_for(struct heard_prefixes *heard,
				      const struct nat64_prefix *prefix)
{
	struct heard_prefix *oldest = heard->each;

	for (size_t i = 0; i < PLACES; i++) {
		if (nat64_prefix_equals(&heard->each[i].prefix, prefix))
			return &heard->each[i];
		if (heard->each[i].heard_at < oldest->heard_at)
			oldest = &heard->each[i];
	}
	return oldest;
}

void prefixes_hear(struct heard_prefixes *heard,
		   const struct advertised_prefix *advertised)
{
	struct heard_prefix *place = place_for(heard, &advertised->prefix);
	uint64_t now = clock_now();

	if (advertised->lifetime)
		*place = (struct heard_prefix){
			advertised->prefix, now,
			now + 1000 * (uint64_t)advertised->lifetime
		};
	else if (nat64_prefix_equals(&place->prefix, &advertised->prefix))
		*place = (struct heard_prefix){ 0 };
}

void prefixes_expire(struct heard_prefixes *heard, uint64_t *due)
{
	for (size_t i = 0; i < PLACES; i++)
		if (time_has_come(heard->each[i].until, due))
			heard->each[i] = (struct heard_prefix){ 0 };
}

uint64_t prefixes_heard_at(const struct heard_prefixes *heard,
			   const struct nat64_prefix *prefix)
{
	for (size_t i = 0; i < PLACES; i++)
		if (nat64_prefix_equals(&heard->each[i].prefix, prefix))
			return heard->each[i].heard_at;
	return 0;
}

const struct heard_prefix *prefixes_newest(const struct heard_prefixes *heard)
{
	const struct heard_prefix *newest = heard->each;

	for (size_t i = 0; i < PLACES; i++)
		if (heard->each[i].heard_at > newest->heard_at)
			newest = &heard->each[i];
	return newest;
}
