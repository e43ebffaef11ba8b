/* What each of the kernel's events means for the model and the reconciler. */
#include <string.h>
#include <sys/param.h>

#include <linux/rtnetlink.h>

#include "base/net_id.h"
#include "daemon/core/daemon.h"
#include "daemon/model/host/host.h"
#include "daemon/model/names.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"

/*
 * A program that deletes rules until none is left, as wg-quick does, would never end if they
 * came back at once. So the daemon waits for quiet, and longer each time that it was too soon.
 */
#define QUIET_MS 50
#define LONGEST_QUIET_MS 1600

static void doubt(struct daemon *daemon, unsigned int parts)
{
	daemon->reconciler.doubted |= parts;
	daemon_wake(daemon);
}

void daemon_on_quiet(struct timer *timer)
{
	struct daemon *daemon = CONTAINER_OF(timer, struct daemon, quiet);

	if (daemon->disturbed & PART_BIT(PART_RULES))
		log_limited(
			"another program changed the daemon's routing rules; putting them back (for systemd-networkd, set ManageForeignRoutingPolicyRules=no)");
	if (daemon->disturbed & PART_BIT(PART_ROUTES))
		log_limited(
			"another program changed the daemon's routes; putting them back (for systemd-networkd, set ManageForeignRoutes=no)");
	doubt(daemon, daemon->disturbed);
	daemon->disturbed = 0;
	daemon->mended_at = clock_now();
}

static void mend_when_quiet(struct daemon *daemon, enum part part)
{
	if (!daemon->disturbed)
		daemon->quiet_ms =
			daemon->quiet_ms && clock_now() - daemon->mended_at <
						    LONGEST_QUIET_MS
				? MIN(2 * daemon->quiet_ms, LONGEST_QUIET_MS)
				: QUIET_MS;
	daemon->disturbed |= PART_BIT(part);
	timer_start(&daemon->quiet, daemon->quiet_ms);
}

static void tell_features(struct daemon *daemon, const struct event *event)
{
	for (size_t i = 0; i < daemon->started; i++)
		if (features[i]->notice)
			features[i]->notice(daemon, event);
}

static void read_routes_again(struct daemon *daemon)
{
	daemon->model.host.routes_due = 0;
	daemon_wake(daemon);
}

static void read_rules_again(struct daemon *daemon)
{
	daemon->model.host.knows_rules = false;
	daemon_wake(daemon);
}

static bool is_forwarded(const struct model *model, const struct link *link)
{
	for_each_fact(forward, model, FACT_FORWARD)
		if (!strcmp(forward->name, link->name))
			return true;
	return fact_of_interface(model, FACT_NAT, link->name);
}

/* The kernel drops a link's routes when it goes down. Its next carrier may be on another network. */
void daemon_hear_of_link(void *context, const struct event *event)
{
	struct daemon *daemon = context;
	struct model *model = &daemon->model;
	const struct link *link = &event->link;
	uint32_t net_id = network_of_interface(model, link->name);

	if (event->change == LINK_REMOVED || !link->carrier)
		array_delete(&model->host.advertised, &link->index,
			     compare_leading_u32);
	if (event->change && (net_id != NET_ID_UNSET || link->is_own ||
			      is_forwarded(model, link))) {
		doubt(daemon,
		      PART_BIT(PART_ROUTES) | PART_BIT(PART_TRANSLATORS));
		read_routes_again(daemon);
		names_flush(model, net_id);
	}
	if ((event->is_by_others || event->change == LINK_ADDED ||
	     event->change == LINK_REMOVED) &&
	    (net_id != NET_ID_UNSET || link->group == NETWORK_LINK_GROUP))
		doubt(daemon, PART_BIT(PART_SETTINGS));
	if (event->change == LINK_ADDED &&
	    facts_count(model, FACT_FORWARDING_WAS_OFF))
		doubt(daemon, PART_BIT(PART_FORWARDING));
	if (link->is_bridge &&
	    (event->change == LINK_ADDED || event->change == LINK_REMOVED)) {
		reconciler_touch(&daemon->reconciler, NET_ID_UNSET);
		daemon_wake(daemon);
	}
	if (event->change && config_find(&model->host.tunnels, link->name))
		read_rules_again(daemon);
	if (host_watches(&model->host, link->index))
		daemon_wake(daemon);
	tell_features(daemon, event);
}

