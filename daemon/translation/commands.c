/* `clatd ...`, with netd's replies. */
#include <errno.h>
#include <string.h>
#include <sys/socket.h>

#include "daemon/kernel/nat64.h"
#include "daemon/kernel/nft/support.h"
#include "daemon/model/commit.h"
#include "daemon/model/networks.h"
#include "daemon/model/translators.h"
#include "daemon/translation/candidates.h"
#include "daemon/translation/tayga.h"
#include "daemon/translation/translation.h"

/* Takes back what an earlier command said of the interface, and starts a new fact. */
static int begin_change(const char *interface, struct fact *clat)
{
	const struct fact *network;

	model_begin();
	network = network_find(network_of_interface(interface));
	if (!network || network->type != NETWORK_PHYSICAL ||
	    translator_named(interface))
		return -ENODEV;
	*clat = (struct fact){ .kind = FACT_CLAT,
			       .net_id = network->net_id,
			       .path.family = AF_INET6 };
	fact_set_interface(clat->interface, interface);
	state_remove_all(FACT_CLAT, clat->net_id, clat->interface);
	return 0;
}

/* The reply comes when the translator has followed, as far as it can yet. */
static void commit(struct call *call, int error)
{
	error = model_commit(call, error);
	if (error) {
		call_finish(call, "Clatd operation", error);
		return;
	}
	candidates_review();
	model_begin();
	call_reply(call, REPLY_OK, "Clatd operation succeeded");
}

static bool parse_prefix(const char *word, struct path *path)
{
	struct nat64_prefix prefix;

	return parse_destination(word, path) && path->family == AF_INET6 &&
	       nat64_prefix_make(path->destination, path->prefix_length,
				 &prefix);
}

static int check_start(const struct call *call, struct fact *clat)
{
	if (call->count > 3 && !parse_prefix(call->words[3], &clat->path))
		return -EINVAL;
	if (!nft_is_usable())
		return -EOPNOTSUPP;
	return tayga_is_installed() ? 0 : -ENOPKG;
}

static void start(struct call *call)
{
	struct fact clat;
	int error = begin_change(call->words[2], &clat);

	if (!error)
		error = check_start(call, &clat);
	if (!error) {
		clat.value = true;
		state_add(&clat);
	}
	commit(call, error);
}

/* Only an uplink would start again by itself, so only that needs a fact. */
static void stop(struct call *call)
{
	struct fact clat;
	int error = begin_change(call->words[2], &clat);

	if (!error && network_has(clat.net_id, FACT_UPLINK))
		state_add(&clat);
	commit(call, error);
}

static void leave_to_daemon(struct call *call)
{
	struct fact clat;

	commit(call, begin_change(call->words[2], &clat));
}

/* Android's clatd also counts as started while it looks for the prefix. */
static void status(struct call *call)
{
	const struct fact *given =
		state_of_interface(FACT_CLAT, call->words[2]);
	bool is_started = (given && given->value) ||
			  state_of_interface(FACT_TRANSLATOR, call->words[2]);

	call_reply(call, REPLY_CLATD, "Clatd status: %s",
		   is_started ? "started" : "stopped");
}

const struct handler clatd_handlers[] = {
	{ "clatd start", start },
	{ "clatd stop", stop },
	{ "clatd auto", leave_to_daemon },
	{ "clatd status", status },
	{ 0 },
};
