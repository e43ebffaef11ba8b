#include "daemon/model/names.h"

#include <string.h>

#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"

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

static void add_domain(struct name_service *service, const char *domain)
{
	for (uint32_t i = 0; i < service->domain_count; i++)
		if (!strcmp(service->domains[i], domain))
			return;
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

void names_of(const struct model *model, uint32_t net_id,
	      struct name_service *service)
{
	memset(service, 0, sizeof(*service));
	if (!network_find(model, net_id))
		return;
	service->net_id = net_id;
	service->generation = model->host.generations[net_id % GENERATIONS];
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

void names_flush(struct model *model, uint32_t net_id)
{
	model->host.generations[net_id % GENERATIONS]++;
	model->host.names_version++;
}

void names_follow(struct model *model, const struct fact *changed)
{
	if (changed->kind == FACT_NETWORK || changed->kind == FACT_INTERFACE)
		names_flush(model, changed->net_id);
	else if (changed->kind == FACT_DEFAULT ||
		 changed->kind == FACT_NAME_SERVER ||
		 changed->kind == FACT_SEARCH_DOMAIN)
		model->host.names_version++;
}