/* The kernel drops routes with an address, and says nothing of them. */
static void hear_of_address(struct daemon *daemon, const struct event *event)
{
	const struct link *link =
		link_by_index(&daemon->model, event->address.link_index);
	uint32_t net_id =
		link ? network_of_interface(&daemon->model, link->name)
		     : NET_ID_UNSET;

	if (host_watches(&daemon->model.host, event->address.link_index))
		read_routes_again(daemon);
	if (net_id == NET_ID_UNSET)
		return;
	doubt(daemon, PART_BIT(PART_ROUTES) | PART_BIT(PART_TRANSLATORS));
	if (event->present)
		return;
	sweep_note_address(&daemon->reconciler, &event->address);
	names_flush(&daemon->model, net_id);
}

/*
 * A route that is added may have replaced one by another link, or one of the daemon's.
 * So any change in `main` counts, and any in a table that the daemon uses.
 */
static void hear_of_route(struct daemon *daemon, const struct event *event)
{
	struct model *model = &daemon->model;
	uint32_t table = event->route.route.table;

	if (table == RT_TABLE_MAIN && model->host.followed.count)
		read_routes_again(daemon);
	if (!event->is_by_others)
		return;
	if (!event->route.is_own && fib_is_wide(&event->route.route.path))
		read_rules_again(daemon);
	if (event->route.is_own)
		mend_when_quiet(daemon, PART_ROUTES);
	else if (table_is_hosts(model, table))
		return;
	else if (reconciler_uses_table(&daemon->reconciler, table))
		doubt(daemon, PART_BIT(PART_ROUTES));
	else if (event->present && !model->config->exclusive)
		tables_avoid(model, table);
}

/* A new rule of the host's at the priority of the daemon's jump has come after that. */
static void hear_of_rule(struct daemon *daemon, const struct event *event)
{
	if (event->is_by_others && event->rule.is_own)
		mend_when_quiet(daemon, PART_RULES);
	if (event->rule.is_own)
		return;
	read_rules_again(daemon);
	if (event->present &&
	    event->rule.rule.priority == FIB_PRIORITY_MAIN - 1)
		doubt(daemon, PART_BIT(PART_RULES));
}

static void hear_of_loss(struct daemon *daemon)
{
	daemon->model.host.lacks_links = true;
	read_routes_again(daemon);
	read_rules_again(daemon);
	doubt(daemon, PART_BIT(PART_ROUTES) | PART_BIT(PART_RULES) |
			      PART_BIT(PART_SETTINGS) |
			      PART_BIT(PART_FORWARDING) |
			      PART_BIT(PART_TRANSLATORS));
}

void daemon_hear(void *context, const struct event *event)
{
	struct daemon *daemon = context;
	struct host *host = &daemon->model.host;

	switch (event->kind) {
	case EVENT_LINK:
		host_take_link(&daemon->model, event, daemon_hear_of_link,
			       daemon);
		return;
	case EVENT_ADDRESS:
		hear_of_address(daemon, event);
		break;
	case EVENT_ROUTE:
		hear_of_route(daemon, event);
		break;
	case EVENT_RULE:
		hear_of_rule(daemon, event);
		break;
	case EVENT_RP_FILTER:
		doubt(daemon, PART_BIT(PART_SETTINGS));
		break;
	case EVENT_FORWARDING:
		doubt(daemon, PART_BIT(PART_FORWARDING));
		break;
	case EVENT_TABLE:
		doubt(daemon, PART_BIT(event->index));
		break;
	case EVENT_ADVERTISEMENT:
		if (followed_refresh(&daemon->model) ||
		    !advertised_take(&daemon->model, event->index,
				     &event->advertisement))
			return;
		daemon_wake(daemon);
		break;
	case EVENT_LEASES:
		array_free(&host->leases);
		leases_list(&host->leases);
		host->names_version++;
		daemon_wake(daemon);
		break;
	case EVENT_LOST:
		hear_of_loss(daemon);
		break;
	case EVENT_NEIGHBOUR:
		break;
	default:
		daemon_wake(daemon);
	}
	tell_features(daemon, event);
}
