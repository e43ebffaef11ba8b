/* Decides which links have a translator. */
#include <stdlib.h>
#include <string.h>

#include "base/net_id.h"
#include "daemon/model/host/host.h"
#include "daemon/model/networks.h"
#include "daemon/server/log.h"
#include "daemon/translation/translation.h"

/* After a start or a new carrier, routers get this long to name the prefix again. */
#define DOUBT_MS 15000

/* An interface that may need a translator. */
struct candidate_link {
	struct discovery discovery;
	struct inquiry of_subnet, of_prefix;
	struct daemon *daemon;
	struct candidate_link *next;
	char name[IF_NAMESIZE];
	uint64_t doubt_until; /* 0 from when a prefix is known */
	bool had_carrier;
	const char *source; /* of the prefix */
	const char *obstacle; /* why it lacks one that it needs, or NULL */
};

static const struct fact *started_by_command(const struct model *model,
					     const char *name)
{
	const struct fact *given = fact_of_interface(model, FACT_CLAT, name);

	return given && given->value ? given : NULL;
}

static bool is_automatic(const struct model *model, const char *name)
{
	return !model->config->no_clat &&
	       !fact_of_interface(model, FACT_CLAT, name) &&
	       network_has(model, network_of_interface(model, name),
			   FACT_UPLINK) &&
	       !translator_named(model, name);
}

static bool is_candidate(const struct model *model, const char *name)
{
	return is_automatic(model, name) || started_by_command(model, name) ||
	       fact_of_interface(model, FACT_TRANSLATOR, name);
}

static void drop_candidates(struct daemon *daemon, bool all)
{
	const struct model *model = &daemon->model;

	for (struct candidate_link **place = &daemon->candidate_links;
	     *place;) {
		struct candidate_link *candidate = *place;

		if (!all && is_candidate(model, candidate->name)) {
			place = &candidate->next;
			continue;
		}
		*place = candidate->next;
		discovery_stop(&candidate->discovery);
		free(candidate);
	}
}

/* For want of memory it waits for the next review. */
static void add_candidate(struct daemon *daemon, const char *name)
{
	const struct model *model = &daemon->model;
	struct candidate_link **place = &daemon->candidate_links;

	while (*place && strcmp((*place)->name, name) != 0)
		place = &(*place)->next;
	if (*place || !is_candidate(model, name))
		return;
	*place = calloc(1, sizeof(**place));
	if (!*place)
		return;
	(*place)->daemon = daemon;
	fact_set_interface((*place)->name, name);
}

static bool prefix_of_fact(const struct fact *fact, struct nat64_prefix *prefix)
{
	return fact && nat64_prefix_make(fact->path.destination,
					 fact->path.prefix_length, prefix);
}

/* Another prefix would end every translated connection, so the one in use stays while it is advertised. */
static bool advertised_prefix(const struct model *model,
			      struct candidate_link *candidate,
			      const struct link *link,
			      struct nat64_prefix *prefix)
{
	const struct advertised *advertised = advertised_on(model, link->name);
	const struct fact *old =
		fact_of_interface(model, FACT_TRANSLATOR, link->name);

	if (advertised && prefix_of_fact(old, prefix) &&
	    prefixes_heard_at(&advertised->nat64, prefix) &&
	    !inquiry_finds_stale(&candidate->of_prefix, prefix,
				 &advertised->nat64, link,
				 &candidate->daemon->due))
		return true;
	candidate->of_prefix = (struct inquiry){ 0 };
	if (!advertised)
		return false;
	*prefix = prefixes_newest(&advertised->nat64)->prefix;
	return prefix->length;
}

/* Returns where it is from, or NULL if none is known. */
static const char *learn_prefix(const struct model *model,
				struct candidate_link *candidate,
				const struct link *link,
				struct nat64_prefix *prefix)
{
	const char *source = NULL;

	if (prefix_of_fact(started_by_command(model, candidate->name), prefix))
		source = "command";
	else if (advertised_prefix(model, candidate, link, prefix))
		source = "advertisement";
	if (source) {
		discovery_stop(&candidate->discovery);
		return source;
	}
	discovery_keep_up(&candidate->discovery, candidate->daemon,
			  network_of_interface(model, candidate->name));
	*prefix = candidate->discovery.prefix;
	return prefix->length ? "dns" : NULL;
}

static bool is_in_doubt(const struct candidate_link *candidate)
{
	return !time_has_come(candidate->doubt_until,
			      &candidate->daemon->due) ||
	       candidate->discovery.lookup.is_pending;
}

