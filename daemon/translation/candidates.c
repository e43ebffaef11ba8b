#include "daemon/translation/candidates.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#include "daemon/kernel/nft/support.h"
#include "daemon/model/advertised.h"
#include "daemon/model/commit.h"
#include "daemon/model/followed.h"
#include "daemon/model/networks.h"
#include "daemon/model/translators.h"
#include "daemon/server/log.h"
#include "daemon/translation/devices.h"
#include "daemon/translation/discovery.h"
#include "daemon/translation/plan.h"
#include "daemon/translation/tayga.h"

/* After a start or a new carrier, routers get this long to name the prefix again. */
#define DOUBT_MS 15000
#define RETRY_MS 5000

/* An interface that may need a translator. */
struct candidate {
	struct discovery discovery;
	struct candidate *next;
	char name[IF_NAMESIZE];
	uint64_t doubt_until; /* 0 from when a prefix is known */
	bool had_carrier;
	const char *source; /* of the prefix */
	const char *
		obstacle; /* why it lacks a translator that it needs, or NULL */
};

bool candidates_wait_for_command;

static struct candidate *candidates;

static void on_due(struct timer *timer)
{
	(void)timer;
	candidates_review();
}

static struct timer due = { .expired = on_due };

static const struct fact *started_by_command(const char *name)
{
	const struct fact *given = state_of_interface(FACT_CLAT, name);

	return given && given->value ? given : NULL;
}

static bool is_automatic(const char *name)
{
	return !candidates_wait_for_command &&
	       !state_of_interface(FACT_CLAT, name) &&
	       network_has(network_of_interface(name), FACT_UPLINK) &&
	       !translator_named(name);
}

static bool is_candidate(const char *name)
{
	return is_automatic(name) || started_by_command(name) ||
	       state_of_interface(FACT_TRANSLATOR, name);
}

static void drop_candidates(bool all)
{
	struct candidate **place = &candidates;

	while (*place) {
		struct candidate *candidate = *place;

		if (!all && is_candidate(candidate->name)) {
			place = &candidate->next;
			continue;
		}
		*place = candidate->next;
		discovery_stop(&candidate->discovery);
		free(candidate);
	}
}

static int add_candidates(struct facts some)
{
	for_each_fact(fact, some) {
		struct candidate **place = &candidates;

		while (*place && strcmp((*place)->name, fact->interface) != 0)
			place = &(*place)->next;
		if (*place || !is_candidate(fact->interface))
			continue;
		*place = calloc(1, sizeof(**place));
		if (!*place)
			return -ENOMEM;
		fact_set_interface((*place)->name, fact->interface);
	}
	return 0;
}

static int list_candidates(void)
{
	int error = add_candidates(state_of_kind(FACT_TRANSLATOR));

	if (!error)
		error = add_candidates(state_of_kind(FACT_CLAT));
	for_each_fact(uplink, state_of_kind(FACT_UPLINK))
		if (!error)
			error = add_candidates(state_of_network(
				FACT_INTERFACE, uplink->net_id));
	drop_candidates(false);
	return error;
}

static bool prefix_of_fact(const struct fact *fact, struct nat64_prefix *prefix)
{
	return fact && nat64_prefix_make(fact->path.destination,
					 fact->path.prefix_length, prefix);
}

/* Returns where it is from, or NULL if none is known. */
static const char *learn_prefix(struct candidate *candidate,
				struct nat64_prefix *prefix)
{
	const struct advertised *advertised = advertised_on(candidate->name);
	const char *source = NULL;

	if (prefix_of_fact(started_by_command(candidate->name), prefix)) {
		source = "command";
	} else if (advertised && advertised->nat64.length) {
		*prefix = advertised->nat64;
		source = "advertisement";
	}
	if (source) {
		discovery_stop(&candidate->discovery);
		return source;
	}
	discovery_keep_up(&candidate->discovery,
			  network_of_interface(candidate->name),
			  candidates_review_soon);
	*prefix = candidate->discovery.prefix;
	return prefix->length ? "dns" : NULL;
}

static bool is_in_doubt(const struct candidate *candidate)
{
	uint64_t now = loop_now();

	if (now < candidate->doubt_until)
		timer_start_within(
			&due, (unsigned int)(candidate->doubt_until - now));
	return now < candidate->doubt_until || candidate->discovery.is_pending;
}

/* The prefix in use stays while no one can name it, so that connections outlast a roam. */
static bool find_prefix(struct candidate *candidate, const struct link *link,
			struct nat64_prefix *prefix)
{
	if (link->carrier && !candidate->had_carrier)
		candidate->doubt_until = loop_now() + DOUBT_MS;
	candidate->had_carrier = link->carrier;
	if (link->carrier) {
		candidate->source = learn_prefix(candidate, prefix);
		if (candidate->source)
			candidate->doubt_until = 0;
		if (candidate->source || !is_in_doubt(candidate))
			return candidate->source != NULL;
	} else {
		discovery_stop(&candidate->discovery);
	}
	candidate->source = "earlier";
	return prefix_of_fact(state_of_interface(FACT_TRANSLATOR, link->name),
			      prefix);
}

