#include "daemon/model/names.h"

#include <string.h>

#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/model/reach.h"

#define OCTETS 256
/* IPv6's internet is 2000::/3. */
#define FIRST_IPV6_OCTET 0x20
#define IPV6_OCTETS 0x20

static void add_server(const struct model *model, struct name_service *service,
		       const char *interface, const struct path *address)
{
	const struct link *link = link_by_name(model, interface);
	struct host_address server = { .family = address->family };

	memcpy(server.bytes, address->destination, sizeof(server.bytes));
	if (link && prefix_is_link_local(address))
		server.ifindex = link->index;
	for (uint32_t i = 0; i < service->server_count; i++)
		if (!memcmp(&service->servers[i], &server, sizeof(server)))
			return;
	if (service->server_count < NAMES_MAX_SERVERS)
		service->servers[service->server_count++] = server;
}

/* Those past the limit are left out. */
static void add_zone(struct name_zones *zones, uint32_t net_id,
		     const char *domain, bool is_one_name)
{
	struct name_zone zone = { net_id, is_one_name, "" };

	if (zones->count == NAMES_MAX_ZONES || !is_domain(domain))
		return;
	memcpy(zone.domain, domain, strlen(domain));
	zones->list[zones->count++] = zone;
}

/* Only the first few are searched, but each is a zone of the network. */
static void add_domain(struct name_service *service, const char *domain)
{
	for (uint32_t i = 0; i < service->zones.count; i++)
		if (!strcmp(service->zones.list[i].domain, domain))
			return;
	add_zone(&service->zones, service->net_id, domain, false);
	if (service->domain_count < NAMES_MAX_DOMAINS && is_domain(domain))
		memcpy(service->domains[service->domain_count++], domain,
		       strlen(domain));
}

static const struct fact *at_place(const struct array *facts,
				   enum fact_kind kind, uint32_t net_id,
				   uint32_t place)
{
	for_each_item(const struct fact, fact, facts)
		if (fact->kind == kind && fact->net_id == net_id &&
		    fact->value == place)
			return fact;
	return NULL;
}

/* A link-local server that names no interface is on the network's first. */
static void add_given(const struct model *model, struct name_service *service,
		      const struct array *servers)
{
	const char *first = network_first_interface(model, service->net_id);
	const struct fact *fact;

	for (uint32_t i = 0;
	     (fact = at_place(servers, FACT_NAME_SERVER, service->net_id, i));
	     i++) {
		const char *scope = strchr(fact->name, '%');
		const char *interface = first ? first : "";
		struct path address;

		if (parse_name_server(fact->name, &address))
			add_server(model, service,
				   scope ? scope + 1 : interface, &address);
	}
	for (uint32_t i = 0;
	     (fact = at_place(&model->facts[FACT_SEARCH_DOMAIN],
			      FACT_SEARCH_DOMAIN, service->net_id, i));
	     i++)
		add_domain(service, fact->name);
}

/* No DHCP server may send the resolver to this host's own services. */
static void add_leased(const struct model *model, struct name_service *service,
		       const char *interface)
{
	const struct array *items = &model->host.leases;
	struct path address;

	for_each_item(const struct lease_item, item, items) {
		if (strcmp(item->interface, interface) != 0)
			continue;
		if (!item->is_server)
			add_domain(service, item->word);
		else if (parse_name_server(item->word, &address) &&
			 !prefix_is_loopback(&address))
			add_server(model, service, interface, &address);
	}
}

static void add_advertised(const struct model *model,
			   struct name_service *service, const char *interface)
{
	const struct advertised *advertised = advertised_on(model, interface);

	for (size_t i = 0; advertised && i < advertised->server_count; i++) {
		struct path address = prefix_of(
			AF_INET6, advertised->servers[i].address.s6_addr, 128);

		add_server(model, service, interface, &address);
	}
}

static void add_sources(const struct model *model, struct name_service *service)
{
	uint32_t net_id = service->net_id;

	if (network_has(model, net_id, FACT_NAME_SERVER))
		add_given(model, service, &model->facts[FACT_NAME_SERVER]);
	else if (network_is_vpn(network_find(model, net_id)))
		add_given(model, service,
			  facts_in_layer(model, LAYER_CONFIGURED));
	if (service->server_count)
		return;
	for_each_fact_of(member, model, FACT_INTERFACE, net_id) {
		add_leased(model, service, member->interface);
		add_advertised(model, service, member->interface);
	}
}

/*
 * Whether its routes with these hops take three quarters of a family's internet. That
 * holds for a default route, for its two halves, and for a list of all but the private ranges.
 */
static bool takes_family(const struct model *model, uint32_t net_id,
			 uint8_t family, enum hop last_hop)
{
	unsigned int first = family == AF_INET ? 0 : FIRST_IPV6_OCTET;
	unsigned int all = family == AF_INET ? OCTETS : IPV6_OCTETS, count = 0;
	bool is_taken[OCTETS] = { false };

	for_each_fact_of(route, model, FACT_ROUTE, net_id) {
		const struct path *path = &route->path;

		if (path->family != family || path->hop > last_hop ||
		    path->prefix_length > 8)
			continue;
		for (unsigned int i = 0; i < OCTETS; i++)
			is_taken[i] |= (i ^ path->destination[0]) <
				       (unsigned int)OCTETS >>
				       path->prefix_length;
	}
	for (unsigned int i = first; i < first + all; i++)
		count += is_taken[i];
	return 4 * count >= 3 * all;
}

