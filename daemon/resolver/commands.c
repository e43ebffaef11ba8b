/* `resolver ...`, with the forms and replies of Android 9's netd. */
#include <errno.h>
#include <string.h>

#include "daemon/client/protocol/commands.h"
#include "daemon/model/commit.h"
#include "daemon/model/names.h"
#include "daemon/model/networks.h"
#include "daemon/resolver/listeners.h"
#include "daemon/resolver/resolver.h"

#define FIRST_SERVER 4
#define BETWEEN_DOMAINS " \t,"

static void finish(struct call *call, int error)
{
	if (error)
		call_finish(call, "Resolver command", error);
	else
		call_reply(call, REPLY_OK, "Resolver command succeeded");
}

static int clear_network(uint32_t net_id)
{
	state_remove_all(FACT_NAME_SERVER, net_id, NULL);
	state_remove_all(FACT_SEARCH_DOMAIN, net_id, NULL);
	return network_find(net_id) ? 0 : -ENONET;
}

/* No word can be empty on its way through the wrapper, so a dot is none too. */
static bool add_domains(uint32_t net_id, const char *list)
{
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
		if (place <= NAMES_MAX_DOMAINS)
			state_add(&fact);
		list += length;
	}
	return true;
}

/* As in netd, those past the limit are left out. */
static bool add_servers(uint32_t net_id, const char *const *words, size_t count)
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
			state_add(&fact);
	}
	return true;
}

static void set_servers(struct call *call)
{
	uint32_t net_id = net_id_parse(call->words[2]);
	size_t count = call->count - FIRST_SERVER;
	int error;

	/* They tune netd's own way of ranking servers. */
	if (count > 2 && !strcmp(call->words[call->count - 2], "--params"))
		count -= 2;
	model_begin();
	error = clear_network(net_id);
	if (!error &&
	    (!add_domains(net_id, call->words[3]) ||
	     !add_servers(net_id, call->words + FIRST_SERVER, count))) {
		model_commit(call, -EINVAL);
		call_reply(call, REPLY_SYNTAX, NETD_BAD_SETNETDNS);
		return;
	}
	finish(call, model_commit(call, error));
}

static void clear_servers(struct call *call)
{
	model_begin();
	finish(call,
	       model_commit(call, clear_network(net_id_parse(call->words[2]))));
}

static void flush(struct call *call)
{
	uint32_t net_id = net_id_parse(call->words[2]);

	names_flush(net_id);
	finish(call, network_find(net_id) ? 0 : -ENONET);
}

static int add_addresses(const char *const *words, size_t count)
{
	struct listeners all = { 0 };

	for (size_t i = 0; i < count; i++) {
		struct fact fact = { .kind = FACT_RESOLVER_ADDRESS };

		if (!listeners_add(&all, words[i]) ||
		    !fact_set_name(&fact, words[i]))
			return -EINVAL;
		state_add(&fact);
	}
	return 0;
}

static void set_addresses(struct call *call)
{
	if (strcmp(call->words[2], call->count > 3 ? "set" : "clear") != 0) {
		call_reply(call, REPLY_SYNTAX, NETD_UNKNOWN);
		return;
	}
	model_begin();
	state_remove_kind(FACT_RESOLVER_ADDRESS);
	finish(call, model_commit(call, add_addresses(call->words + 3,
						      call->count - 3)));
}

const struct handler resolver_handlers[] = {
	{ "resolver setnetdns", set_servers },
	{ "resolver clearnetdns", clear_servers },
	{ "resolver flushnet", flush },
	{ "resolver listen", set_addresses },
	{ 0 },
};