/* The prefix in use stays while no one can name it, so that connections outlast a roam. */
static bool find_prefix(const struct model *model,
			struct candidate_link *candidate,
			const struct link *link, struct nat64_prefix *prefix)
{
	if (link->carrier && !candidate->had_carrier)
		candidate->doubt_until = clock_now() + DOUBT_MS;
	candidate->had_carrier = link->carrier;
	if (link->carrier) {
		candidate->source =
			learn_prefix(model, candidate, link, prefix);
		if (candidate->source)
			candidate->doubt_until = 0;
		if (candidate->source || !is_in_doubt(candidate))
			return candidate->source != NULL;
	} else {
		discovery_stop(&candidate->discovery);
	}
	candidate->source = "earlier";
	return prefix_of_fact(
		fact_of_interface(model, FACT_TRANSLATOR, link->name), prefix);
}

static bool find_subnet(const struct model *model,
			struct candidate_link *candidate,
			const struct link *link, struct path *subnet)
{
	const struct advertised *advertised = advertised_on(model, link->name);
	const struct fact *old =
		fact_of_interface(model, FACT_TRANSLATOR, link->name);
	struct nat64_prefix used;
	bool is_stale = false;

	if (advertised && old &&
	    nat64_prefix_make(old->path.gateway, SUBNET_BITS, &used))
		is_stale = inquiry_finds_stale(&candidate->of_subnet, &used,
					       &advertised->subnets, link,
					       &candidate->daemon->due);
	else
		candidate->of_subnet = (struct inquiry){ 0 };
	return link_find_subnet(model, link, is_stale, subnet);
}

static bool needs_translator(const struct model *model, const struct link *link)
{
	return started_by_command(model, link->name) ||
	       (is_automatic(model, link->name) &&
		!link_has_ipv4(&model->host, link->index));
}

/* Returns whether there is to be a translator. */
static bool decide(const struct model *model, struct candidate_link *candidate,
		   struct fact *wanted)
{
	const struct link *link = link_by_name(model, candidate->name);
	struct nat64_prefix prefix;
	struct path subnet;

	candidate->obstacle = NULL;
	if (!link || !needs_translator(model, link) ||
	    !find_subnet(model, candidate, link, &subnet)) {
		discovery_stop(&candidate->discovery);
		return false;
	}
	if (!model->host.filter)
		candidate->obstacle = "translation takes nf_tables";
	else if (!find_prefix(model, candidate, link, &prefix))
		candidate->obstacle =
			"no router and no name server has named a NAT64 prefix";
	else if (!tayga_is_installed())
		candidate->obstacle = "tayga is not installed";
	else
		candidate->obstacle = choose_translator(model, link, &subnet,
							&prefix, wanted);
	return !candidate->obstacle;
}

static void announce(const struct candidate_link *candidate,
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

static void review_one(struct model *model, struct candidate_link *candidate)
{
	const struct fact *found =
		fact_of_interface(model, FACT_TRANSLATOR, candidate->name);
	struct fact wanted;
	bool is_wanted = decide(model, candidate, &wanted);

	if (is_wanted ? fact_holds(model, &wanted) : !found)
		return;
	if (is_wanted) {
		facts_remove_of(model, FACT_TRANSLATOR, wanted.net_id,
				wanted.interface);
		fact_add(model, &wanted);
		network_expect_interface(model, wanted.net_id, wanted.name);
	} else {
		network_remove_interface(model, found->net_id, found->name);
	}
	announce(candidate, is_wanted ? &wanted : NULL);
}

void candidates_review(struct daemon *daemon)
{
	struct model *model = &daemon->model;

	drop_candidates(daemon, false);
	for_each_fact(translator, model, FACT_TRANSLATOR)
		add_candidate(daemon, translator->interface);
	for_each_fact(clat, model, FACT_CLAT)
		add_candidate(daemon, clat->interface);
	for_each_fact(uplink, model, FACT_UPLINK)
		for_each_fact_of(member, model, FACT_INTERFACE, uplink->net_id)
			add_candidate(daemon, member->interface);
	for (struct candidate_link *each = daemon->candidate_links; each;
	     each = each->next)
		review_one(model, each);
}

void candidates_stop(struct daemon *daemon)
{
	drop_candidates(daemon, true);
}

void candidates_describe(const struct daemon *daemon, struct call *call)
{
	const struct model *model = &daemon->model;

	for (const struct candidate_link *each = daemon->candidate_links; each;
	     each = each->next) {
		const struct fact *translator =
			fact_of_interface(model, FACT_TRANSLATOR, each->name);
		uint32_t net_id = network_of_interface(model, each->name);

		if (translator && each->source)
			call_reply(call, REPLY_ROW, "translating %u %s %s %s",
				   net_id, each->name, each->source,
				   translator_means(&daemon->reconciler,
						    translator->name));
		else if (each->obstacle && net_id != NET_ID_UNSET)
			call_reply(call, REPLY_ROW, "untranslated %u %s %s",
				   net_id, each->name, each->obstacle);
	}
}
