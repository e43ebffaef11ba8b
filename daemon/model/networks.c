#include "daemon/model/networks.h"

#include <errno.h>
#include <string.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/kernel/links.h"
#include "daemon/model/translators.h"
#include "daemon/server/trust.h"

const struct fact *network_find(uint32_t net_id)
{
	static const struct fact local = { .kind = FACT_NETWORK,
					   .net_id = NET_ID_LOCAL,
					   .type = NETWORK_LOCAL };
	const struct fact *found = state_from(
		&(struct fact){ .kind = FACT_NETWORK, .net_id = net_id });

	if (net_id == NET_ID_LOCAL)
		return &local;
	return found && found->net_id == net_id ? found : NULL;
}

bool network_is_vpn(const struct fact *network)
{
	return network && (network->type == NETWORK_BYPASSABLE_VPN ||
			   network->type == NETWORK_SECURE_VPN);
}

uint32_t network_default(void)
{
	const struct fact *fact =
		state_from(&(struct fact){ .kind = FACT_DEFAULT });

	return fact ? fact->net_id : NET_ID_UNSET;
}

bool network_has(uint32_t net_id, enum fact_kind kind)
{
	return facts_count(state_of_network(kind, net_id)) > 0;
}

uint32_t network_of_interface(const char *name)
{
	const struct fact *member = state_of_interface(FACT_INTERFACE, name);

	return member ? member->net_id : NET_ID_UNSET;
}

static struct fact about_user(enum fact_kind kind, uint32_t uid)
{
	return (struct fact){ .kind = kind, .uids = { uid, uid } };
}

static const struct fact *find_user(enum fact_kind kind, uint32_t uid)
{
	struct fact key = about_user(kind, uid);
	const struct fact *found = state_from(&key);

	return found && found->uids.first == uid ? found : NULL;
}

uint32_t user_permission(uint32_t uid)
{
	const struct fact *fact = find_user(FACT_USER_PERMISSION, uid);

	if (fact)
		return fact->permission;
	return trust_is_platform(uid) ? PERMISSION_SYSTEM : PERMISSION_NONE;
}

void user_set_permission(uint32_t uid, uint32_t permission)
{
	const struct fact *old = find_user(FACT_USER_PERMISSION, uid);
	struct fact fact = about_user(FACT_USER_PERMISSION, uid);

	fact.permission = permission;
	if (old)
		state_remove(old);
	if (permission != PERMISSION_NONE || trust_is_platform(uid))
		state_add(&fact);
}

bool user_is_vpn_provider(uint32_t uid)
{
	return find_user(FACT_PROTECT, uid) != NULL;
}

bool user_may_protect(uint32_t uid)
{
	return user_permission(uid) == PERMISSION_SYSTEM ||
	       user_is_vpn_provider(uid);
}

void users_list_special(struct array *uids)
{
	size_t count;
	const uid_t *platform = trust_platform_uids(&count);

	array_add(uids, &(uint32_t){ 0 });
	for (size_t i = 0; i < count; i++)
		array_add(uids, &(uint32_t){ platform[i] });
	for_each_fact(fact, state_of_kind(FACT_USER_PERMISSION))
		array_add(uids, &fact->uids.first);
	for_each_fact(fact, state_of_kind(FACT_PROTECT))
		array_add(uids, &fact->uids.first);
}

void user_set_vpn_provider(uint32_t uid, bool provider)
{
	struct fact fact = about_user(FACT_PROTECT, uid);

	state_set(&fact, provider);
}

static bool covers(const struct fact *users, uint32_t uid)
{
	return users->uids.first <= uid && uid <= users->uids.last;
}

/* A secure one first, as its rules come first. */
const struct fact *user_vpn(uint32_t uid)
{
	const struct fact *found = NULL;

	for_each_fact(users, state_of_kind(FACT_USERS)) {
		const struct fact *vpn =
			covers(users, uid) ? network_find(users->net_id) : NULL;

		if (vpn && vpn->type == NETWORK_SECURE_VPN)
			return vpn;
		if (!found)
			found = vpn;
	}
	return found;
}

/*
 * A secure VPN's rules take its users whatever their netId. A bypassable one's
 * come after those for a netId, so its users are pinned to the VPN itself.
 */
uint32_t user_pinning_vpn(uint32_t uid)
{
	const struct fact *vpn = user_vpn(uid);

	if (!vpn || vpn->type != NETWORK_BYPASSABLE_VPN)
		return NET_ID_UNSET;
	return vpn->net_id;
}

uint32_t user_selection_bits(uint32_t uid)
{
	return MARK_EXPLICIT | user_permission(uid) |
	       (user_may_protect(uid) ? MARK_PROTECTED : 0);
}

