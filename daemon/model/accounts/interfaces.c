/* Which name each link is counted under, and the names' quotas. */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>

#include <linux/ethtool.h>
#include <linux/sockios.h>

#include "daemon/model/accounts/accounts.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"

/* However many names come and go, a quota can still be set. */
enum {
	SLOTS_KEPT_FOR_QUOTAS = 256
};

static uint32_t find_slot(const struct shared *shared, const char *name)
{
	for (uint32_t slot = 1; slot <= shared->last_slot; slot++)
		if (!strncmp(shared->interfaces[slot].name, name, IF_NAMESIZE))
			return slot;
	return SLOT_OTHER;
}

static uint32_t claim_slot(struct shared *shared, const char *name,
			   uint32_t limit)
{
	uint32_t slot = find_slot(shared, name);

	if (slot != SLOT_OTHER || shared->last_slot + 1U >= limit)
		return slot;
	slot = shared->last_slot + 1U;
	snprintf(shared->interfaces[slot].name, IF_NAMESIZE, "%s", name);
	SHARED_STORE(shared->last_slot, (uint16_t)slot);
	return slot;
}

/* They stay while there is room, to name what was counted by index. */
static void forget_dead_links(const struct model *model)
{
	struct maps *maps = model->host.maps;
	struct snapshot links;

	if (map_snapshot(maps, MAP_LINKS, &links))
		return;

	const uint32_t *indices = links.keys;

	for (size_t i = 0; i < links.count; i++)
		if (!link_by_index(model, indices[i]))
			map_delete(maps, MAP_LINKS, &indices[i]);
	snapshot_free(&links);
}

static int store_link(const struct model *model, uint32_t index, uint32_t slot)
{
	struct maps *maps = model->host.maps;
	uint32_t known;

	SHARED_STORE(maps->shared->near_links[index % NEAR_LINKS],
		     (uint64_t)index << 32 | slot);
	if (!map_lookup(maps, MAP_LINKS, &index, &known) && known == slot)
		return 0;
	if (!map_update(maps, MAP_LINKS, &index, &slot))
		return 0;
	forget_dead_links(model);
	return map_update(maps, MAP_LINKS, &index, &slot);
}

/* Says of each interface whether it is metered, and which one carries it. */
static void describe(const struct model *model, struct interface *interface,
		     bool with_cost)
{
	const struct fact *translator =
		translator_named(model, interface->name);
	const struct shared *shared = model->host.maps->shared;

	if (translator || link_by_name(model, interface->name))
		SHARED_STORE(
			interface->carrier_slot,
			(uint16_t)(translator ? find_slot(shared,
							  translator->interface)
					      : SLOT_OTHER));
	if (with_cost)
		SHARED_STORE(interface->is_metered,
			     interface_is_metered(model, interface->name));
}

void interfaces_note_costs(const struct model *model)
{
	struct shared *shared = model->host.maps->shared;

	for (uint32_t slot = 1; slot <= shared->last_slot; slot++)
		describe(model, &shared->interfaces[slot], true);
}

int interfaces_notice(const struct model *model, const struct link *link)
{
	struct maps *maps = model->host.maps;
	uint32_t slot = claim_slot(maps->shared, link->name,
				   MAX_INTERFACES - SLOTS_KEPT_FOR_QUOTAS);
	struct interface *interface = &maps->shared->interfaces[slot];

	if (slot != SLOT_OTHER) {
		link_read_offloads(link, interface->unsegmented);
		describe(model, interface,
			 chain_is_enabled(maps, CHAIN_DATASAVER));
	}
	return store_link(model, link->index, slot);
}

void interface_label(const struct maps *maps, uint32_t slot,
		     char label[IF_NAMESIZE])
{
	uint32_t index = slot & ~SLOT_UNNAMED;

	if (slot != index && map_lookup(maps, MAP_LINKS, &index, &slot))
		snprintf(label, IF_NAMESIZE, "#%u", index);
	else if (slot == SLOT_OTHER || slot > maps->shared->last_slot)
		snprintf(label, IF_NAMESIZE, "(other)");
	else
		memcpy(label, maps->shared->interfaces[slot].name, IF_NAMESIZE);
}

