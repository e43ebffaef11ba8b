/* The counters of the shared clients, and their addresses. */
#include <arpa/inet.h>
#include <errno.h>
#include <string.h>

#include "daemon/model/accounts/accounts.h"
#include "daemon/model/host/host.h"

static bool is_lan(const struct model *model, const char *name)
{
	return fact_of_interface(model, FACT_SHARE, name) ||
	       fact_of_interface(model, FACT_NAT, name);
}

void clients_choose_lans(const struct model *model, bool are_counted)
{
	struct maps *maps = model->host.maps;

	for (uint32_t slot = 1; slot <= maps->shared->last_slot; slot++) {
		const char *name = maps->shared->interfaces[slot].name;
		const struct link *link = link_by_name(model, name);
		uint32_t kind = LAN_NONE;

		if (!link)
			continue;
		if (are_counted && is_lan(model, name))
			kind = link->is_ethernet ? LAN_BY_HARDWARE
						 : LAN_BY_ADDRESS;
		map_update(maps, MAP_LANS, &slot, &kind);
	}
}

static struct entry entry_of(const struct client_key *key,
			     const struct client_row *row)
{
	return (struct entry){ .uid = UID_OF_CLIENTS,
			       .tag = key->client,
			       .source = row->made_at,
			       .counters = row->counters };
}

static void add_entry(const struct maps *maps, const struct client_key *key,
		      const struct client_row *row, struct array *ledger)
{
	struct entry entry = entry_of(key, row);

	if (!counters_bytes(&entry.counters))
		return;
	interface_label(maps, key->slot, entry.interface);
	array_add(ledger, &entry);
}

static int read_others(const struct maps *maps, struct array *ledger)
{
	struct snapshot all;
	int error = map_snapshot(maps, MAP_OTHER_CLIENTS, &all);

	if (error)
		return error;

	const uint32_t *slots = all.keys;
	const struct counters *counters = all.values;

	for (size_t i = 0; i < all.count; i++)
		add_entry(maps,
			  &(struct client_key){ .client = CLIENT_OTHER,
						.slot = slots[i] },
			  &(struct client_row){ counters[i], slots[i] },
			  ledger);
	snapshot_free(&all);
	return ledger->failed ? -ENOMEM : 0;
}

int clients_read(const struct maps *maps, struct array *ledger)
{
	struct snapshot all;
	int error = map_snapshot(maps, MAP_CLIENT_ROWS, &all);

	if (error)
		return error;

	const struct client_key *keys = all.keys;
	const struct client_row *rows = all.values;

	for (size_t i = 0; i < all.count; i++)
		add_entry(maps, &keys[i], &rows[i], ledger);
	snapshot_free(&all);
	return read_others(maps, ledger);
}

static void keep_if_later(struct array *addresses,
			  const struct lan_address *address,
			  const struct sighting *sighting)
{
	struct client_address *last = array_find_or_insert(
		addresses,
		&(struct client_address){ .client = sighting->client },
		client_address_compare);
	struct in6_addr bytes;

	if (!last || last->seen_at > sighting->at)
		return;
	last->seen_at = sighting->at;
	memcpy(&bytes, address->words, sizeof(bytes));
	if (IN6_IS_ADDR_V4MAPPED(&bytes))
		inet_ntop(AF_INET, &address->words[3], last->text,
			  sizeof(last->text));
	else
		inet_ntop(AF_INET6, &bytes, last->text, sizeof(last->text));
}

int clients_read_addresses(const struct maps *maps, struct array *addresses)
{
	struct snapshot all;
	int error = map_snapshot(maps, MAP_SIGHTINGS, &all);

	if (error)
		return error;

	const struct lan_address *keys = all.keys;
	const struct sighting *sightings = all.values;

	for (size_t i = 0; i < all.count; i++)
		keep_if_later(addresses, &keys[i], &sightings[i]);
	snapshot_free(&all);
	return addresses->failed ? -ENOMEM : 0;
}

/* Each row is read again just before it goes, since the snapshot ages while others are removed. */
int clients_forget_idle(struct maps *maps, const struct array *saved)
{
	struct snapshot all;
	int error = map_snapshot(maps, MAP_CLIENT_ROWS, &all);

	if (error)
		return error;

	const struct client_key *keys = all.keys;

	for (size_t i = 0; !error && i < all.count; i++) {
		struct client_row row;

		if (map_lookup(maps, MAP_CLIENT_ROWS, &keys[i], &row))
			continue;

		struct entry now = entry_of(&keys[i], &row);
		const struct entry *then =
			array_find(saved, &now, entry_compare_by_source);

		if (then && counters_bytes(&then->counters) ==
				    counters_bytes(&now.counters))
			error = map_delete(maps, MAP_CLIENT_ROWS, &keys[i]);
	}
	snapshot_free(&all);
	return error;
}
