/* Whether a network's data costs money. */
#include <string.h>

#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"

static bool is_metered_by_itself(const struct model *model, const char *name)
{
	static const char *const modems[] = { "ccmni", "ppp", "qmimux", "rmnet",
					      "seth",  "ww",  NULL };
	const struct cost *given = config_find(&model->config->costs, name);
	const struct link *link = link_by_name(model, name);

	if (given)
		return given->is_metered;
	if ((link && link->is_modem) ||
	    config_find(&model->config->plans, name) ||
	    config_find(&model->host.planned, name))
		return true;
	for (const char *const *start = modems; *start; start++)
		if (!strncmp(name, *start, strlen(*start)))
			return true;
	return false;
}

bool network_is_metered(const struct model *model, uint32_t net_id)
{
	const struct fact *given = fact_first(model, FACT_METERED, net_id);

	if (given)
		return given->value != 0;
	for_each_fact_of(member, model, FACT_INTERFACE, net_id)
		if (is_metered_by_itself(model, member->interface))
			return true;
	return false;
}

bool interface_is_metered(const struct model *model, const char *name)
{
	const struct fact *network =
		network_find(model, network_of_interface(model, name));

	if (!network)
		return is_metered_by_itself(model, name);
	if (network_is_vpn(network))
		return network_is_metered(model, network_default(model));
	return network_is_metered(model, network->net_id);
}
