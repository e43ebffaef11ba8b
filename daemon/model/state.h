/* The facts in force, and the changes to them that are not yet stored. */
#ifndef DAEMON_MODEL_STATE_H
#define DAEMON_MODEL_STATE_H

#include <stddef.h>

#include "base/array.h"
#include "daemon/model/fact.h"

/* Sorted. Any change moves them. */
struct facts {
	const struct fact *begin, *end;
};

struct change {
	bool added;
	struct fact fact;
};

/* Oldest first. Any further change moves them. */
struct changes {
	const struct change *items;
	size_t count;
};

#define for_each_fact(each, some)                                   \
	for (struct facts rest_##each = (some); rest_##each.begin;  \
	     rest_##each.begin = NULL)                              \
		for (const struct fact *(each) = rest_##each.begin; \
		     (each) < rest_##each.end; (each)++)

struct facts state_all(void);
struct facts state_of_kind(enum fact_kind kind);
struct facts state_of_network(enum fact_kind kind, uint32_t net_id);
size_t facts_count(struct facts some);
bool state_has(const struct fact *fact);
/* The first fact of the kind that is not below `key`, or NULL. */
const struct fact *state_from(const struct fact *key);
/* The first fact of the kind that has this as its `interface`, or NULL. */
const struct fact *state_of_interface(enum fact_kind kind,
				      const char *interface);

/* These do nothing if the set is so already. See also state_failed(). */
void state_add(const struct fact *fact);
void state_remove(const struct fact *fact);
void state_set(const struct fact *fact, bool present);
void state_remove_kind(enum fact_kind kind);
/* Those of a kind and network; with an interface, only those that have it. */
void state_remove_all(enum fact_kind kind, uint32_t net_id,
		      const char *interface);

/* The open changes: those made since changes were last kept or undone. */
struct changes state_changes(void);
/* Whether one was left out for want of memory. They must then be undone. */
bool state_failed(void);
void state_keep(void);
void state_undo(void);
/* Whether any of the changes is of this kind. */
bool changes_have(struct changes some, enum fact_kind kind);
/* Keeps them, and returns them in an array of `struct change` to be freed. */
struct array state_take_changes(void);

#endif
