#include "daemon/traffic/interfaces.h"

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <linux/ethtool.h>
#include <linux/sockios.h>

#include "daemon/kernel/links.h"
#include "daemon/model/metered.h"
#include "daemon/model/translators.h"
#include "daemon/traffic/apps.h"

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

static bool ask_driver(const char *name, void *question)
{
	struct ifreq request = { .ifr_data = question };
	int fd = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return false;
	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", name);

	bool answered = !ioctl(fd, SIOCETHTOOL, &request);

	close(fd);
	return answered;
}

static bool has_offload(const char *name, uint32_t command)
{
	struct ethtool_value offload = { .cmd = command };

	return ask_driver(name, &offload) && offload.data;
}

/* Loopback and veth have no wire: they carry, and count, 64 KiB at a time. */
static void note_offloads(struct interface *interface, uint32_t index)
{
	struct ethtool_drvinfo info = { .cmd = ETHTOOL_GDRVINFO };
	const char *name = interface->name;
	bool is_virtual =
		index == LOOPBACK_INDEX ||
		(ask_driver(name, &info) && !strcmp(info.driver, "veth"));

	interface->unsegmented[TX] =
		is_virtual && has_offload(name, ETHTOOL_GTSO);
	interface->unsegmented[RX] =
		index == LOOPBACK_INDEX ||
		(is_virtual && !has_offload(name, ETHTOOL_GGRO));
}

/* They stay while there is room, to name what was counted by index. */
static void forget_dead_links(struct maps *maps)
{
	struct snapshot links;

	if (snapshot_take(maps->fd[MAP_LINKS], &links))
		return;

	const uint32_t *indices = links.keys;

	for (size_t i = 0; i < links.count; i++)
		if (!link_by_index(indices[i]))
			bpf_map_delete_elem(maps->fd[MAP_LINKS], &indices[i]);
	snapshot_free(&links);
}

static int store_link(struct maps *maps, uint32_t index, uint32_t slot)
{
	int links = maps->fd[MAP_LINKS];
	uint32_t known;

	SHARED_STORE(maps->shared->near_links[index % NEAR_LINKS],
		     (uint64_t)index << 32 | slot);
	if (!bpf_map_lookup_elem(links, &index, &known) && known == slot)
		return 0;
	if (!bpf_map_update_elem(links, &index, &slot, BPF_ANY))
		return 0;
	forget_dead_links(maps);
	return bpf_map_update_elem(links, &index, &slot, BPF_ANY);
}

static void note_carrier(struct shared *shared, struct interface *interface)
{
	const struct fact *translator = translator_named(interface->name);
	uint32_t slot = translator ? find_slot(shared, translator->interface)
				   : SLOT_OTHER;

	SHARED_STORE(interface->carrier_slot, (uint16_t)slot);
}

static void note_cost(struct interface *interface)
{
	SHARED_STORE(interface->is_metered,
		     interface_is_metered(interface->name));
}

void interfaces_note_costs(struct maps *maps)
{
	for (uint32_t slot = 1; slot <= maps->shared->last_slot; slot++)
		note_cost(&maps->shared->interfaces[slot]);
}

int interfaces_notice(struct maps *maps, uint32_t index, const char *name)
{
	uint32_t slot = claim_slot(maps->shared, name,
				   MAX_INTERFACES - SLOTS_KEPT_FOR_QUOTAS);
	struct interface *interface = &maps->shared->interfaces[slot];

	if (slot == SLOT_OTHER)
		return store_link(maps, index, slot);
	note_offloads(interface, index);
	note_carrier(maps->shared, interface);
	if (chain_is_enabled(maps, CHAIN_DATASAVER))
		note_cost(interface);
	return store_link(maps, index, slot);
}

int interfaces_notice_all(struct maps *maps)
{
	size_t count;
	const struct link *links = links_all(&count);
	int error = 0;

	for (size_t i = 0; i < count; i++) {
		int failed =
			interfaces_notice(maps, links[i].index, links[i].name);

		error = error ? error : failed;
	}
	return error;
}

void interface_label(const struct maps *maps, uint32_t slot,
		     char label[IF_NAMESIZE])
{
	uint32_t index = slot & ~SLOT_UNNAMED;

	if (slot != index &&
	    bpf_map_lookup_elem(maps->fd[MAP_LINKS], &index, &slot))
		snprintf(label, IF_NAMESIZE, "#%u", index);
	else if (slot == SLOT_OTHER || slot > maps->shared->last_slot)
		snprintf(label, IF_NAMESIZE, "(other)");
	else
		memcpy(label, maps->shared->interfaces[slot].name, IF_NAMESIZE);
}

bool interface_is_translator(const struct maps *maps, uint32_t slot)
{
	uint32_t index = slot & ~SLOT_UNNAMED;

	if (slot != index &&
	    bpf_map_lookup_elem(maps->fd[MAP_LINKS], &index, &slot))
		return false;
	return slot <= maps->shared->last_slot &&
	       maps->shared->interfaces[slot].carrier_slot;
}

int interface_claim(struct maps *maps, const char *name, uint32_t *slot)
{
	*slot = claim_slot(maps->shared, name, MAX_INTERFACES);
	if (*slot == SLOT_OTHER)
		return -ENOSPC;

	/* A link that came when only the kept slots were left is not tied yet. */
	uint32_t index = if_nametoindex(name);

	return index ? interfaces_notice(maps, index, name) : 0;
}

uint64_t interface_bytes(const struct maps *maps, uint32_t slot)
{
	const struct counters *total = &maps->shared->interfaces[slot].total;

	return SHARED_LOAD(total->way[RX].bytes) +
	       SHARED_LOAD(total->way[TX].bytes);
}

int quota_set(struct maps *maps, const char *name, int64_t bytes)
{
	uint32_t slot;
	int error = interface_claim(maps, name, &slot);
	struct interface *interface = &maps->shared->interfaces[slot];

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
	       !bpf_map_lookup_elem(maps->fd[MAP_PLANS], &slot, &plan) &&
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
