#include "daemon/model/reach.h"

#include <string.h>

#include "base/net_id.h"
#include "daemon/model/networks.h"

bool forwarding_is_asked_for(const struct model *model)
{
	return facts_count(model, FACT_REQUESTER) ||
	       facts_count(model, FACT_SHARE);
}

bool host_forwards(const struct model *model, int family)
{
	bool is_needed =
		facts_count(model, FACT_SHARE) ||
		(family == AF_INET6 && facts_count(model, FACT_TRANSLATOR));

	return !is_needed || facts_count(model, FACT_REQUESTER) ||
	       model->host.forwards[family == AF_INET6];
}

bool has_host_tunnel(const struct model *model)
{
	for_each_item(const char, tunnel, &model->host.tunnels)
		if (network_of_interface(model, tunnel) == NET_ID_UNSET)
			return true;
	return false;
}

const struct fact *lan_of_vpn(const struct model *model, const char *from)
{
	for_each_item(const struct fact, note,
		      facts_in_layer(model, LAYER_CONFIGURED))
		if (note->kind == FACT_FORWARD &&
		    !strcmp(note->interface, from))
			return note;
	return NULL;
}

/* An interface's translator takes the IPv4 that the interface has no route for. */
static void add_way(const struct model *model, struct array *names,
		    const char *interface)
{
	const struct fact *translator =
		fact_of_interface(model, FACT_TRANSLATOR, interface);

	array_add(names, interface);
	if (translator)
		array_add(names, translator->name);
}

/* `kind` is FACT_FORWARD or FACT_NAT. */
static void add_given(const struct model *model, struct array *names,
		      enum fact_kind kind, const char *from)
{
	for_each_fact(fact, model, kind)
		if (!strcmp(fact->interface, from))
			add_way(model, names, fact->name);
}

/* A client has no permission, so a restricted network is not for it. */
static void add_default(const struct model *model, struct array *names)
{
	uint32_t net_id = network_default(model);

	if (!network_is_open(model, net_id))
		return;
	for_each_fact_of(member, model, FACT_INTERFACE, net_id)
		if (!translator_named(model, member->interface))
			add_way(model, names, member->interface);
}

static enum reach_kind kind_of(const struct model *model,
			       const struct reach *row)
{
	if (!fact_of_interface(model, FACT_FORWARD, row->from))
		return row->is_shared ? REACH_DEFAULT : REACH_BY_HOST;
	for_each_item(const char, outlet, &row->outlets)
		if (network_is_vpn(network_find(
			    model, network_of_interface(model, outlet))))
			return REACH_CONFINED;
	return row->is_shared ? REACH_CONFINED : REACH_GIVEN;
}

struct reach reach_of(const struct model *model, const char *from)
{
	struct reach row = { .is_shared =
				     fact_of_interface(model, FACT_SHARE, from),
			     .outlets = ARRAY_OF(char[IF_NAMESIZE]),
			     .ways = ARRAY_OF(char[IF_NAMESIZE]),
			     .nat_ways = ARRAY_OF(char[IF_NAMESIZE]),
			     .detours = ARRAY_OF(struct detour) };

	fact_set_interface(row.from, from);
	add_given(model, &row.outlets, FACT_FORWARD, from);
	add_given(model, &row.nat_ways, FACT_NAT, from);
	row.is_downstream =
		row.is_shared || fact_of_interface(model, FACT_NAT, from);
	row.kind = kind_of(model, &row);
	if (row.kind == REACH_DEFAULT)
		add_default(model, &row.outlets);
	array_append(&row.ways, &row.outlets);
	for_each_item(const char, tunnel, &model->host.tunnels)
		if (row.kind == REACH_DEFAULT &&
		    network_of_interface(model, tunnel) == NET_ID_UNSET)
			array_add(&row.ways, tunnel);
	return row;
}

void reach_free(struct reach *row)
{
	array_free(&row->outlets);
	array_free(&row->ways);
	array_free(&row->nat_ways);
	array_free(&row->detours);
}

struct array reach_table(const struct model *model)
{
	static const enum fact_kind kinds[] = { FACT_SHARE, FACT_FORWARD,
						FACT_NAT };
	struct array table = ARRAY_OF(struct reach);

	for (size_t i = 0; i < sizeof(kinds) / sizeof(*kinds); i++) {
		for_each_fact(fact, model, kinds[i]) {
			struct reach row;

			if (config_find(&table, fact->interface))
				continue;
			row = reach_of(model, fact->interface);
			if (row.kind == REACH_DEFAULT)
				row.detours = reach_detours(model);
			table.failed |= row.ways.failed ||
					row.nat_ways.failed ||
					row.detours.failed;
			if (!array_add(&table, &row))
				reach_free(&row);
		}
	}
	return table;
}

void reach_table_free(struct array *table)
{
	for_each_item(struct reach, row, table)
		reach_free(row);
	array_free(table);
}

uint32_t reach_network(const struct model *model, const char *from)
{
	struct reach row = reach_of(model, from);
	uint32_t net_id = NET_ID_UNSET;

	if (row.outlets.count)
		net_id = network_of_interface(model, array_at(&row.outlets, 0));
	reach_free(&row);
	return net_id;
}
