/* Turns the configuration into facts, and takes back those of an earlier one. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/net_id.h"
#include "daemon/kernel/fwmark.h"
#include "daemon/model/networks.h"
#include "daemon/model/reach.h"

#define FIRST_VPN_ID 200

static bool is_by_option(const struct fact *fact)
{
	return fact && !strcmp(fact->name, BY_OPTION);
}

static struct fact in_layer(struct fact fact, enum fact_layer layer)
{
	fact.layer = layer;
	return fact;
}

/* The network that a layer has the interface in, or NET_ID_UNSET. */
static uint32_t noted_network(const struct model *model, enum fact_layer layer,
			      const char *name)
{
	for_each_item(const struct fact, note, facts_in_layer(model, layer))
		if (note->kind == FACT_INTERFACE &&
		    !strcmp(note->interface, name))
			return note->net_id;
	return NET_ID_UNSET;
}

/* Past the last one, the id is invalid. */
static uint32_t free_id(const struct model *model, uint32_t net_id)
{
	bool is_taken = true;

	for (net_id--; is_taken;) {
		is_taken = network_find(model, ++net_id);
		for_each_item(const struct fact, note,
			      facts_in_layer(model, LAYER_PARKED))
			is_taken |= note->net_id == net_id;
	}
	return net_id;
}

static void park(struct model *model, uint32_t net_id)
{
	for (enum fact_kind kind = 0; kind < FACT_TRANSLATOR; kind++) {
		for_each_fact_of(fact, model, kind, net_id) {
			struct fact note = in_layer(*fact, LAYER_PARKED);

			if (kind != FACT_DEFAULT &&
			    !translator_named(model, fact->interface))
				fact_add(model, &note);
		}
	}
	network_destroy(model, net_id);
}

/* An interface may have joined another network meanwhile. */
static void unpark(struct model *model, uint32_t net_id)
{
	for_each_item(const struct fact, note,
		      facts_in_layer(model, LAYER_PARKED)) {
		struct fact fact = in_layer(*note, LAYER_IN_FORCE);
		uint32_t owner = network_of_interface(model, fact.interface);

		if (fact.net_id == net_id &&
		    (!*fact.interface ||
		     owner == (fact.kind == FACT_INTERFACE ? NET_ID_UNSET
							   : net_id)))
			fact_add(model, &fact);
	}
	facts_remove_layer(model, LAYER_PARKED, net_id);
}

static size_t count_given_members(const struct model *model, uint32_t net_id)
{
	size_t count = 0;

	for_each_fact_of(member, model, FACT_INTERFACE, net_id)
		count += config_find(&model->config->uplinks,
				     member->interface) != NULL;
	return count;
}

static void drop_old_uplinks_and_shares(struct model *model)
{
	for (size_t i = facts_count(model, FACT_UPLINK); i-- > 0;) {
		const struct fact *uplink =
			array_at(&model->facts[FACT_UPLINK], i);

		if (is_by_option(uplink) &&
		    !count_given_members(model, uplink->net_id))
			park(model, uplink->net_id);
	}
	for (size_t i = facts_count(model, FACT_SHARE); i-- > 0;) {
		const struct fact *share =
			array_at(&model->facts[FACT_SHARE], i);

		if (is_by_option(share) &&
		    !config_find(&model->config->shares, share->interface))
			network_remove_interface(model, NET_ID_LOCAL,
						 share->interface);
	}
}

/* What a command has changed since stays, and a reload does not undo `uplink remove`. */
static int add_uplink(struct model *model, const char *name, uint32_t rank,
		      bool is_new)
{
	uint32_t net_id = network_of_interface(model, name);
	const struct fact *uplink;
	int error = 0;

	if (net_id == NET_ID_UNSET && is_new) {
		net_id = noted_network(model, LAYER_PARKED, name);
		if (net_id == NET_ID_UNSET)
			net_id = free_id(model, NET_ID_FIRST_PLATFORM);
		unpark(model, net_id);
	}
	uplink = fact_first(model, FACT_UPLINK, net_id);
	if (is_new && (count_given_members(model, net_id) > 1 ||
		       translator_named(model, name)))
		return -EBUSY;
	if (!uplink && is_new)
		error = network_make_uplink(model, net_id, name);
	if (!error && (uplink ? is_by_option(uplink) : is_new))
		network_set_rank(model, net_id, rank, BY_OPTION);
	return error;
}

static const struct fact *given_vpn(const struct model *model, const char *name)
{
	for_each_item(const struct fact, fact, &model->config->vpn_facts)
		if (fact->kind == FACT_INTERFACE &&
		    !strcmp(fact->interface, name))
			return fact;
	return NULL;
}

static void drop_old_vpns(struct model *model)
{
	for (size_t i = facts_count(model, FACT_NETWORK); i-- > 0;) {
		uint32_t net_id = ((struct fact *)array_at(
					   &model->facts[FACT_NETWORK], i))
					  ->net_id;
		bool is_dropped = false;

		for_each_item(const struct fact, note,
			      facts_in_layer(model, LAYER_CONFIGURED))
			is_dropped |= note->kind == FACT_INTERFACE &&
				      note->net_id == net_id &&
				      !given_vpn(model, note->interface);
		if (is_dropped)
			network_destroy(model, net_id);
	}
}

