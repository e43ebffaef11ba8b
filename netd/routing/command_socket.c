/* `socket select ID`, `socket protect`, `socket pin`: marks a passed socket. */
#include <errno.h>
#include <string.h>
#include <sys/socket.h>

#include "netd/kernel/fwmark.h"
#include "netd/model/networks.h"
#include "netd/routing/routing.h"

static void set_bits(uint32_t *mark, uint32_t mask, uint32_t value)
{
	*mark = (*mark & ~mask) | value;
}

static bool may_protect(uint32_t uid)
{
	return user_permission(uid) == PERMISSION_SYSTEM ||
	       user_is_vpn_provider(uid);
}

static int select_network(const struct call *call, uint32_t *mark)
{
	uint32_t uid = call->peer->uid, net_id = net_id_parse(call->words[2]);
	int error;

	set_bits(mark,
		 MARK_NET_ID | MARK_EXPLICIT | MARK_PROTECTED | MARK_PERMISSION,
		 0);
	if (net_id == NET_ID_UNSET)
		return 0;
	error = user_check_access(uid, net_id);
	if (!error)
		*mark |= net_id | MARK_EXPLICIT | user_permission(uid) |
			 (may_protect(uid) ? MARK_PROTECTED : 0);
	return error;
}

static int protect(const struct call *call, uint32_t *mark)
{
	if (!may_protect(call->peer->uid))
		return -EPERM;
	/* It may have been pinned to the very VPN that it is to carry. */
	if (!(*mark & MARK_EXPLICIT) &&
	    network_is_vpn(network_find(*mark & MARK_NET_ID)))
		set_bits(mark, MARK_NET_ID, network_default());
	*mark |= MARK_PROTECTED | user_permission(call->peer->uid);
	return 0;
}

/*
 * A secure VPN's rules take its users whatever their netId. A bypassable one's
 * come after those for a netId, so its users are pinned to the VPN itself.
 */
static int pin(const struct call *call, uint32_t *mark)
{
	const struct fact *vpn = user_vpn(call->peer->uid);
	bool to_vpn = vpn && vpn->type == NETWORK_BYPASSABLE_VPN &&
		      !(*mark & MARK_PROTECTED);

	if (!(*mark & MARK_EXPLICIT))
		set_bits(mark, MARK_NET_ID | MARK_PERMISSION,
			 (to_vpn ? vpn->net_id : network_default()) |
				 user_permission(call->peer->uid));
	return 0;
}

static const struct form {
	const char *verb;
	size_t count;
	int (*change)(const struct call *call, uint32_t *mark);
	const char *what;
} forms[] = {
	{ "select", 3, select_network, "Selecting the network" },
	{ "protect", 2, protect, "Protecting the socket" },
	{ "pin", 2, pin, "Pinning the socket" },
	{ 0 },
};

static int change_mark(const struct call *call, const struct form *form)
{
	uint32_t mark;
	int domain, error;
	socklen_t size = sizeof(int);

	if (getsockopt(call->fd, SOL_SOCKET, SO_DOMAIN, &domain, &size) ||
	    getsockopt(call->fd, SOL_SOCKET, SO_MARK, &mark, &size))
		return -errno;
	if (domain != AF_INET && domain != AF_INET6)
		return -EAFNOSUPPORT;
	error = form->change(call, &mark);
	if (!error && setsockopt(call->fd, SOL_SOCKET, SO_MARK, &mark, size))
		error = -errno;
	return error;
}

void command_socket(struct call *call)
{
	for (const struct form *form = forms; form->verb; form++) {
		if (form->count == call->count &&
		    !strcmp(form->verb, call->words[1])) {
			call_finish(call, form->what, change_mark(call, form));
			return;
		}
	}
	call_reply(call, REPLY_SYNTAX, "Unknown socket cmd");
}
