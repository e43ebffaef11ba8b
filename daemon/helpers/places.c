#include "daemon/helpers/places.h"

/* Some places that are next to each other. */
struct run {
	const struct place *first, *end;
};

struct claimant claimant_of_user(uint32_t uid)
{
	return (struct claimant){ .levels[CLAIMANT_CLIENT] = uid };
}

/*
 * A client can take a new address for each query, and then holds fewer places than any
 * other. So between clients it counts how long they have held them.
 */
static uint64_t weight_of(const struct place *place, enum claimant_level level,
			  uint64_t now)
{
	return level == CLAIMANT_CLIENT ? now - place->since + 1 : 1;
}

static struct run heaviest_part(struct run all, enum claimant_level level,
				uint64_t now)
{
	struct run heaviest = all, part = { all.first, all.first };
	uint64_t most = 0, weight = 0;

	while (part.end < all.end) {
		if (part.end->claimant.levels[level] !=
		    part.first->claimant.levels[level]) {
			part.first = part.end;
			weight = 0;
		}
		weight += weight_of(part.end++, level, now);
		if (weight > most) {
			most = weight;
			heaviest = part;
		}
	}
	return heaviest;
}

const struct place *places_first_to_go(const struct places *places,
				       uint64_t now)
{
	struct run run = { places->held.items, NULL };

	if (places->held.count < places->limit)
		return NULL;
	run.end = run.first + places->held.count;
	for (enum claimant_level level = 0; level < CLAIMANT_LEVELS; level++)
		run = heaviest_part(run, level, now);
	return run.first;
}

/* A new place comes after all those of its claimant. */
static int compare_new(const void *key, const void *item)
{
	const uint64_t *ours = ((const struct place *)key)->claimant.levels;
	const uint64_t *theirs = ((const struct place *)item)->claimant.levels;

	for (size_t i = 0; i < CLAIMANT_LEVELS; i++)
		if (ours[i] != theirs[i])
			return ours[i] < theirs[i] ? -1 : 1;
	return 1;
}

bool places_take(struct places *places, struct claimant claimant, void *holder,
		 uint64_t now)
{
	struct place place = { claimant, now, holder };

	return array_insert(&places->held,
			    array_search(&places->held, &place, compare_new),
			    &place);
}

void places_leave(struct places *places, const void *holder)
{
	const struct place *all = places->held.items;

	for (size_t i = places->held.count; i-- > 0;) {
		if (all[i].holder == holder) {
			array_remove(&places->held, i);
			return;
		}
	}
}

void *places_any(const struct places *places)
{
	const struct place *first = array_next(&places->held, NULL);

	return first ? first->holder : NULL;
}