static bool carries_traffic(const struct path *path)
{
	return path->hop <= HOP_GATEWAY && !prefix_is_link_local(path);
}

/* A secure VPN closes a family that it neither routes nor throws back. */
static bool leaves_family_open(const struct model *model,
			       const struct fact *vpn, uint8_t family)
{
	bool is_open = !network_is_secure(vpn);

	for_each_fact_of(route, model, FACT_ROUTE, vpn->net_id)
		is_open |= route->table == TABLE_OF_INTERFACE &&
			   route->path.family == family &&
			   (carries_traffic(&route->path) ||
			    !route->path.prefix_length);
	return is_open &&
	       !takes_family(model, vpn->net_id, family, HOP_UNREACHABLE);
}

static bool is_configured(const struct model *model, uint32_t net_id)
{
	for_each_item(const struct fact, note,
		      facts_in_layer(model, LAYER_CONFIGURED))
		if (note->kind == FACT_INTERFACE && note->net_id == net_id)
			return true;
	return false;
}

static bool is_split_tunnel(const struct model *model, const struct fact *vpn)
{
	return !is_configured(model, vpn->net_id) &&
	       !takes_family(model, vpn->net_id, AF_INET, HOP_GATEWAY) &&
	       !takes_family(model, vpn->net_id, AF_INET6, HOP_GATEWAY) &&
	       (leaves_family_open(model, vpn, AF_INET) ||
		leaves_family_open(model, vpn, AF_INET6));
}

static bool shares_a_user(const struct model *model, uint32_t net_id)
{
	for_each_fact_of(ours, model, FACT_USERS, net_id)
		for_each_fact(other, model, FACT_USERS)
			if (other->net_id != net_id &&
			    other->uids.first <= ours->uids.last &&
			    ours->uids.first <= other->uids.last)
				return true;
	return false;
}

/* A tunnel's user may be in a full tunnel too, or lack the default network's permission. */
bool names_go_by_zone(const struct model *model, uint32_t net_id)
{
	const struct fact *network = network_find(model, net_id);
	const struct fact *rest = network_find(model, network_default(model));

	if (!network_is_vpn(network))
		return network && network == rest;
	return rest && !rest->permission && is_split_tunnel(model, network) &&
	       !shares_a_user(model, net_id);
}

/* If they are too many, every reverse name stays with the tunnel. */
static void add_subnets(const struct model *model, uint32_t net_id,
			struct name_zones *zones)
{
	for_each_fact_of(route, model, FACT_ROUTE, net_id) {
		struct name_subnet subnet = { route->path.family,
					      route->path.prefix_length,
					      { 0 } };

		if (!carries_traffic(&route->path))
			continue;
		if (zones->subnet_count == NAMES_MAX_SUBNETS) {
			zones->subnets[0] =
				(struct name_subnet){ .family = AF_INET };
			zones->subnets[1] =
				(struct name_subnet){ .family = AF_INET6 };
			return;
		}
		memcpy(subnet.bytes, route->path.destination,
		       sizeof(subnet.bytes));
		zones->subnets[zones->subnet_count++] = subnet;
	}
}

/* Without a whole list of its domains, any name may be the tunnel's own. */
static bool passes_names_on(const struct model *model,
			    const struct name_service *service)
{
	return network_is_vpn(network_find(model, service->net_id)) &&
	       service->zones.count && service->zones.count < NAMES_MAX_ZONES &&
	       names_go_by_zone(model, service->net_id);
}

/* Often only a portal's own server knows its name. It is not to see what the host's tunnel hides. */
static void add_login_hosts(const struct model *model, struct name_zones *zones)
{
	for_each_fact(host, model, FACT_LOGIN_HOST)
		if (network_has_detours(model, host->net_id) &&
		    !has_host_tunnel(model))
			add_zone(zones, host->net_id, host->name, true);
}

void names_of(const struct model *model, uint32_t net_id,
	      struct name_service *service)
{
	memset(service, 0, sizeof(*service));
	if (!network_find(model, net_id))
		return;
	service->net_id = net_id;
	service->generation = model->host.generations[net_id % GENERATIONS];
	add_sources(model, service);
	if (passes_names_on(model, service)) {
		service->zones.rest_net_id = network_default(model);
		add_subnets(model, net_id, &service->zones);
	} else {
		memset(&service->zones, 0, sizeof(service->zones));
	}
	if (net_id == network_default(model))
		add_login_hosts(model, &service->zones);
}

void names_flush(struct model *model, uint32_t net_id)
{
	model->host.generations[net_id % GENERATIONS]++;
	model->host.names_version++;
}

void names_follow(struct model *model, const struct fact *changed)
{
	if (changed->kind == FACT_NETWORK || changed->kind == FACT_INTERFACE)
		names_flush(model, changed->net_id);
	else if (changed->kind == FACT_DEFAULT || changed->kind == FACT_ROUTE ||
		 changed->kind == FACT_USERS || changed->kind == FACT_UPLINK ||
		 changed->kind == FACT_LOGIN_HOST ||
		 changed->kind == FACT_NAME_SERVER ||
		 changed->kind == FACT_SEARCH_DOMAIN)
		model->host.names_version++;
}
