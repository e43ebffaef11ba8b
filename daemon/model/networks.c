#include "daemon/model/networks.h"

#include <errno.h>
#include <string.h>

#include "base/net_id.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/model/host/host.h"
#include "daemon/model/reach.h"

const struct fact *network_find(const struct model *model, uint32_t net_id)
{
	static const struct fact local = { .kind = FACT_NETWORK,
					   .net_id = NET_ID_LOCAL,
					   .type = NETWORK_LOCAL };

	return net_id == NET_ID_LOCAL ? &local
				      : fact_first(model, FACT_NETWORK, net_id);
}

bool network_is_vpn(const struct fact *network)
{
	return network && (network->type == NETWORK_BYPASSABLE_VPN ||
			   network->type == NETWORK_SECURE_VPN);
}

bool network_is_secure(const struct fact *network)
{
	return network && network->type == NETWORK_SECURE_VPN;
}

bool network_is_physical(const struct fact *network)
{
	return network && network->type == NETWORK_PHYSICAL;
}

bool network_is_open(const struct model *model, uint32_t net_id)
{
	const struct fact *network = network_find(model, net_id);

	return network && !network->permission;
}

bool has_secure_vpn(const struct model *model)
{
	for_each_fact(network, model, FACT_NETWORK)
		if (network_is_secure(network))
			return true;
	return false;
}

uint32_t network_default(const struct model *model)
{
	const struct fact *fact = fact_only(model, FACT_DEFAULT);

	return fact ? fact->net_id : NET_ID_UNSET;
}

bool network_has(const struct model *model, uint32_t net_id,
		 enum fact_kind kind)
{
	return fact_first(model, kind, net_id) != NULL;
}

uint32_t network_of_interface(const struct model *model, const char *name)
{
	const struct fact *member =
		fact_of_interface(model, FACT_INTERFACE, name);

	return member ? member->net_id : NET_ID_UNSET;
}

const char *network_first_interface(const struct model *model, uint32_t net_id)
{
	for_each_fact_of(member, model, FACT_INTERFACE, net_id)
		if (!translator_named(model, member->interface))
			return member->interface;
	return NULL;
}

const struct fact *translator_named(const struct model *model, const char *name)
{
	for_each_fact(translator, model, FACT_TRANSLATOR)
		if (!strcmp(translator->name, name))
			return translator;
	return NULL;
}

int network_create(struct model *model, uint32_t net_id, enum network_type type,
		   uint32_t permission)
{
	bool oem = net_id != NET_ID_UNSET && net_id <= NET_ID_LAST_OEM;
	bool platform = net_id >= NET_ID_FIRST_PLATFORM && net_id <= NET_ID_MAX;

	if (!platform && !(oem && type == NETWORK_PHYSICAL))
		return -EINVAL;
	if (network_find(model, net_id))
		return -EEXIST;
	facts_remove_layer(model, LAYER_PARKED, net_id);
	fact_add(model, &(struct fact){ .kind = FACT_NETWORK,
					.net_id = net_id,
					.type = type,
					.permission = permission });
	return 0;
}

/* Adds a fact of another kind for each that the network has of one kind. */
static void add_for_each(struct model *model, enum fact_kind kind,
			 uint32_t net_id, enum fact_kind new_kind,
			 uint32_t new_net_id)
{
	for_each_fact_of(each, model, kind, net_id) {
		struct fact fact = *each;

		fact.kind = new_kind;
		fact.net_id = new_net_id;
		fact_add(model, &fact);
	}
}

static void drop_member(struct model *model, struct fact member)
{
	facts_remove_of(model, FACT_ROUTE, member.net_id, member.interface);
	facts_remove_of(model, FACT_CLAT, member.net_id, member.interface);
	facts_remove_of(model, FACT_SHARE, NET_ID_UNSET, member.interface);
	facts_remove_of(model, FACT_FORWARD, NET_ID_UNSET, member.interface);
	fact_remove(model, &member);
	member.kind = FACT_CLOSING_INTERFACE;
	member.net_id = NET_ID_UNSET;
	fact_add(model, &member);
}

/* A translator goes with either of its two interfaces. */
static void drop_interface(struct model *model, struct fact member)
{
	const struct fact *translator =
		translator_named(model, member.interface);

	if (!translator)
		translator = fact_of_interface(model, FACT_TRANSLATOR,
					       member.interface);
	if (translator) {
		struct fact own = { .kind = FACT_INTERFACE,
				    .net_id = member.net_id };

		fact_set_interface(own.interface, translator->name);
		fact_remove(model, translator);
		drop_member(model, own);
	}
	drop_member(model, member);
}

