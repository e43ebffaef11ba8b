/* `network ...`, with netd's forms and replies. */
#include <string.h>

#include "base/net_id.h"
#include "daemon/client/protocol/commands.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/model/networks.h"
#include "daemon/routing/routing.h"

static struct result syntax(const char *text)
{
	return (struct result){ .syntax = text };
}

/* The reply names netd's function. */
static struct result tried(const char *function, int error)
{
	return (struct result){ .what = function, .error = error };
}

static bool either(const char *word, const char *yes, const char *no,
		   bool *choice)
{
	*choice = !strcmp(word, yes);
	return *choice || !strcmp(word, no);
}

static bool parse_restriction(const char *word, uint32_t *permission)
{
	return parse_permission(word, permission) &&
	       *permission != PERMISSION_NONE;
}

/* ID vpn HASDNS SECURE, as in Android 9, or ID vpn SECURE, as from 12. */
static struct result create_vpn(struct model *model, const char *const *words,
				size_t count)
{
	bool secure = false;

	for (size_t i = 2; i < count; i++)
		if (!either(words[i], "1", "0", &secure))
			return syntax(NETD_UNKNOWN);
	return tried("createVirtualNetwork()",
		     network_create(model, net_id_parse(words[0]),
				    secure ? NETWORK_SECURE_VPN
					   : NETWORK_BYPASSABLE_VPN,
				    PERMISSION_NONE));
}

static struct result create(struct model *model, const struct call *call)
{
	const char *const *words = call->words + 2;
	size_t count = call->count - 2;
	uint32_t permission = PERMISSION_NONE;

	if ((count == 3 || count == 4) && !strcmp(words[1], "vpn"))
		return create_vpn(model, words, count);
	if (count > 2)
		return syntax(NETD_TRAILING);
	if (count == 2 && !parse_restriction(words[1], &permission))
		return syntax("Unknown permission");
	return tried("createPhysicalNetwork()",
		     network_create(model, net_id_parse(words[0]),
				    NETWORK_PHYSICAL, permission));
}

static struct result destroy(struct model *model, const struct call *call)
{
	const char *const *words = call->words + 2;

	return tried("destroyNetwork()",
		     network_destroy(model, net_id_parse(words[0])));
}

static struct result interface(struct model *model, const struct call *call)
{
	const char *const *words = call->words + 2;
	uint32_t net_id;
	bool add;

	if (!either(words[0], "add", "remove", &add))
		return syntax(NETD_UNKNOWN);
	net_id = net_id_parse(words[1]);
	if (add)
		return tried("addInterfaceToNetwork()",
			     network_add_interface(model, net_id, words[2]));
	return tried("removeInterfaceFromNetwork()",
		     network_remove_interface(model, net_id, words[2]));
}

static struct result route(struct model *model, const struct call *call)
{
	const char *const *words = call->words + 2;
	size_t count = call->count - 2;
	struct fact fact = { .kind = FACT_ROUTE };
	uint32_t uid;
	bool add;

	if (!strcmp(words[0], "legacy")) {
		if (!parse_uid(words[1], &uid))
			return syntax(NETD_UNKNOWN);
		fact.table = user_permission(model, uid) == PERMISSION_SYSTEM
				     ? TABLE_LEGACY_SYSTEM
				     : TABLE_LEGACY_NETWORK;
		words += 2;
		count -= 2;
	}
	if (!either(words[0], "add", "remove", &add))
		return syntax(NETD_UNKNOWN);
	if (count < 4 || count > 5)
		return syntax(NETD_MISCOUNTED);
	fact.net_id = net_id_parse(words[1]);
	/* As in netd, a wrong network or interface is reported first. */
	if (!parse_destination(words[3], &fact.path) ||
	    (count == 5 && !parse_next_hop(words[4], &fact.path)))
		fact.path.family = 0;
	return tried(add ? "addRoute()" : "removeRoute()",
		     network_change_route(model, &fact, words[2], add));
}