static bool needs_translator(const struct link *link,
			     const struct array *addresses)
{
	return started_by_command(link->name) ||
	       (is_automatic(link->name) && !link_has_ipv4(link, addresses));
}

/* Returns whether there is to be a translator. */
static bool decide(struct candidate *candidate, const struct array *addresses,
		   struct fact *wanted)
{
	const struct link *link = link_by_name(candidate->name);
	struct nat64_prefix prefix;
	struct path subnet;

	candidate->obstacle = NULL;
	if (!link || !needs_translator(link, addresses) ||
	    !link_find_subnet(link, addresses, &subnet)) {
		discovery_stop(&candidate->discovery);
		return false;
	}
	if (!nft_is_usable())
		candidate->obstacle = "translation takes nf_tables";
	else if (!find_prefix(candidate, link, &prefix))
		candidate->obstacle =
			"no router and no name server has named a NAT64 prefix";
	else if (!tayga_is_installed())
		candidate->obstacle = "tayga is not installed";
	else
		candidate->obstacle =
			plan_translator(link, &subnet, &prefix, wanted);
	return !candidate->obstacle;
}

static void announce(const struct candidate *candidate,
		     const struct fact *translator)
{
	char bytes[64];
	struct text prefix = text_in(bytes, sizeof(bytes));

	if (!translator) {
		log_limited("%s is no longer translated%s%s", candidate->name,
			    candidate->obstacle ? ": " : "",
			    candidate->obstacle ? candidate->obstacle : "");
		return;
	}
	text_add_address(&prefix, AF_INET6, translator->path.destination);
	log_limited("%s gets IPv4 through %s and the NAT64 prefix %s/%u",
		    candidate->name, translator->name, bytes,
		    translator->path.prefix_length);
}

static int review_one(struct candidate *candidate,
		      const struct array *addresses)
{
	const struct fact *found =
		state_of_interface(FACT_TRANSLATOR, candidate->name);
	struct fact wanted, old = found ? *found : (struct fact){ 0 };
	bool is_wanted = decide(candidate, addresses, &wanted);
	int error;

	if (is_wanted ? state_has(&wanted) : !found)
		return 0;
	if (is_wanted) {
		state_remove_all(FACT_TRANSLATOR, wanted.net_id,
				 wanted.interface);
		state_add(&wanted);
		error = network_expect_interface(wanted.net_id, wanted.name);
	} else {
		error = network_remove_interface(old.net_id, old.name);
	}
	error = model_commit(NULL, error);
	if (error)
		log_limited("cannot change the translator of %s: %s",
			    candidate->name, strerror(-error));
	else
		announce(candidate, is_wanted ? &wanted : NULL);
	return error;
}

static int read_host(struct array *addresses)
{
	int error = list_candidates();

	if (!error && candidates)
		error = followed_refresh();
	if (!error && candidates)
		error = addresses_list(addresses);
	if (error)
		log_limited("cannot review the translators: %s",
			    strerror(-error));
	return error;
}

void candidates_review(void)
{
	struct array addresses = ARRAY_OF(struct address);
	bool fine = false;

	model_begin();
	timer_stop(&due);
	if (!read_host(&addresses)) {
		fine = true;
		for (struct candidate *each = candidates; each;
		     each = each->next)
			fine &= !review_one(each, &addresses);
		fine &= !devices_sync(&addresses);
	}
	array_free(&addresses);
	if (!fine)
		timer_start(&due, RETRY_MS);
}

void candidates_review_soon(void)
{
	if (candidates || facts_count(state_of_kind(FACT_UPLINK)) ||
	    facts_count(state_of_kind(FACT_CLAT)) ||
	    facts_count(state_of_kind(FACT_TRANSLATOR)))
		timer_start(&due, 0);
}

void candidates_stop(void)
{
	drop_candidates(true);
	devices_stop();
}

void candidates_describe(struct call *call)
{
	for (const struct candidate *each = candidates; each;
	     each = each->next) {
		const struct fact *translator =
			state_of_interface(FACT_TRANSLATOR, each->name);
		uint32_t net_id = network_of_interface(each->name);

		if (translator && each->source)
			call_reply(call, REPLY_ROW, "translating %u %s %s %s",
				   net_id, each->name, each->source,
				   device_means(translator->name));
		else if (each->obstacle && net_id != NET_ID_UNSET)
			call_reply(call, REPLY_ROW, "untranslated %u %s %s",
				   net_id, each->name, each->obstacle);
	}
}