int network_destroy(struct model *model, uint32_t net_id)
{
	static const enum fact_kind its_kinds[] = {
		FACT_USERS,	  FACT_DEFAULT,	      FACT_FOLLOW,
		FACT_VALIDATE,	  FACT_METERED,	      FACT_UPLINK,
		FACT_NAME_SERVER, FACT_SEARCH_DOMAIN, FACT_NETWORK,
	};

	if (net_id == NET_ID_LOCAL)
		return -EINVAL;
	if (!network_find(model, net_id))
		return -ENONET;
	while (network_has(model, net_id, FACT_INTERFACE) &&
	       !model->is_out_of_memory)
		drop_interface(model,
			       *fact_first(model, FACT_INTERFACE, net_id));
	add_for_each(model, FACT_USERS, net_id, FACT_CLOSING_OLD_USERS,
		     NET_ID_UNSET);
	if (net_id == network_default(model))
		facts_remove_kind(model, FACT_DEFAULT_IS_CHOSEN);
	for (size_t i = 0; i < sizeof(its_kinds) / sizeof(*its_kinds); i++)
		facts_remove_of(model, its_kinds[i], net_id, NULL);
	facts_remove_layer(model, LAYER_CONFIGURED, net_id);
	fact_add(model, &(struct fact){ .kind = FACT_CLOSING_NETWORK,
					.net_id = net_id });
	return 0;
}

static int add_interface(struct model *model, uint32_t net_id, const char *name,
			 bool must_exist)
{
	struct fact member = { .kind = FACT_INTERFACE, .net_id = net_id };
	const struct fact *network = network_find(model, net_id);
	uint32_t owner = network_of_interface(model, name);

	if (!network)
		return -ENONET;
	if (owner != NET_ID_UNSET)
		return owner == net_id ? 0 : -EBUSY;
	if (must_exist && !link_by_name(model, name))
		return -ESRCH;
	if (!fact_set_interface(member.interface, name))
		return -EINVAL;
	if (network->type == NETWORK_SECURE_VPN &&
	    !network_has(model, net_id, FACT_INTERFACE))
		add_for_each(model, FACT_USERS, net_id, FACT_CLOSING_NEW_USERS,
			     net_id);
	fact_add(model, &member);
	return 0;
}

int network_add_interface(struct model *model, uint32_t net_id,
			  const char *name)
{
	return add_interface(model, net_id, name, true);
}

int network_expect_interface(struct model *model, uint32_t net_id,
			     const char *name)
{
	return add_interface(model, net_id, name, false);
}

int network_remove_interface(struct model *model, uint32_t net_id,
			     const char *name)
{
	struct fact member = { .kind = FACT_INTERFACE, .net_id = net_id };

	if (!network_find(model, net_id))
		return -ENONET;
	if (fact_set_interface(member.interface, name) &&
	    fact_holds(model, &member))
		drop_interface(model, member);
	return 0;
}

static bool is_legacy(const struct fact *route)
{
	return route->table == TABLE_LEGACY_NETWORK ||
	       route->table == TABLE_LEGACY_SYSTEM;
}

static bool share_table(const struct fact *a, const struct fact *b)
{
	return a->table == b->table && (a->table != TABLE_OF_INTERFACE ||
					!strcmp(a->interface, b->interface));
}

/* The kernel judges a route, but not while its link is down. */
static int check_for_later(const struct model *model, const struct fact *route)
{
	if (prefix_has_host_bits(&route->path))
		return -EINVAL;
	for_each_fact(other, model, FACT_ROUTE)
		if (share_table(route, other) &&
		    fib_paths_clash(&route->path, &other->path))
			return -EEXIST;
	return 0;
}

static int add_route(struct model *model, const struct fact *route)
{
	const struct link *link = link_by_name(model, route->interface);
	int error = 0;

	if (fact_holds(model, route))
		return 0;
	if (!link)
		return -ENODEV;
	/* A shared table may also have routes of other links that are down. */
	if (!link->up || route->table != TABLE_OF_INTERFACE)
		error = check_for_later(model, route);
	if (!error)
		fact_add(model, route);
	return error;
}

int network_change_route(struct model *model, struct fact *route,
			 const char *interface, bool add)
{
	uint32_t owner = network_of_interface(model, interface);

	if (!network_find(model, route->net_id))
		return -ENONET;
	if (owner != route->net_id)
		return owner == NET_ID_UNSET ? -ENODEV : -ENOENT;
	if (!route->path.family)
		return -EINVAL;
	fact_set_interface(route->interface, interface);
	if (route->net_id == NET_ID_LOCAL)
		route->table = TABLE_LOCAL_NETWORK;
	if (add)
		return add_route(model, route);
	/* Its uid's permission chose the table, and may have changed since. */
	if (is_legacy(route) && !fact_holds(model, route))
		route->table = route->table == TABLE_LEGACY_SYSTEM
				       ? TABLE_LEGACY_NETWORK
				       : TABLE_LEGACY_SYSTEM;
	if (!fact_holds(model, route))
		return -ESRCH;
	fact_remove(model, route);
	return 0;
}