/* Root always counts: it can set any mark, and the rules let it bind anywhere. */
void users_list_holders(struct array *ranges, uint32_t bits)
{
	struct array uids = ARRAY_OF(uint32_t);

	users_list_special(&uids);
	for (size_t i = 0; i < uids.count; i++) {
		uint32_t uid = *(const uint32_t *)array_at(&uids, i);

		if (!uid || !(bits & ~user_selection_bits(uid)))
			array_add(ranges, &(struct uid_range){ uid, uid });
	}
	ranges->failed |= uids.failed;
	array_free(&uids);
}

int user_check_access(uint32_t uid, uint32_t net_id)
{
	const struct fact *network = network_find(net_id), *vpn = user_vpn(uid);
	uint32_t permission = user_permission(uid);

	if (!network)
		return -ENONET;
	if (permission == PERMISSION_SYSTEM)
		return 0;
	if (network_is_vpn(network)) {
		for_each_fact(users, state_of_network(FACT_USERS, net_id))
			if (covers(users, uid))
				return 0;
		return -EPERM;
	}
	if (vpn && vpn->type == NETWORK_SECURE_VPN &&
	    !user_is_vpn_provider(uid))
		return -EPERM;
	return network->permission & ~permission ? -EACCES : 0;
}

int network_create(uint32_t net_id, enum network_type type, uint32_t permission)
{
	bool oem = net_id != NET_ID_UNSET && net_id <= NET_ID_LAST_OEM;
	bool platform = net_id >= NET_ID_FIRST_PLATFORM && net_id <= NET_ID_MAX;

	if (!platform && !(oem && type == NETWORK_PHYSICAL))
		return -EINVAL;
	if (network_find(net_id))
		return -EEXIST;
	state_add(&(struct fact){ .kind = FACT_NETWORK,
				  .net_id = net_id,
				  .type = type,
				  .permission = permission });
	return 0;
}

/* Adds a fact of another kind for each that the network has of one kind. */
static void add_for_each(enum fact_kind kind, uint32_t net_id,
			 enum fact_kind new_kind, uint32_t new_net_id)
{
	for (size_t i = 0; i < facts_count(state_of_network(kind, net_id));
	     i++) {
		struct fact fact = state_of_network(kind, net_id).begin[i];

		fact.kind = new_kind;
		fact.net_id = new_net_id;
		state_add(&fact);
	}
}

static void drop_member(struct fact member)
{
	state_remove_all(FACT_ROUTE, member.net_id, member.interface);
	state_remove_all(FACT_CLAT, member.net_id, member.interface);
	state_remove_all(FACT_SHARE, NET_ID_UNSET, member.interface);
	state_remove_all(FACT_FORWARD, NET_ID_UNSET, member.interface);
	state_remove(&member);
	member.kind = FACT_CLOSING_INTERFACE;
	member.net_id = NET_ID_UNSET;
	state_add(&member);
}

/* A translator goes with either of its two interfaces. */
static void drop_interface(struct fact member)
{
	const struct fact *translator = translator_named(member.interface);

	if (!translator)
		translator =
			state_of_interface(FACT_TRANSLATOR, member.interface);
	if (translator) {
		struct fact own = { .kind = FACT_INTERFACE,
				    .net_id = member.net_id };

		fact_set_interface(own.interface, translator->name);
		state_remove(translator);
		drop_member(own);
	}
	drop_member(member);
}

int network_destroy(uint32_t net_id)
{
	static const enum fact_kind its_kinds[] = {
		FACT_USERS,	  FACT_DEFAULT,	      FACT_FOLLOW,
		FACT_VALIDATE,	  FACT_METERED,	      FACT_UPLINK,
		FACT_NAME_SERVER, FACT_SEARCH_DOMAIN, FACT_NETWORK,
	};

	if (net_id == NET_ID_LOCAL)
		return -EINVAL;
	if (!network_find(net_id))
		return -ENONET;
	while (network_has(net_id, FACT_INTERFACE) && !state_failed())
		drop_interface(
			state_of_network(FACT_INTERFACE, net_id).end[-1]);
	add_for_each(FACT_USERS, net_id, FACT_CLOSING_OLD_USERS, NET_ID_UNSET);
	if (net_id == network_default())
		state_remove_kind(FACT_DEFAULT_IS_CHOSEN);
	for (size_t i = 0; i < sizeof(its_kinds) / sizeof(*its_kinds); i++)
		state_remove_all(its_kinds[i], net_id, NULL);
	state_add(&(struct fact){ .kind = FACT_CLOSING_NETWORK,
				  .net_id = net_id });
	return 0;
}

static int add_interface(uint32_t net_id, const char *name, bool must_exist)
{
	struct fact member = { .kind = FACT_INTERFACE, .net_id = net_id };
	const struct fact *network = network_find(net_id);
	uint32_t owner = network_of_interface(name);

	if (!network)
		return -ENONET;
	if (owner != NET_ID_UNSET)
		return owner == net_id ? 0 : -EBUSY;
	if (must_exist && !link_by_name(name))
		return -ESRCH;
	if (!fact_set_interface(member.interface, name))
		return -EINVAL;
	if (network->type == NETWORK_SECURE_VPN &&
	    !network_has(net_id, FACT_INTERFACE))
		add_for_each(FACT_USERS, net_id, FACT_CLOSING_NEW_USERS,
			     net_id);
	state_add(&member);
	return 0;
}