static struct result set_default(struct model *model, const struct call *call)
{
	const char *const *words = call->words + 2;
	size_t count = call->count - 2;
	bool set;

	if (!either(words[0], "set", "clear", &set))
		return syntax(NETD_UNKNOWN);
	if (set && count < 2)
		return syntax("Missing netId");
	return tried("setDefaultNetwork()",
		     network_set_default(model, set ? net_id_parse(words[1])
						    : NET_ID_UNSET));
}

static struct result set_permission(struct model *model,
				    const struct call *call)
{
	const char *const *words = call->words + 2;
	size_t count = call->count - 2;
	uint32_t permission = PERMISSION_NONE, uid;
	bool set, of_users;
	int error = 0;

	if (!either(words[1], "set", "clear", &set))
		return syntax(NETD_UNKNOWN);
	if (set && !parse_restriction(words[2], &permission))
		return syntax("Unknown permission");
	if (set && count == 3)
		return syntax("Missing id");
	if (!either(words[0], "user", "network", &of_users))
		return syntax(NETD_UNKNOWN);
	for (size_t i = set ? 3 : 2; !error && i < count; i++) {
		if (!of_users)
			error = network_set_permission(
				model, net_id_parse(words[i]), permission);
		else if (parse_uid(words[i], &uid))
			user_set_permission(model, uid, permission);
		else
			return syntax("Invalid id");
	}
	return tried(of_users ? "setPermissionForUsers()"
			      : "setPermissionForNetworks()",
		     error);
}

static struct result users(struct model *model, const struct call *call)
{
	const char *const *words = call->words + 2;
	size_t count = call->count - 2;
	struct uid_range range;
	uint32_t net_id;
	bool add;
	int error;

	for (size_t i = 2; i < count; i++)
		if (!parse_uid_range(words[i], &range))
			return syntax("Invalid UIDs");
	if (!either(words[0], "add", "remove", &add))
		return syntax(NETD_UNKNOWN);
	net_id = net_id_parse(words[1]);
	error = network_change_users(model, net_id, NULL, add);
	for (size_t i = 2; !error && i < count; i++) {
		parse_uid_range(words[i], &range);
		error = network_change_users(model, net_id, &range, add);
	}
	return tried(add ? "addUsersToNetwork()" : "removeUsersFromNetwork()",
		     error);
}

static struct result protect(struct model *model, const struct call *call)
{
	const char *const *words = call->words + 2;
	size_t count = call->count - 2;
	uint32_t uid;
	bool allow;

	if (!either(words[0], "allow", "deny", &allow))
		return syntax(NETD_UNKNOWN);
	for (size_t i = 1; i < count; i++) {
		if (!parse_uid(words[i], &uid))
			return syntax("Invalid id");
		user_set_vpn_provider(model, uid, allow);
	}
	return tried(allow ? "allowProtect()" : "denyProtect()", 0);
}

static struct result set_role(struct model *model, const struct call *call)
{
	uint32_t net_id = net_id_parse(call->words[2]);
	enum fact_kind role =
		strcmp(call->words[1], "follow") ? FACT_VALIDATE : FACT_FOLLOW;
	bool on;

	if (!either(call->words[3], "on", "off", &on))
		return syntax(NETD_UNKNOWN);
	return tried("Changing the network",
		     strcmp(call->words[1], "metered")
			     ? network_set_role(model, net_id, role, on)
			     : network_set_metered(model, net_id, on));
}

const struct handler network_handlers[] = {
	{ "network create", .change = create },
	{ "network destroy", .change = destroy },
	{ "network interface", .change = interface },
	{ "network route", .change = route },
	{ "network default", .change = set_default },
	{ "network permission", .change = set_permission },
	{ "network users", .change = users },
	{ "network protect", .change = protect },
	{ "network follow", .change = set_role },
	{ "network validate", .change = set_role },
	{ "network metered", .change = set_role },
	{ 0 },
};
