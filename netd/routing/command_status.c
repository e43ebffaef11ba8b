/* `status`: a row for each fact. An interface's row adds its table and state. */
#include "netd/model/commit.h"
#include "netd/model/networks.h"
#include "netd/routing/plan.h"
#include "netd/routing/routing.h"
#include "netd/routing/sync.h"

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
	text_add_number(row, plan_table(link, table));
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

static void status(struct call *call)
{
	model_begin();
	call_reply(call, REPLY_ROW, "mode %s",
		   sync_exclusive ? "exclusive" : "guest");
	if (facts_count(state_of_network(FACT_INTERFACE, NET_ID_LOCAL)))
		send_row(call, network_find(NET_ID_LOCAL));
	for_each_fact(fact, state_all())
		if (!fact_is_note(fact))
			send_row(call, fact);
	call_finish(call, "status", 0);
}

const struct handler status_handlers[] = {
	{ "status", status },
	{ 0 },
};
