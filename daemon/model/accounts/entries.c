/* The order of entries, and their sums. */
#include <string.h>

#include "daemon/model/accounts/accounts.h"

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_around(const struct entry *a, const struct entry *b,
			  int of_place)
{
	if (a->uid != b->uid)
		return ORDER(a->uid, b->uid);
	if (of_place)
		return of_place;
	return a->tag != b->tag ? ORDER(a->tag, b->tag) : ORDER(a->set, b->set);
}

int entry_compare(const void *left, const void *right)
{
	const struct entry *a = left, *b = right;

	return compare_around(a, b, strcmp(a->interface, b->interface));
}

int entry_compare_by_source(const void *left, const void *right)
{
	const struct entry *a = left, *b = right;

	return compare_around(a, b, ORDER(a->source, b->source));
}

void counters_add(struct counters *sum, const struct counters *more)
{
	for (int way = RX; way <= TX; way++) {
		sum->way[way].bytes += more->way[way].bytes;
		sum->way[way].packets += more->way[way].packets;
	}
}

uint64_t counters_bytes(const struct counters *counters)
{
	return counters->way[RX].bytes + counters->way[TX].bytes;
}

void ledger_sort(struct array *ledger, array_compare_fn *compare)
{
	struct entry *entries = ledger->items;
	size_t last = 0;

	if (!ledger->count)
		return;
	array_sort(ledger, compare);
	for (size_t i = 1; i < ledger->count; i++) {
		if (compare(&entries[last], &entries[i]))
			entries[++last] = entries[i];
		else
			counters_add(&entries[last].counters,
				     &entries[i].counters);
	}
	ledger->count = last + 1;
}

int client_address_compare(const void *left, const void *right)
{
	const struct client_address *a = left, *b = right;

	return ORDER(a->client, b->client);
}