bool interface_is_translator(const struct maps *maps, uint32_t slot)
{
	uint32_t index = slot & ~SLOT_UNNAMED;

	if (slot != index && map_lookup(maps, MAP_LINKS, &index, &slot))
		return false;
	return slot <= maps->shared->last_slot &&
	       maps->shared->interfaces[slot].carrier_slot;
}

int interface_claim(const struct model *model, const char *name, uint32_t *slot)
{
	const struct link *link = link_by_name(model, name);
	int error;

	*slot = claim_slot(model->host.maps->shared, name, MAX_INTERFACES);
	if (*slot == SLOT_OTHER)
		return -ENOSPC;
	error = map_update(model->host.maps, MAP_NAMES,
			   model->host.maps->shared->interfaces[*slot].name,
			   slot);
	/* A link that came when only the kept slots were left is not tied yet. */
	return link && !error ? interfaces_notice(model, link) : error;
}

void interfaces_claim_limited(const struct model *model)
{
	const struct shared *shared = model->host.maps->shared;

	for (uint32_t slot = 1; slot <= shared->last_slot; slot++)
		if (shared->interfaces[slot].has_quota ||
		    shared->interfaces[slot].has_plan)
			interface_claim(model, shared->interfaces[slot].name,
					&(uint32_t){ 0 });
}

uint64_t interface_bytes(const struct maps *maps, uint32_t slot)
{
	const struct counters *total = &maps->shared->interfaces[slot].total;

	return SHARED_LOAD(total->way[RX].bytes) +
	       SHARED_LOAD(total->way[TX].bytes);
}

int quota_set(const struct model *model, const char *name, int64_t bytes)
{
	uint32_t slot;
	int error = interface_claim(model, name, &slot);
	struct interface *interface =
		&model->host.maps->shared->interfaces[slot];

	if (error)
		return error;
	interface->quota_announced = false;
	SHARED_STORE(interface->quota_left, bytes);
	SHARED_STORE(interface->has_quota, true);
	return 0;
}

static struct interface *find_limited(const struct maps *maps, const char *name)
{
	struct interface *interface =
		&maps->shared->interfaces[find_slot(maps->shared, name)];

	return interface->has_quota ? interface : NULL;
}

int quota_get(const struct maps *maps, const char *name, int64_t *bytes_left)
{
	const struct interface *interface = find_limited(maps, name);

	if (!interface)
		return -ENOENT;

	int64_t left = SHARED_LOAD(interface->quota_left);

	*bytes_left = left > 0 ? left : 0;
	return 0;
}

int quota_remove(struct maps *maps, const char *name)
{
	struct interface *interface = find_limited(maps, name);

	if (!interface)
		return -ENOENT;
	SHARED_STORE(interface->has_quota, false);
	return 0;
}

static bool quota_is_spent(const struct interface *interface)
{
	return interface->has_quota && SHARED_LOAD(interface->quota_left) < 0;
}

bool interface_is_closed(const struct maps *maps, uint32_t slot)
{
	struct plan_limits plan;

	if (maps->shared->interfaces[slot].carrier_slot)
		slot = maps->shared->interfaces[slot].carrier_slot;
	if (quota_is_spent(&maps->shared->interfaces[slot]))
		return true;
	return maps->shared->interfaces[slot].has_plan &&
	       !map_lookup(maps, MAP_PLANS, &slot, &plan) &&
	       interface_bytes(maps, slot) >= plan.close_at;
}

/* Two processors may both report a quota, and a new one may be set since. */
const char *quota_take_alert(struct maps *maps, uint32_t slot)
{
	struct interface *interface =
		&maps->shared->interfaces[slot % MAX_INTERFACES];

	if (!quota_is_spent(interface) || interface->quota_announced)
		return NULL;
	interface->quota_announced = true;
	return interface->name;
}