static int check_physical(const struct fact *network)
{
	if (!network)
		return -ENONET;
	return network->type == NETWORK_PHYSICAL ? 0 : -EINVAL;
}

int network_set_default(struct model *model, uint32_t net_id)
{
	int error = net_id == NET_ID_UNSET
			    ? 0
			    : check_physical(network_find(model, net_id));

	if (error)
		return error;
	facts_remove_kind(model, FACT_DEFAULT_IS_CHOSEN);
	if (net_id == network_default(model))
		return 0;
	facts_remove_of(model, FACT_DEFAULT, network_default(model), NULL);
	if (net_id != NET_ID_UNSET)
		fact_add(model, &(struct fact){ .kind = FACT_DEFAULT,
						.net_id = net_id });
	return 0;
}

int network_set_role(struct model *model, uint32_t net_id, enum fact_kind role,
		     bool on)
{
	int error = check_physical(network_find(model, net_id));

	if (!error)
		fact_set(model,
			 &(struct fact){ .kind = role, .net_id = net_id }, on);
	return error;
}

int network_set_metered(struct model *model, uint32_t net_id, bool metered)
{
	int error = check_physical(network_find(model, net_id));

	if (error)
		return error;
	facts_remove_of(model, FACT_METERED, net_id, NULL);
	fact_add(model, &(struct fact){ .kind = FACT_METERED,
					.net_id = net_id,
					.value = metered });
	return 0;
}

int network_set_permission(struct model *model, uint32_t net_id,
			   uint32_t permission)
{
	const struct fact *network = network_find(model, net_id);
	int error = check_physical(network);

	if (error || network->permission == permission)
		return error;
	fact_remove(model, network);
	if (permission != PERMISSION_NONE)
		fact_add(model, &(struct fact){ .kind = FACT_CLOSING_NETWORK,
						.net_id = net_id });
	return network_create(model, net_id, NETWORK_PHYSICAL, permission);
}

int network_make_uplink(struct model *model, uint32_t net_id,
			const char *interface)
{
	int error = 0;

	if (!network_find(model, net_id))
		error = network_create(model, net_id, NETWORK_PHYSICAL,
				       PERMISSION_NONE);
	if (!error)
		error = network_set_role(model, net_id, FACT_FOLLOW, true);
	if (!error)
		error = network_set_role(model, net_id, FACT_VALIDATE, true);
	return error ? error
		     : network_expect_interface(model, net_id, interface);
}

void network_set_rank(struct model *model, uint32_t net_id, uint32_t rank,
		      const char *origin)
{
	struct fact uplink = { .kind = FACT_UPLINK,
			       .net_id = net_id,
			       .value = rank };

	fact_set_name(&uplink, origin);
	if (fact_holds(model, &uplink))
		return;
	facts_remove_of(model, FACT_UPLINK, net_id, NULL);
	fact_add(model, &uplink);
}

int network_share(struct model *model, const char *interface,
		  const char *origin)
{
	const struct fact *note = lan_of_vpn(model, interface);
	struct fact share = { .kind = FACT_SHARE }, forward;
	int error;

	if (!model->host.filter)
		return -EOPNOTSUPP;
	if (!fact_set_interface(share.interface, interface) ||
	    !strcmp(interface, "lo"))
		return -EINVAL;
	fact_set_name(&share, origin);
	error = network_expect_interface(model, NET_ID_LOCAL, interface);
	if (error || fact_holds(model, &share))
		return error;
	facts_remove_of(model, FACT_SHARE, NET_ID_UNSET, interface);
	fact_add(model, &share);
	/* The LAN of a --vpn is shared through that alone. */
	if (note) {
		forward = *note;
		forward.layer = LAYER_IN_FORCE;
		fact_add(model, &forward);
	}
	return 0;
}

int network_change_users(struct model *model, uint32_t net_id,
			 const struct uid_range *uids, bool add)
{
	struct fact users = { .kind = FACT_USERS, .net_id = net_id };
	const struct fact *network = network_find(model, net_id);
	bool secure = network && network->type == NETWORK_SECURE_VPN;

	if (!network_is_vpn(network))
		return network ? -EINVAL : -ENONET;
	if (!uids)
		return 0;
	users.uids = *uids;
	if (fact_holds(model, &users) == add)
		return add ? 0 : -ENOENT;
	fact_set(model, &users, add);
	if (!add) {
		fact_add(model, &(struct fact){ .kind = FACT_CLOSING_OLD_USERS,
						.uids = *uids });
	} else if (secure) {
		users.kind = FACT_CLOSING_NEW_USERS;
		fact_add(model, &users);
	}
	return 0;
}
