/* `socket select ID`, `socket protect`, `socket pin`: marks a passed socket. */
#include <errno.h>
#include <string.h>
#include <sys/socket.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/model/networks.h"
#include "daemon/routing/routing.h"

typedef int mark_fn(const struct call *call, uint32_t *mark);

static void set_bits(uint32_t *mark, uint32_t mask, uint32_t value)
{
	*mark = (*mark & ~mask) | value;
}

static int select_network(const struct call *call, uint32_t *mark)
{
	uint32_t uid = call->peer->uid, net_id = net_id_parse(call->words[2]);
	int error;

	set_bits(mark, MARK_DAEMON, 0);
	if (net_id == NET_ID_UNSET)
		return 0;
	error = user_check_access(uid, net_id);
	if (!error)
		*mark |= net_id | user_selection_bits(uid);
	return error;
}

static int protect(const struct call *call, uint32_t *mark)
{
	if (!user_may_protect(call->peer->uid))
		return -EPERM;
	/* It may have been pinned to the very VPN that it is to carry. */
	if (!(*mark & MARK_EXPLICIT) &&
	    network_is_vpn(network_find(*mark & MARK_NET_ID)))
		set_bits(mark, MARK_NET_ID, network_default());
	*mark |= MARK_PROTECTED | user_permission(call->peer->uid);
	return 0;
}

static int pin(const struct call *call, uint32_t *mark)
{
	uint32_t uid = call->peer->uid, net_id = user_pinning_vpn(uid);

	if (net_id == NET_ID_UNSET || *mark & MARK_PROTECTED)
		net_id = network_default();
	if (!(*mark & MARK_EXPLICIT))
		set_bits(mark, MARK_NET_ID | MARK_PERMISSION,
			 net_id | user_permission(uid));
	return 0;
}

static int change_mark(const struct call *call, mark_fn *change)
{
	uint32_t mark;
	int domain, error;
	socklen_t size = sizeof(int);

	if (getsockopt(call->fd, SOL_SOCKET, SO_DOMAIN, &domain, &size) ||
	    getsockopt(call->fd, SOL_SOCKET, SO_MARK, &mark, &size))
		return -errno;
	if (domain != AF_INET && domain != AF_INET6)
		return -EAFNOSUPPORT;
	error = change(call, &mark);
	if (!error && setsockopt(call->fd, SOL_SOCKET, SO_MARK, &mark, size))
		error = -errno;
	return error;
}

static void socket_select(struct call *call)
{
	call_finish(call, "Selecting the network",
		    change_mark(call, select_network));
}

static void socket_protect(struct call *call)
{
	call_finish(call, "Protecting the socket", change_mark(call, protect));
}

static void socket_pin(struct call *call)
{
	call_finish(call, "Pinning the socket", change_mark(call, pin));
}

const struct handler socket_handlers[] = {
	{ "socket select", socket_select },
	{ "socket protect", socket_protect },
	{ "socket pin", socket_pin },
	{ 0 },
};
