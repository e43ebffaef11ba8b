/* The sets of facts, and the record of their changes. */
#include <string.h>
#include <sys/param.h>

#include "daemon/model/model.h"

void model_init(struct model *model, const struct config *config)
{
	*model = (struct model){
		.config = config,
		.changes = ARRAY_OF(struct change),
		.host = { .links = ARRAY_OF(struct link),
			  .followed = ARRAY_OF(uint32_t),
			  .watched = ARRAY_OF(uint32_t),
			  .routes = ARRAY_OF(struct host_route),
			  .addresses = ARRAY_OF(struct address),
			  .leftovers = ARRAY_OF(struct leftover),
			  .advertised = ARRAY_OF(struct advertised),
			  .leases = ARRAY_OF(struct lease_item),
			  .avoided_tables = ARRAY_OF(uint32_t),
			  .rules = ARRAY_OF(struct host_rule),
			  .tunnels = ARRAY_OF(char[IF_NAMESIZE]),
			  .listening = ARRAY_OF(struct path),
			  .spent = ARRAY_OF(char[IF_NAMESIZE]),
			  .planned = ARRAY_OF(char[IF_NAMESIZE]) },
	};
	for (size_t i = 0; i < FACT_SETS; i++)
		model->facts[i].item_size = sizeof(struct fact);
}

void model_free(struct model *model)
{
	struct host *host = &model->host;
	struct array *arrays[] = { &model->changes,  &host->links,
				   &host->followed,  &host->watched,
				   &host->routes,    &host->addresses,
				   &host->leftovers, &host->advertised,
				   &host->leases,    &host->avoided_tables,
				   &host->rules,     &host->tunnels,
				   &host->listening, &host->spent,
				   &host->planned,   NULL };

	for (size_t i = 0; arrays[i]; i++)
		array_free(arrays[i]);
	for (size_t i = 0; i < FACT_SETS; i++)
		array_free(&model->facts[i]);
}

static size_t set_of(enum fact_kind kind, uint32_t layer)
{
	return layer ? FACT_KINDS + layer - 1 : kind;
}

size_t facts_count(const struct model *model, enum fact_kind kind)
{
	return model->facts[kind].count;
}

size_t facts_count_of(const struct model *model, enum fact_kind kind,
		      uint32_t net_id)
{
	size_t count = 0;

	for_each_fact_of(fact, model, kind, net_id)
		count++;
	return count;
}

size_t facts_total(const struct model *model)
{
	size_t count = 0;

	for (size_t i = 0; i < FACT_SETS; i++)
		count += model->facts[i].count;
	return count;
}

const struct array *facts_in_layer(const struct model *model,
				   enum fact_layer layer)
{
	return &model->facts[set_of(0, layer)];
}

bool fact_holds(const struct model *model, const struct fact *fact)
{
	return array_find(&model->facts[set_of(fact->kind, fact->layer)], fact,
			  fact_compare);
}

static int compare_net_id(const void *net_id, const void *fact)
{
	return compare_leading_u32(net_id,
				   &((const struct fact *)fact)->net_id);
}

const struct fact *fact_first(const struct model *model, enum fact_kind kind,
			      uint32_t net_id)
{
	return array_find(&model->facts[kind], &net_id, compare_net_id);
}

const struct fact *fact_next(const struct model *model, const struct fact *fact)
{
	const struct fact *next = array_next(&model->facts[fact->kind], fact);

	return next && next->net_id == fact->net_id ? next : NULL;
}

const struct fact *fact_only(const struct model *model, enum fact_kind kind)
{
	return array_next(&model->facts[kind], NULL);
}

const struct fact *fact_of_interface(const struct model *model,
				     enum fact_kind kind, const char *interface)
{
	for_each_fact(fact, model, kind)
		if (!strcmp(fact->interface, interface))
			return fact;
	return NULL;
}

const struct fact *fact_from(const struct model *model, const struct fact *key)
{
	const struct array *set = &model->facts[key->kind];
	size_t index = array_search(set, key, fact_compare);

	return index < set->count ? array_at(set, index) : NULL;
}

void fact_set(struct model *model, const struct fact *fact, bool present)
{
	struct array *set = &model->facts[set_of(fact->kind, fact->layer)];
	struct change change = { present, *fact };

	if (fact_holds(model, fact) == present)
		return;
	if (!array_add(&model->changes, &change)) {
		model->is_out_of_memory = true;
	} else if (!present) {
		array_delete(set, &change.fact, fact_compare);
	} else if (!array_find_or_insert(set, &change.fact, fact_compare)) {
		model->is_out_of_memory = true;
		model->changes.count--;
	}
}

void fact_add(struct model *model, const struct fact *fact)
{
	fact_set(model, fact, true);
}

void fact_remove(struct model *model, const struct fact *fact)
{
	fact_set(model, fact, false);
}

/* It goes from the end, as a removal moves only what follows it. */
static void remove_matching(struct model *model, const struct array *set,
			    const uint32_t *net_id, const char *interface)
{
	for (size_t i = set->count; i-- > 0;) {
		const struct fact *fact = array_at(set, i);

		if ((!net_id || fact->net_id == *net_id) &&
		    (!interface || !strcmp(fact->interface, interface)))
			fact_remove(model, fact);
	}
}

void facts_remove_kind(struct model *model, enum fact_kind kind)
{
	remove_matching(model, &model->facts[kind], NULL, NULL);
}

void facts_remove_layer(struct model *model, enum fact_layer layer,
			uint32_t net_id)
{
	remove_matching(model, facts_in_layer(model, layer), &net_id, NULL);
}

void facts_remove_of(struct model *model, enum fact_kind kind, uint32_t net_id,
		     const char *interface)
{
	remove_matching(model, &model->facts[kind], &net_id, interface);
}

bool time_has_come(uint64_t time, uint64_t *due)
{
	if (time <= clock_now())
		return true;
	*due = MIN(*due, time);
	return false;
}
