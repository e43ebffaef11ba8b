/* `status`: a row for each fact. An interface's row adds its table and state. */
#include "base/net_id.h"
#include "daemon/core/daemon.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"

static void add_link(const struct model *model, struct text *row,
		     const struct fact *member)
{
	const struct link *link = link_by_name(model, member->interface);
	enum route_table table = TABLE_OF_INTERFACE;

	if (!link) {
		text_add(row, " 0 absent");
		return;
	}
	if (member->net_id == NET_ID_LOCAL)
		table = TABLE_LOCAL_NETWORK;
	text_add(row, " ");
	text_add_number(row, table_number(model, link, table));
	text_add(row, link->up ? " up" : " down");
}

static void send_row(const struct model *model, struct call *call,
		     const struct fact *fact)
{
	char bytes[FACT_MAX_TEXT];
	struct text row = text_in(bytes, sizeof(bytes));

	fact_format(fact, &row);
	if (fact->kind == FACT_INTERFACE)
		add_link(model, &row, fact);
	call_reply(call, REPLY_ROW, "%s", bytes);
}

static void send_followed(const struct model *model, struct call *call,
			  const struct fib_route *route)
{
	const struct link *link = link_by_index(model, route->ifindex);
	struct fact fact = { .kind = FACT_ROUTE, .path = route->path };
	char bytes[FACT_MAX_TEXT];
	struct text row = text_in(bytes, sizeof(bytes));

	if (!link || !fact_set_interface(fact.interface, link->name))
		return;
	fact.net_id = network_of_interface(model, link->name);
	fact_format(&fact, &row);
	call_reply(call, REPLY_ROW, "%s followed", bytes);
}

static bool is_translators_link(const struct model *model,
				const struct fact *fact)
{
	return fact->kind == FACT_INTERFACE &&
	       translator_named(model, fact->interface);
}

static void status(struct daemon *daemon, struct call *call)
{
	const struct model *model = &daemon->model;

	daemon_catch_up(daemon);
	call_reply(call, REPLY_ROW, "mode %s",
		   model->config->exclusive ? "exclusive" : "guest");
	if (network_has(model, NET_ID_LOCAL, FACT_INTERFACE))
		send_row(model, call, network_find(model, NET_ID_LOCAL));
	for (enum fact_kind kind = 0; kind < FACT_DEFAULT_IS_CHOSEN; kind++)
		for_each_fact(fact, model, kind)
			if (!is_translators_link(model, fact))
				send_row(model, call, fact);
	/* Callers take a network's first interface for its own. */
	for_each_fact(member, model, FACT_INTERFACE)
		if (is_translators_link(model, member))
			send_row(model, call, member);
	for_each_item(const struct host_route, route, &model->host.routes)
		send_followed(model, call, &route->route);
	for (const struct feature *const *each = features; *each; each++)
		if ((*each)->describe)
			(*each)->describe(daemon, call);
	if (*daemon->config_problem)
		call_reply(call, REPLY_ROW, "config-problem %s",
			   daemon->config_problem);
	call_finish(call, "status", 0);
}

static void send_detail(struct daemon *daemon, struct call *call)
{
	(void)daemon;
	call_reply(call, REPLY_OK, "%s",
		   call->last_detail ? call->last_detail : "");
}

static const struct handler handlers[] = {
	{ "status", .run = status },
	{ "detail", .run = send_detail },
	{ 0 },
};

const struct feature core_feature = { .handlers = { handlers } };
