#include "daemon/helpers/network.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "daemon/helpers/daemon.h"
#include "daemon/helpers/zones.h"

#define MAX_NETWORKS 16
/* A split tunnel may pass a name to the default network, and that to a third. */
#define MAX_HOPS 2

static struct network *networks[MAX_NETWORKS];
static uint32_t default_net_id; /* 0 while it is not known */
static uint64_t counter;

uint64_t network_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_BOOTTIME, &now);
	return (uint64_t)now.tv_sec;
}

void networks_doubt(void)
{
	default_net_id = 0;
	for (size_t i = 0; i < MAX_NETWORKS && networks[i]; i++)
		networks[i]->is_current = false;
}

static struct network *find(uint32_t net_id)
{
	for (size_t i = 0; i < MAX_NETWORKS && networks[i]; i++)
		if (networks[i]->service.net_id == net_id)
			return networks[i];
	return NULL;
}

struct network *network_by_serial(uint64_t serial)
{
	for (size_t i = 0; i < MAX_NETWORKS && networks[i]; i++)
		if (networks[i]->serial == serial)
			return networks[i];
	return NULL;
}

/* A new one, or else the one that was used longest ago. */
static struct network *make_room(void)
{
	struct network *oldest = networks[0];

	for (size_t i = 0; i < MAX_NETWORKS; i++) {
		if (!networks[i]) {
			networks[i] = calloc(1, sizeof(*networks[i]));
			if (networks[i])
				cache_init(&networks[i]->cache);
			return networks[i];
		}
		if (networks[i]->last_use < oldest->last_use)
			oldest = networks[i];
	}
	return oldest;
}

static struct network *ask_daemon(uint32_t net_id)
{
	struct name_service service;
	struct network *network;

	daemon_name_service(net_id, &service);
	if (!net_id)
		default_net_id = service.net_id;
	network = find(service.net_id);
	if (!network && (service.server_count || service.zones.count))
		network = make_room();
	if (!network)
		return NULL;
	if (memcmp(&network->service, &service, sizeof(service)) != 0) {
		cache_clear(&network->cache);
		network->service = service;
		network->serial = ++counter;
		network->stand_in = 0;
	}
	network->is_current = true;
	return network;
}

struct network *network_get(uint32_t net_id)
{
	struct network *network = find(net_id ? net_id : default_net_id);

	if (!network || !network->is_current)
		network = ask_daemon(net_id);
	if (network)
		network->last_use = ++counter;
	return network;
}

struct network *network_for_name(uint32_t net_id, bool by_zone,
				 const struct dns_key *key)
{
	struct network *network = network_get(net_id);

	for (int hop = 0; by_zone && network && hop < MAX_HOPS; hop++) {
		net_id = zones_network(&network->service, key);
		if (net_id == network->service.net_id)
			break;
		network = network_get(net_id);
	}
	return network && network->service.server_count ? network : NULL;
}