int network_add_interface(uint32_t net_id, const char *name)
{
	return add_interface(net_id, name, true);
}

int network_expect_interface(uint32_t net_id, const char *name)
{
	return add_interface(net_id, name, false);
}

int network_remove_interface(uint32_t net_id, const char *name)
{
	struct fact member = { .kind = FACT_INTERFACE, .net_id = net_id };

	if (!network_find(net_id))
		return -ENONET;
	if (fact_set_interface(member.interface, name) && state_has(&member))
		drop_interface(member);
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
static int check_for_later(const struct fact *route)
{
	if (prefix_has_host_bits(&route->path))
		return -EINVAL;
	for_each_fact(other, state_of_kind(FACT_ROUTE))
		if (share_table(route, other) &&
		    fib_paths_clash(&route->path, &other->path))
			return -EEXIST;
	return 0;
}

static int add_route(const struct fact *route)
{
	const struct link *link = link_by_name(route->interface);
	int error = 0;

	if (state_has(route))
		return 0;
	if (!link)
		return -ENODEV;
	/* A shared table may also have routes of other links that are down. */
	if (!link->up || route->table != TABLE_OF_INTERFACE)
		error = check_for_later(route);
	if (!error)
		state_add(route);
	return error;
}

int network_change_route(struct fact *route, const char *interface, bool add)
{
	uint32_t owner = network_of_interface(interface);

	if (!network_find(route->net_id))
		return -ENONET;
	if (owner != route->net_id)
		return owner == NET_ID_UNSET ? -ENODEV : -ENOENT;
	if (!route->path.family)
		return -EINVAL;
	fact_set_interface(route->interface, interface);
	if (route->net_id == NET_ID_LOCAL)
		route->table = TABLE_LOCAL_NETWORK;
	if (add)
		return add_route(route);
	/* Its uid's permission chose the table, and may have changed since. */
	if (is_legacy(route) && !state_has(route))
		route->table = route->table == TABLE_LEGACY_SYSTEM
				       ? TABLE_LEGACY_NETWORK
				       : TABLE_LEGACY_SYSTEM;
	if (!state_has(route))
		return -ESRCH;
	state_remove(route);
	return 0;
}

static int check_physical(const struct fact *network)
{
	if (!network)
		return -ENONET;
	return network->type == NETWORK_PHYSICAL ? 0 : -EINVAL;
}

int network_set_default(uint32_t net_id)
{
	int error = net_id == NET_ID_UNSET
			    ? 0
			    : check_physical(network_find(net_id));

	if (error)
		return error;
	state_remove_kind(FACT_DEFAULT_IS_CHOSEN);
	if (net_id == network_default())
		return 0;
	state_remove_all(FACT_DEFAULT, network_default(), NULL);
	if (net_id != NET_ID_UNSET)
		state_add(&(struct fact){ .kind = FACT_DEFAULT,
					  .net_id = net_id });
	return 0;
}

int network_set_role(uint32_t net_id, enum fact_kind role, bool on)
{
	int error = check_physical(network_find(net_id));

	if (!error)
		state_set(&(struct fact){ .kind = role, .net_id = net_id }, on);
	return error;
}

int network_set_metered(uint32_t net_id, bool metered)
{
	int error = check_physical(network_find(net_id));

	if (error)
		return error;
	state_remove_all(FACT_METERED, net_id, NULL);
	state_add(&(struct fact){
		.kind = FACT_METERED, .net_id = net_id, .value = metered });
	return 0;
}

int network_set_permission(uint32_t net_id, uint32_t permission)
{
	const struct fact *network = network_find(net_id);
	int error = check_physical(network);

	if (error || network->permission == permission)
		return error;
	state_remove(network);
	if (permission != PERMISSION_NONE)
		state_add(&(struct fact){ .kind = FACT_CLOSING_NETWORK,
					  .net_id = net_id });
	return network_create(net_id, NETWORK_PHYSICAL, permission);
}

int network_change_users(uint32_t net_id, const struct uid_range *uids,
			 bool add)
{
	struct fact users = { .kind = FACT_USERS, .net_id = net_id };
	const struct fact *network = network_find(net_id);
	bool secure = network && network->type == NETWORK_SECURE_VPN;

	if (!network_is_vpn(network))
		return network ? -EINVAL : -ENONET;
	if (!uids)
		return 0;
	users.uids = *uids;
	if (state_has(&users) == add)
		return add ? 0 : -ENOENT;
	state_set(&users, add);
	if (!add) {
		state_add(&(struct fact){ .kind = FACT_CLOSING_OLD_USERS,
					  .uids = *uids });
	} else if (secure) {
		users.kind = FACT_CLOSING_NEW_USERS;
		state_add(&users);
	}
	return 0;
}