/* It takes over a secure VPN that commands have made of the interface. */
static int make_vpn(struct model *model, const char *name, uint32_t *net_id)
{
	const struct fact *network;
	int error = 0;

	*net_id = noted_network(model, LAYER_CONFIGURED, name);
	if (*net_id == NET_ID_UNSET)
		*net_id = network_of_interface(model, name);
	if (*net_id == NET_ID_UNSET) {
		*net_id = free_id(model, FIRST_VPN_ID);
		error = network_create(model, *net_id, NETWORK_SECURE_VPN,
				       PERMISSION_NONE);
	}
	network = network_find(model, *net_id);
	for_each_fact_of(member, model, FACT_INTERFACE, *net_id)
		if (strcmp(member->interface, name) != 0 &&
		    given_vpn(model, member->interface))
			error = -EBUSY;
	if (error || !network || network->type != NETWORK_SECURE_VPN)
		return error ? error : -EBUSY;
	return network_expect_interface(model, *net_id, name);
}

/* The VPN's own facts go before any that commands have put in their way. */
static void clear_the_way(struct model *model, const struct fact *fact)
{
	for (size_t i = facts_count(model, fact->kind); i-- > 0;) {
		const struct fact *other =
			array_at(&model->facts[fact->kind], i);

		if (!strcmp(other->interface, fact->interface) &&
		    fact_compare(other, fact) &&
		    (fact->kind == FACT_FORWARD ||
		     (other->table == fact->table &&
		      fib_paths_clash(&other->path, &fact->path))))
			fact_remove(model, other);
	}
}

/* Name servers stay notes, so that those of a command can come before them. */
static void set_vpn_fact(struct model *model, struct fact note, bool is_wanted)
{
	struct fact fact = in_layer(note, LAYER_IN_FORCE);

	fact_set(model, &note, is_wanted);
	if (fact.kind == FACT_USERS) {
		network_change_users(model, fact.net_id, &fact.uids, is_wanted);
	} else if (fact.kind == FACT_FORWARD || fact.kind == FACT_ROUTE) {
		if (is_wanted)
			clear_the_way(model, &fact);
		fact_set(model, &fact, is_wanted);
	}
}

static void replace_vpn_facts(struct model *model, struct array *wanted)
{
	const struct array *notes = facts_in_layer(model, LAYER_CONFIGURED);

	array_sort(wanted, fact_compare);
	for (size_t i = notes->count; i-- > 0;)
		if (!array_find(wanted, array_at(notes, i), fact_compare))
			set_vpn_fact(model, *(struct fact *)array_at(notes, i),
				     false);
	for_each_item(const struct fact, note, wanted)
		set_vpn_fact(model, *note, true);
	model->is_out_of_memory |= wanted->failed;
}

static bool explain(const struct model *model, const char *option,
		    const char *name, int error, struct text *problem)
{
	uint32_t owner = network_of_interface(model, name);
	char line[PROBLEM_BYTES];

	if (!error)
		return true;
	if (error == -EOPNOTSUPP)
		snprintf(line, sizeof(line), "--%s %s: sharing takes nf_tables",
			 option, name);
	else if (owner != NET_ID_UNSET)
		snprintf(
			line, sizeof(line),
			"--%s %s: commands have put it into network %u; remove it from that, or use --reset",
			option, name, owner);
	else
		snprintf(line, sizeof(line), "--%s %s: no network id is free",
			 option, name);
	text_add(problem, line);
	return false;
}

/* Each VPN's facts follow its interface. */
static bool add_vpns(struct model *model, struct text *problem)
{
	struct array wanted = ARRAY_OF(struct fact);
	uint32_t net_id = NET_ID_UNSET;
	bool fine = true;

	array_append(&wanted, &model->config->vpn_facts);
	for_each_item(struct fact, fact, &wanted) {
		if (fine && fact->kind == FACT_INTERFACE)
			fine = explain(
				model, "vpn", fact->interface,
				make_vpn(model, fact->interface, &net_id),
				problem);
		if (fact->kind != FACT_FORWARD)
			fact->net_id = net_id;
	}
	if (fine)
		replace_vpn_facts(model, &wanted);
	array_free(&wanted);
	return fine;
}

bool configure(struct model *model, const struct config *old,
	       struct text *problem)
{
	uint32_t rank = NET_ID_FIRST_PLATFORM;

	drop_old_vpns(model);
	drop_old_uplinks_and_shares(model);
	for_each_item(const char, name, &model->config->uplinks)
		if (!explain(model, "uplink", name,
			     add_uplink(
				     model, name, rank++,
				     !old || !config_find(&old->uplinks, name)),
			     problem))
			return false;
	for_each_item(const char, name, &model->config->shares)
		if ((!old || !config_find(&old->shares, name) ||
		     (lan_of_vpn(model, name) &&
		      !fact_of_interface(model, FACT_SHARE, name))) &&
		    !explain(model, "share", name,
			     network_share(model, name, BY_OPTION), problem))
			return false;
	return add_vpns(model, problem);
}
