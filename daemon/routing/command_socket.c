/* `socket select ID`, `socket protect`, `socket pin`: marks a passed socket. */
#include <errno.h>
#include <string.h>

#include "base/net_id.h"
#include "daemon/core/daemon.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/model/networks.h"
#include "daemon/routing/routing.h"

typedef int mark_fn(const struct model *model, const struct call *call,
		    uint32_t *mark);

static void set_bits(uint32_t *mark, uint32_t mask, uint32_t value)
{
	*mark = (*mark & ~mask) | value;
}

static int select_network(const struct model *model, const struct call *call,
			  uint32_t *mark)
{
	uint32_t uid = call->peer->uid, net_id = net_id_parse(call->words[2]);
	int error;

	set_bits(mark, MARK_DAEMON, 0);
	if (net_id == NET_ID_UNSET)
		return 0;
	error = user_check_access(model, uid, net_id);
	if (!error)
		*mark |= net_id | user_selection_bits(model, uid);
	return error;
}

static int protect(const struct model *model, const struct call *call,
		   uint32_t *mark)
{
	if (!user_may_protect(model, call->peer->uid))
		return -EPERM;
	/* It may have been pinned to the very VPN that it is to carry. */
	if (!(*mark & MARK_EXPLICIT) &&
	    network_is_vpn(network_find(model, *mark & MARK_NET_ID)))
		set_bits(mark, MARK_NET_ID, network_default(model));
	*mark |= MARK_PROTECTED | user_permission(model, call->peer->uid);
	return 0;
}

static int pin(const struct model *model, const struct call *call,
	       uint32_t *mark)
{
	uint32_t uid = call->peer->uid, net_id = user_pinning_vpn(model, uid);

	if (net_id == NET_ID_UNSET || *mark & MARK_PROTECTED)
		net_id = network_default(model);
	if (!(*mark & MARK_EXPLICIT))
		set_bits(mark, MARK_NET_ID | MARK_PERMISSION,
			 net_id | user_permission(model, uid));
	return 0;
}

static void change_mark(struct daemon *daemon, struct call *call)
{
	static const struct {
		const char *verb, *what;
		mark_fn *change;
	} verbs[] = { { "select", "Selecting the network", select_network },
		      { "protect", "Protecting the socket", protect },
		      { "pin", "Pinning the socket", pin } };
	uint32_t mark = 0;
	int error = socket_get_mark(call->fd, &mark);
	size_t i = 0;

	while (i + 1 < sizeof(verbs) / sizeof(*verbs) &&
	       strcmp(verbs[i].verb, call->words[1]) != 0)
		i++;
	if (!error)
		error = verbs[i].change(&daemon->model, call, &mark);
	call_finish(call, verbs[i].what,
		    error ? error : socket_set_mark(call->fd, mark));
}

const struct handler socket_handlers[] = {
	{ "socket", .run = change_mark },
	{ 0 },
};
