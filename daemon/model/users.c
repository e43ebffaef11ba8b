/* What holds for a uid: its permission, its VPN and the networks that it may select. */
#include <errno.h>

#include "base/net_id.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/model/networks.h"

static struct fact about_user(enum fact_kind kind, uint32_t uid)
{
	return (struct fact){ .kind = kind, .uids = { uid, uid } };
}

static const struct fact *find_user(const struct model *model,
				    enum fact_kind kind, uint32_t uid)
{
	struct fact key = about_user(kind, uid);
	const struct fact *found = fact_from(model, &key);

	return found && found->uids.first == uid ? found : NULL;
}

uint32_t user_permission(const struct model *model, uint32_t uid)
{
	const struct fact *fact = find_user(model, FACT_USER_PERMISSION, uid);

	if (fact)
		return fact->permission;
	return config_is_platform(model->config, uid) ? PERMISSION_SYSTEM
						      : PERMISSION_NONE;
}

void user_set_permission(struct model *model, uint32_t uid, uint32_t permission)
{
	const struct fact *old = find_user(model, FACT_USER_PERMISSION, uid);
	struct fact fact = about_user(FACT_USER_PERMISSION, uid);

	fact.permission = permission;
	if (old)
		fact_remove(model, old);
	if (permission != PERMISSION_NONE ||
	    config_is_platform(model->config, uid))
		fact_add(model, &fact);
}

bool user_is_vpn_provider(const struct model *model, uint32_t uid)
{
	return find_user(model, FACT_PROTECT, uid) != NULL;
}

bool user_may_protect(const struct model *model, uint32_t uid)
{
	return user_permission(model, uid) == PERMISSION_SYSTEM ||
	       user_is_vpn_provider(model, uid);
}

void users_list_special(const struct model *model, struct array *uids)
{
	array_add(uids, &(uint32_t){ 0 });
	array_append(uids, &model->config->platform_uids);
	for_each_fact(fact, model, FACT_USER_PERMISSION)
		array_add(uids, &fact->uids.first);
	for_each_fact(fact, model, FACT_PROTECT)
		array_add(uids, &fact->uids.first);
}

void user_set_vpn_provider(struct model *model, uint32_t uid, bool provider)
{
	struct fact fact = about_user(FACT_PROTECT, uid);

	fact_set(model, &fact, provider);
}

static bool covers(const struct fact *users, uint32_t uid)
{
	return users->uids.first <= uid && uid <= users->uids.last;
}

/* A secure one first, as its rules come first. */
const struct fact *user_vpn(const struct model *model, uint32_t uid)
{
	const struct fact *found = NULL;

	for_each_fact(users, model, FACT_USERS) {
		const struct fact *vpn =
			covers(users, uid) ? network_find(model, users->net_id)
					   : NULL;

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
uint32_t user_pinning_vpn(const struct model *model, uint32_t uid)
{
	const struct fact *vpn = user_vpn(model, uid);

	if (!vpn || vpn->type != NETWORK_BYPASSABLE_VPN)
		return NET_ID_UNSET;
	return vpn->net_id;
}

uint32_t user_selection_bits(const struct model *model, uint32_t uid)
{
	return MARK_EXPLICIT | user_permission(model, uid) |
	       (user_may_protect(model, uid) ? MARK_PROTECTED : 0);
}

/* A bypassable VPN without servers leaves its users' names to the default network. */
bool vpn_takes_names(const struct model *model, const struct fact *vpn)
{
	return vpn->type == NETWORK_SECURE_VPN ||
	       network_has(model, vpn->net_id, FACT_NAME_SERVER);
}

int user_check_access(const struct model *model, uint32_t uid, uint32_t net_id)
{
	const struct fact *network = network_find(model, net_id),
			  *vpn = user_vpn(model, uid);
	uint32_t permission = user_permission(model, uid);

	if (!network)
		return -ENONET;
	if (permission == PERMISSION_SYSTEM)
		return 0;
	if (network_is_vpn(network)) {
		for_each_fact_of(users, model, FACT_USERS, net_id)
			if (covers(users, uid))
				return 0;
		return -EPERM;
	}
	if (vpn && vpn->type == NETWORK_SECURE_VPN &&
	    !user_is_vpn_provider(model, uid))
		return -EPERM;
	return network->permission & ~permission ? -EACCES : 0;
}
