/* `clatd ...`, with netd's replies. */
#include <errno.h>
#include <string.h>

#include "daemon/model/networks.h"
#include "daemon/translation/translation.h"

static bool parse_prefix(const char *word, struct path *path)
{
	struct nat64_prefix prefix;

	return parse_destination(word, path) && path->family == AF_INET6 &&
	       nat64_prefix_make(path->destination, path->prefix_length,
				 &prefix);
}

static int start(struct model *model, const struct call *call,
		 struct fact *clat)
{
	if (call->count > 3 && !parse_prefix(call->words[3], &clat->path))
		return -EINVAL;
	if (!model->host.filter)
		return -EOPNOTSUPP;
	clat->value = true;
	fact_add(model, clat);
	return tayga_is_installed() ? 0 : -ENOPKG;
}

/* Each verb takes back what an earlier command said of the interface. */
static struct result change(struct model *model, const struct call *call)
{
	struct result result = { "Clatd operation", .names_success = true };
	struct fact clat = { .kind = FACT_CLAT,
			     .net_id = network_of_interface(model,
							    call->words[2]),
			     .path.family = AF_INET6 };
	const struct fact *network = network_find(model, clat.net_id);

	if (!network || network->type != NETWORK_PHYSICAL ||
	    translator_named(model, call->words[2])) {
		result.error = -ENODEV;
		return result;
	}
	fact_set_interface(clat.interface, call->words[2]);
	facts_remove_of(model, FACT_CLAT, clat.net_id, clat.interface);
	if (!strcmp(call->words[1], "start"))
		result.error = start(model, call, &clat);
	/* Only an uplink would start again by itself, so only that needs a fact. */
	if (!strcmp(call->words[1], "stop") &&
	    network_has(model, clat.net_id, FACT_UPLINK))
		fact_add(model, &clat);
	return result;
}

/* Android's clatd also counts as started while it looks for the prefix. */
static void status(struct daemon *daemon, struct call *call)
{
	const struct fact *given =
		fact_of_interface(&daemon->model, FACT_CLAT, call->words[2]);
	bool is_started = (given && given->value) ||
			  fact_of_interface(&daemon->model, FACT_TRANSLATOR,
					    call->words[2]);

	call_reply(call, REPLY_CLATD, "Clatd status: %s",
		   is_started ? "started" : "stopped");
}

const struct handler clatd_handlers[] = {
	{ "clatd start", .change = change },
	{ "clatd stop", .change = change },
	{ "clatd auto", .change = change },
	{ "clatd status", .run = status },
	{ 0 },
};
