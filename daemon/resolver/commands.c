/* `resolver ...`, with the forms and replies of Android 9's netd. */
#include <errno.h>
#include <string.h>

#include "base/net_id.h"
#include "daemon/model/names.h"
#include "daemon/model/networks.h"
#include "daemon/resolver/resolver.h"

#define FIRST_SERVER 4
#define BETWEEN_DOMAINS " \t,"

static struct result result_of(int error)
{
	return (struct result){ "Resolver command", error,
				.names_success = true };
}

static int clear_network(struct model *model, uint32_t net_id)
{
	facts_remove_of(model, FACT_NAME_SERVER, net_id, NULL);
	facts_remove_of(model, FACT_SEARCH_DOMAIN, net_id, NULL);
	return network_find(model, net_id) ? 0 : -ENONET;
}

/* No word can be empty on its way through the wrapper, so a dot is none too. */
static bool add_domains(struct model *model, uint32_t net_id, const char *list)
{
	bool is_vpn = network_is_vpn(network_find(model, net_id));
	uint32_t place = 0;

	if (!strcmp(list, "."))
		return true;
	while (*(list += strspn(list, BETWEEN_DOMAINS))) {
		struct fact fact = { .kind = FACT_SEARCH_DOMAIN,
				     .net_id = net_id,
				     .value = place++ };
		size_t length = strcspn(list, BETWEEN_DOMAINS);

		if (length >= sizeof(fact.name))
			return false;
		memcpy(fact.name, list, length);
		if (!is_domain(fact.name))
			return false;
		if (place <= (is_vpn ? NAMES_MAX_ZONES : NAMES_MAX_DOMAINS))
			fact_add(model, &fact);
		list += length;
	}
	return true;
}

/* As in netd, those past the limit are left out. */
static bool add_servers(struct model *model, uint32_t net_id,
			const char *const *words, size_t count)
{
	for (uint32_t i = 0; i < count; i++) {
		struct fact fact = { .kind = FACT_NAME_SERVER,
				     .net_id = net_id,
				     .value = i };
		struct path address;

		if (!parse_name_server(words[i], &address) ||
		    !fact_set_name(&fact, words[i]))
			return false;
		if (i < NAMES_MAX_SERVERS)
			fact_add(model, &fact);
	}
	return true;
}

static struct result set_servers(struct model *model, const struct call *call)
{
	uint32_t net_id = net_id_parse(call->words[2]);
	size_t count = call->count - FIRST_SERVER;
	int error = clear_network(model, net_id);

	/* They tune netd's own way of ranking servers. */
	if (count > 2 && !strcmp(call->words[call->count - 2], "--params"))
		count -= 2;
	if (!error &&
	    (!add_domains(model, net_id, call->words[3]) ||
	     !add_servers(model, net_id, call->words + FIRST_SERVER, count)))
		return (struct result){ .syntax = NETD_BAD_SETNETDNS };
	return result_of(error);
}

static struct result clear_servers(struct model *model, const struct call *call)
{
	return result_of(clear_network(model, net_id_parse(call->words[2])));
}

static struct result flush(struct model *model, const struct call *call)
{
	uint32_t net_id = net_id_parse(call->words[2]);

	names_flush(model, net_id);
	return result_of(network_find(model, net_id) ? 0 : -ENONET);
}

static struct result set_addresses(struct model *model, const struct call *call)
{
	struct array all = ARRAY_OF(struct path);
	bool fine = true;

	if (strcmp(call->words[2], call->count > 3 ? "set" : "clear") != 0)
		return (struct result){ .syntax = NETD_UNKNOWN };
	facts_remove_kind(model, FACT_RESOLVER_ADDRESS);
	for (size_t i = 3; fine && i < call->count; i++) {
		struct fact fact = { .kind = FACT_RESOLVER_ADDRESS };

		fine = dns_add(&all, call->words[i]) &&
		       fact_set_name(&fact, call->words[i]);
		fact_add(model, &fact);
	}
	array_free(&all);
	return result_of(fine ? 0 : -EINVAL);
}

const struct handler resolver_handlers[] = {
	{ "resolver setnetdns", .change = set_servers },
	{ "resolver clearnetdns", .change = clear_servers },
	{ "resolver flushnet", .change = flush },
	{ "resolver listen", .change = set_addresses },
	{ 0 },
};
