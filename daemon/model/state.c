#include "daemon/model/state.h"

#include <string.h>

static struct array facts = ARRAY_OF(struct fact);
static struct array changes = ARRAY_OF(struct change);

static size_t index_of(const struct fact *fact)
{
	return array_search(&facts, fact, fact_compare);
}

static struct facts between(const struct fact *low, const struct fact *high)
{
	if (!facts.count)
		return (struct facts){ NULL, NULL };
	return (struct facts){ array_at(&facts, index_of(low)),
			       array_at(&facts, index_of(high)) };
}

struct facts state_all(void)
{
	return between(&(struct fact){ 0 },
		       &(struct fact){ .kind = FACT_KINDS });
}

struct facts state_of_kind(enum fact_kind kind)
{
	return between(&(struct fact){ .kind = kind },
		       &(struct fact){ .kind = kind + 1 });
}

struct facts state_of_network(enum fact_kind kind, uint32_t net_id)
{
	if (net_id == NET_ID_INVALID)
		return (struct facts){ NULL, NULL };
	return between(&(struct fact){ .kind = kind, .net_id = net_id },
		       &(struct fact){ .kind = kind, .net_id = net_id + 1 });
}

size_t facts_count(struct facts some)
{
	return some.begin ? (size_t)(some.end - some.begin) : 0;
}

bool state_has(const struct fact *fact)
{
	return array_find(&facts, fact, fact_compare) != NULL;
}

const struct fact *state_from(const struct fact *key)
{
	struct facts rest =
		between(key, &(struct fact){ .kind = key->kind + 1 });

	return facts_count(rest) ? rest.begin : NULL;
}

static bool apply(const struct fact *fact, bool add)
{
	if (add)
		return array_insert(&facts, index_of(fact), fact);
	array_remove(&facts, index_of(fact));
	return true;
}

void state_set(const struct fact *fact, bool present)
{
	struct change change = { present, *fact };

	if (state_has(fact) == present || !array_add(&changes, &change))
		return;
	if (!apply(&change.fact, present))
		changes.count--;
}

void state_add(const struct fact *fact)
{
	state_set(fact, true);
}

void state_remove(const struct fact *fact)
{
	state_set(fact, false);
}

void state_remove_kind(enum fact_kind kind)
{
	struct facts some = state_of_kind(kind);

	for (size_t i = facts_count(some); i-- > 0;)
		state_remove(&some.begin[i]);
}

void state_remove_all(enum fact_kind kind, uint32_t net_id,
		      const char *interface)
{
	struct facts some = state_of_network(kind, net_id);

	/* From the end, as a removal moves only what follows it. */
	for (size_t i = facts_count(some); i-- > 0;)
		if (!interface || !strcmp(some.begin[i].interface, interface))
			state_remove(&some.begin[i]);
}

struct changes state_changes(void)
{
	return (struct changes){ changes.items, changes.count };
}

bool changes_have(struct changes some, enum fact_kind kind)
{
	for (size_t i = 0; i < some.count; i++)
		if (some.items[i].fact.kind == kind)
			return true;
	return false;
}

bool state_failed(void)
{
	return facts.failed || changes.failed;
}

void state_keep(void)
{
	changes.count = 0;
	facts.failed = changes.failed = false;
}

struct array state_take_changes(void)
{
	struct array taken = changes;

	changes = (struct array)ARRAY_OF(struct change);
	state_keep();
	return taken;
}

void state_undo(void)
{
	while (changes.count) {
		const struct change *last = array_at(&changes, --changes.count);

		apply(&last->fact, !last->added);
	}
	state_keep();
}

const struct fact *state_of_interface(enum fact_kind kind,
				      const char *interface)
{
	for_each_fact(fact, state_of_kind(kind))
		if (!strcmp(fact->interface, interface))
			return fact;
	return NULL;
}
