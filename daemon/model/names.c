#include "daemon/model/names.h"

#include <string.h>

#include "daemon/kernel/events.h"
#include "daemon/model/advertised.h"
#include "daemon/model/commit.h"
#include "daemon/model/leases.h"
#include "daemon/model/networks.h"
#include "daemon/model/translators.h"
#include "daemon/server/log.h"

/* Networks that share a counter only lose their caches more often. */
#define GENERATIONS 1024

static uint32_t generations[GENERATIONS];
static struct observer *observers;

static void add_server(struct name_service *service, const char *interface,
		       const struct path *address)
{
	const struct link *link = link_by_name(interface);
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

static const struct fact *at_place(enum fact_kind kind, uint32_t net_id,
				   uint32_t place)
{
	for_each_fact(fact, state_of_network(kind, net_id))
		if (fact->value == place)
			return fact;
	return NULL;
}

/* A link-local server that names no interface is on the network's first. */
static void add_given(struct name_service *service)
{
	const char *first = network_first_interface(service->net_id);
	const struct fact *fact;

	for (uint32_t i = 0;
	     (fact = at_place(FACT_NAME_SERVER, service->net_id, i)); i++) {
		const char *scope = strchr(fact->name, '%');
		const char *interface = first ? first : "";
		struct path address;

		if (parse_name_server(fact->name, &address))
			add_server(service, scope ? scope + 1 : interface,
				   &address);
	}
	for (uint32_t i = 0;
	     (fact = at_place(FACT_SEARCH_DOMAIN, service->net_id, i)); i++)
		add_domain(service, fact->name);
}

/* No DHCP server may send the resolver to this host's own services. */
static void add_leased(struct name_service *service, const char *interface)
{
	const struct array *items = leases_all();
	struct path address;

	for (size_t i = 0; i < items->count; i++) {
		const struct lease_item *item = array_at(items, i);

		if (strcmp(item->interface, interface) != 0)
			continue;
		if (!item->is_server)
			add_domain(service, item->word);
		else if (parse_name_server(item->word, &address) &&
			 !prefix_is_loopback(&address))
			add_server(service, interface, &address);
	}
}

static void add_advertised(struct name_service *service, const char *interface)
{
	const struct advertised *advertised = advertised_on(interface);

	for (size_t i = 0; advertised && i < advertised->server_count; i++) {
		struct path address = prefix_of(
			AF_INET6, advertised->servers[i].address.s6_addr, 128);

		add_server(service, interface, &address);
	}
}

void names_of(uint32_t net_id, struct name_service *service)
{
	memset(service, 0, sizeof(*service));
	if (!network_find(net_id))
		return;
	service->net_id = net_id;
	service->generation = generations[net_id % GENERATIONS];
	if (network_has(net_id, FACT_NAME_SERVER)) {
		add_given(service);
		return;
	}
	for_each_fact(member, state_of_network(FACT_INTERFACE, net_id)) {
		add_leased(service, member->interface);
		add_advertised(service, member->interface);
	}
}

static void note_change(void)
{
	observers_tell(observers);
}

void names_flush(uint32_t net_id)
{
	generations[net_id % GENERATIONS]++;
	note_change();
}

void names_observe(struct observer *observer)
{
	observers_add(&observers, observer);
}

static void facts_stored(struct changes changes)
{
	for (size_t i = 0; i < changes.count; i++) {
		const struct fact *fact = &changes.items[i].fact;

		if (fact->kind == FACT_NETWORK || fact->kind == FACT_INTERFACE)
			names_flush(fact->net_id);
		else if (fact->kind == FACT_DEFAULT ||
			 fact->kind == FACT_NAME_SERVER ||
			 fact->kind == FACT_SEARCH_DOMAIN)
			note_change();
	}
}

/* The same server's address may now be that of another network's. */
static void link_changed(const struct link *link, enum link_event event)
{
	uint32_t net_id = network_of_interface(link->name);

	if (event != LINK_SETTINGS && net_id != NET_ID_UNSET)
		names_flush(net_id);
}

static void address_changed(const struct address *address, bool present)
{
	const struct link *link = link_by_index(address->link_index);

	if (link && !present)
		link_changed(link, LINK_CHANGED);
}

int names_start(void)
{
	static struct kernel_subscriber to_kernel = {
		.link_changed = link_changed,
		.address_changed = address_changed,
	};
	static struct fact_subscriber to_facts = { .stored = facts_stored };
	static struct observer of_leases = { .changed = note_change };
	static struct observer of_routers = { .changed = note_change };
	int error = events_subscribe(&to_kernel);

	model_subscribe(&to_facts);
	leases_start(&of_leases);
	log_step("listen to router advertisements",
		 advertised_start(&of_routers));
	return error;
}
