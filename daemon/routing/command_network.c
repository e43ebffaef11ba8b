/* `network ...`, with netd's forms and replies. */
#include <errno.h>
#include <string.h>

#include "daemon/client/protocol/commands.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/model/commit.h"
#include "daemon/model/networks.h"
#include "daemon/routing/routing.h"

/* Either the words are wrong, or netd's `function` gave `error`. */
struct result {
	const char *syntax;
	const char *function;
	int error;
};

static struct result syntax(const char *text)
{
	return (struct result){ .syntax = text, .error = -EINVAL };
}

static struct result tried(const char *function, int error)
{
	return (struct result){ .function = function, .error = error };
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

/* Each of these gets the words after `network VERB`, as many as its usage has. */

/* ID vpn HASDNS SECURE, as in Android 9, or ID vpn SECURE, as from 12. */
static struct result create_vpn(const char *const *words, size_t count)
{
	bool secure = false;

	for (size_t i = 2; i < count; i++)
		if (!either(words[i], "1", "0", &secure))
			return syntax(NETD_UNKNOWN);
	return tried("createVirtualNetwork()",
		     network_create(net_id_parse(words[0]),
				    secure ? NETWORK_SECURE_VPN
					   : NETWORK_BYPASSABLE_VPN,
				    PERMISSION_NONE));
}

static struct result create(const char *const *words, size_t count)
{
	uint32_t permission = PERMISSION_NONE;

	if ((count == 3 || count == 4) && !strcmp(words[1], "vpn"))
		return create_vpn(words, count);
	if (count > 2)
		return syntax(NETD_TRAILING);
	if (count == 2 && !parse_restriction(words[1], &permission))
		return syntax("Unknown permission");
	return tried("createPhysicalNetwork()",
		     network_create(net_id_parse(words[0]), NETWORK_PHYSICAL,
				    permission));
}

static struct result destroy(const char *const *words, size_t count)
{
	(void)count;
	return tried("destroyNetwork()",
		     network_destroy(net_id_parse(words[0])));
}

static struct result interface(const char *const *words, size_t count)
{
	uint32_t net_id;
	bool add;

	(void)count;
	if (!either(words[0], "add", "remove", &add))
		return syntax(NETD_UNKNOWN);
	net_id = net_id_parse(words[1]);
	if (add)
		return tried("addInterfaceToNetwork()",
			     network_add_interface(net_id, words[2]));
	return tried("removeInterfaceFromNetwork()",
		     network_remove_interface(net_id, words[2]));
}

static struct result route(const char *const *words, size_t count)
{
	struct fact fact = { .kind = FACT_ROUTE };
	uint32_t uid;
	bool add;

	if (!strcmp(words[0], "legacy")) {
		if (!parse_uid(words[1], &uid))
			return syntax(NETD_UNKNOWN);
		fact.table = user_permission(uid) == PERMISSION_SYSTEM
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
		     network_change_route(&fact, words[2], add));
}

static struct result set_default(const char *const *words, size_t count)
{
	bool set;

	if (!either(words[0], "set", "clear", &set))
		return syntax(NETD_UNKNOWN);
	if (set && count < 2)
		return syntax("Missing netId");
	return tried("setDefaultNetwork()",
		     network_set_default(set ? net_id_parse(words[1])
					     : NET_ID_UNSET));
}

static struct result set_permission(const char *const *words, size_t count)
{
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
			error = network_set_permission(net_id_parse(words[i]),
						       permission);
		else if (parse_uid(words[i], &uid))
			user_set_permission(uid, permission);
		else
			return syntax("Invalid id");
	}
	return tried(of_users ? "setPermissionForUsers()"
			      : "setPermissionForNetworks()",
		     error);
}

static struct result users(const char *const *words, size_t count)
{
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
	error = network_change_users(net_id, NULL, add);
	for (size_t i = 2; !error && i < count; i++) {
		parse_uid_range(words[i], &range);
		error = network_change_users(net_id, &range, add);
	}
	return tried(add ? "addUsersToNetwork()" : "removeUsersFromNetwork()",
		     error);
}

static struct result protect(const char *const *words, size_t count)
{
	uint32_t uid;
	bool allow;

	if (!either(words[0], "allow", "deny", &allow))
		return syntax(NETD_UNKNOWN);
	for (size_t i = 1; i < count; i++) {
		if (!parse_uid(words[i], &uid))
			return syntax("Invalid id");
		user_set_vpn_provider(uid, allow);
	}
	return tried(allow ? "allowProtect()" : "denyProtect()", 0);
}

static struct result set_role(const char *const *words, enum fact_kind role)
{
	uint32_t net_id = net_id_parse(words[0]);
	bool on;

	if (!either(words[1], "on", "off", &on))
		return syntax(NETD_UNKNOWN);
	if (role == FACT_METERED)
		return tried("Changing the network",
			     network_set_metered(net_id, on));
	return tried("Changing the network",
		     network_set_role(net_id, role, on));
}

static struct result follow(const char *const *words, size_t count)
{
	(void)count;
	return set_role(words, FACT_FOLLOW);
}

static struct result validate(const char *const *words, size_t count)
{
	(void)count;
	return set_role(words, FACT_VALIDATE);
}

static struct result metered(const char *const *words, size_t count)
{
	(void)count;
	return set_role(words, FACT_METERED);
}

static void serve(struct call *call,
		  struct result (*change)(const char *const *words,
					  size_t count))
{
	struct result result;

	model_begin();
	result = change(call->words + 2, call->count - 2);
	result.error = model_commit(call, result.error);
	if (result.syntax)
		call_reply(call, REPLY_SYNTAX, "%s", result.syntax);
	else if (result.error == -EWOULDBLOCK)
		call_postpone(call);
	else
		call_finish(call, result.function, result.error);
}

static void serve_create(struct call *call)
{
	serve(call, create);
}

static void serve_destroy(struct call *call)
{
	serve(call, destroy);
}

static void serve_interface(struct call *call)
{
	serve(call, interface);
}

static void serve_route(struct call *call)
{
	serve(call, route);
}

static void serve_default(struct call *call)
{
	serve(call, set_default);
}

static void serve_permission(struct call *call)
{
	serve(call, set_permission);
}

static void serve_users(struct call *call)
{
	serve(call, users);
}

static void serve_protect(struct call *call)
{
	serve(call, protect);
}

static void serve_follow(struct call *call)
{
	serve(call, follow);
}

static void serve_validate(struct call *call)
{
	serve(call, validate);
}

static void serve_metered(struct call *call)
{
	serve(call, metered);
}

const struct handler network_handlers[] = {
	{ "network create", serve_create },
	{ "network destroy", serve_destroy },
	{ "network interface", serve_interface },
	{ "network route", serve_route },
	{ "network default", serve_default },
	{ "network permission", serve_permission },
	{ "network users", serve_users },
	{ "network protect", serve_protect },
	{ "network follow", serve_follow },
	{ "network validate", serve_validate },
	{ "network metered", serve_metered },
	{ 0 },
};
