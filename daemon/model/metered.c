#include "daemon/model/metered.h"

#include <errno.h>
#include <string.h>

#include "base/interface_name.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"

struct choice {
	const char *interface;
	bool metered;
};

static struct array choices = ARRAY_OF(struct choice);

bool metered_set_option(const char *interface, bool metered)
{
	if (!is_interface_name(interface)) {
		log_line("--%smetered %s: " INTERFACE_NAME_RULE,
			 metered ? "" : "un", interface);
		return false;
	}
	return array_add(&choices, &(struct choice){ interface, metered }) ||
	       log_step("keep the option", -ENOMEM);
}

static bool is_metered_by_name(const char *name)
{
	static const char *const modems[] = { "ccmni", "ppp", "qmimux", "rmnet",
					      "seth",  "ww",  NULL };

	for (size_t i = choices.count; i-- > 0;) {
		const struct choice *choice = array_at(&choices, i);

		if (!strcmp(choice->interface, name))
			return choice->metered;
	}
	for (const char *const *start = modems; *start; start++)
		if (!strncmp(name, *start, strlen(*start)))
			return true;
	return false;
}

bool network_is_metered(uint32_t net_id)
{
	struct facts given = state_of_network(FACT_METERED, net_id);

	if (facts_count(given))
		return given.begin->value != 0;
	for_each_fact(member, state_of_network(FACT_INTERFACE, net_id))
		if (is_metered_by_name(member->interface))
			return true;
	return false;
}

bool interface_is_metered(const char *name)
{
	const struct fact *network = network_find(network_of_interface(name));

	if (!network)
		return is_metered_by_name(name);
	if (network_is_vpn(network))
		return network_is_metered(network_default());
	return network_is_metered(network->net_id);
}
