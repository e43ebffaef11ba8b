/* `status`: a row for each fact. An interface's row adds its table and state. */
#include "daemon/kernel/nft/support.h"
#include "daemon/model/commit.h"
#include "daemon/model/followed.h"
#include "daemon/model/networks.h"
#include "daemon/model/translators.h"
#include "daemon/routing/plan.h"
#include "daemon/routing/routing.h"
#include "daemon/routing/tables.h"
#include "daemon/server/dispatch.h"

static void add_link(struct text *row, const struct fact *member)
{
	const struct link *link = link_by_name(member->interface);
	enum route_table table = TABLE_OF_INTERFACE;

	if (!link) {
		text_add(row, " 0 absent");
		return;
	}
	if (member->net_id == NET_ID_LOCAL)
		table = TABLE_LOCAL_NETWORK;
	text_add(row, " ");
	text_add_number(row, table_number(link, table));
	text_add(row, link->up ? " up" : " down");
}

static void send_row(struct call *call, const struct fact *fact)
{
	char bytes[FACT_MAX_TEXT];
	struct text row = text_in(bytes, sizeof(bytes));

	fact_format(fact, &row);
	if (fact->kind == FACT_INTERFACE)
		add_link(&row, fact);
	call_reply(call, REPLY_ROW, "%s", bytes);
}

static void send_followed(struct call *call, const struct fib_route *route)
{
	const struct link *link = link_by_index(route->ifindex);
	struct fact fact = { .kind = FACT_ROUTE, .path = route->path };
	char bytes[FACT_MAX_TEXT];
	struct text row = text_in(bytes, sizeof(bytes));

	if (!link || !fact_set_interface(fact.interface, link->name))
		return;
	fact.net_id = network_of_interface(link->name);
	fact_format(&fact, &row);
	call_reply(call, REPLY_ROW, "%s followed", bytes);
}

void describe_packet_filter(struct call *call)
{
	static const char *const unkept_by_xtables[] = {
		"bound-sockets a bound socket can leave a secure VPN, and enter another's VPN or a restricted network",
		"flushed-rules a secure VPN is open from `ip rule flush` until the daemon has put its rules back",
		"replies UDP replies and those behind a port forward leave by the default network",
		"reverse-path a firewall's reverse-path check drops what comes in by other networks than the default",
		"reload a firewall reload removes the incoming marks until SIGHUP",
		NULL
	};

	if (!nft_is_usable()) {
		call_reply(call, REPLY_ROW, "packet-filter x_tables");
		for (size_t i = 0; unkept_by_xtables[i]; i++)
			call_reply(call, REPLY_ROW, "unkept %s",
				   unkept_by_xtables[i]);
		return;
	}
	call_reply(call, REPLY_ROW, "packet-filter nf_tables");
	if (!nft_can_lock())
		call_reply(
			call, REPLY_ROW,
			"unkept flushed-ruleset a bound socket can leave a secure VPN from `nft flush ruleset` until the daemon has put its tables back");
}

static bool is_translators_link(const struct fact *fact)
{
	return fact->kind == FACT_INTERFACE &&
	       translator_named(fact->interface);
}

static void status(struct call *call)
{
	model_begin();
	call_reply(call, REPLY_ROW, "mode %s",
		   plan_exclusive ? "exclusive" : "guest");
	if (network_has(NET_ID_LOCAL, FACT_INTERFACE))
		send_row(call, network_find(NET_ID_LOCAL));
	for_each_fact(fact, state_all())
		if (!fact_is_note(fact) && !is_translators_link(fact))
			send_row(call, fact);
	/* Callers take a network's first interface for its own. */
	for_each_fact(member, state_of_kind(FACT_INTERFACE))
		if (is_translators_link(member))
			send_row(call, member);
	for (size_t i = 0; i < followed_routes()->count; i++)
		send_followed(call, &((const struct host_route *)array_at(
					      followed_routes(), i))
					     ->route);
	dispatch_describe(call);
	call_finish(call, "status", 0);
}

const struct handler status_handlers[] = {
	{ "status", status },
	{ 0 },
};
