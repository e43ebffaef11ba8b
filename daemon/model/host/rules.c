/* The host's own routing rules, and the tunnels that it sends all of its traffic through. */
#include <errno.h>

#include <linux/fib_rules.h>
#include <linux/rtnetlink.h>

#include "daemon/model/host/host.h"
#include "daemon/model/names.h"
#include "daemon/model/networks.h"

/* wg-quick's is one: it takes all that lacks the tunnel's own mark. */
static bool takes_all(const struct host_rule *found)
{
	const struct fib_rule *rule = &found->rule;

	return rule->action == FR_ACT_TO_TBL &&
	       (found->is_inverted ||
		(!rule->mark && !rule->address_family && !*rule->iif &&
		 !*rule->oif && !rule->by_uid));
}

/* OpenVPN has no rule, and overrides the default route with two halves in `main`. */
static bool is_in_use(const struct host *host, const struct fib_route *route)
{
	if (route->table == RT_TABLE_MAIN)
		return route->path.prefix_length;
	for_each_item(const struct host_rule, found, &host->rules)
		if (found->family == route->path.family &&
		    found->rule.table == route->table && takes_all(found))
			return true;
	return false;
}

static int read_rules(struct host *host)
{
	struct array all = ARRAY_OF(struct host_rule);
	int error = fib_list_rules(&all);

	array_free(&host->rules);
	for_each_item(const struct host_rule, found, &all)
		if (!found->is_own && found->rule.priority &&
		    found->rule.priority < FIB_PRIORITY_MAIN)
			array_add(&host->rules, found);
	array_free(&all);
	return host->rules.failed ? -ENOMEM : error;
}

/* NetworkManager gives a VPN the best default route. That of a link which is no tunnel yields to the daemon's. */
static bool is_default_tunnel(const struct link *link,
			      const struct host_route *found,
			      const struct array *routes)
{
	if (!link->is_tunnel || found->route.table != RT_TABLE_MAIN ||
	    found->route.path.prefix_length)
		return false;
	for_each_item(const struct host_route, other, routes)
		if (other->route.table == RT_TABLE_MAIN &&
		    prefix_equals(&other->route.path, &found->route.path) &&
		    other->metric < found->metric)
			return false;
	return true;
}

static int find_tunnels(const struct model *model, struct array *tunnels,
			bool *has_default)
{
	struct array routes = ARRAY_OF(struct host_route);
	int error = fib_list_wide(&routes);

	for_each_item(const struct host_route, found, &routes) {
		const struct link *link =
			link_by_index(model, found->route.ifindex);
		bool is_default =
			link && is_default_tunnel(link, found, &routes);

		*has_default |= is_default;
		if (link &&
		    (is_default || is_in_use(&model->host, &found->route)) &&
		    !config_find(tunnels, link->name))
			array_add(tunnels, link->name);
	}
	array_free(&routes);
	return tunnels->failed ? -ENOMEM : error;
}

int host_rules_refresh(struct model *model)
{
	struct host *host = &model->host;
	struct array tunnels = ARRAY_OF(char[IF_NAMESIZE]);
	bool has_default = false;
	int error;

	if (host->knows_rules || model->config->exclusive)
		return 0;
	error = read_rules(host);
	if (!error)
		error = find_tunnels(model, &tunnels, &has_default);
	if (!error && (!array_equals(&tunnels, &host->tunnels) ||
		       has_default != host->has_default_tunnel)) {
		host->has_default_tunnel = has_default;
		array_swap(&tunnels, &host->tunnels);
		host->has_changed = true;
		names_flush(model, network_default(model));
	}
	host->knows_rules = !error;
	array_free(&tunnels);
	return error;
}
