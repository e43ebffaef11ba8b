#include "daemon/marking/plan.h"

#include <arpa/inet.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/model/networks.h"

/* The uids at which the marks may differ from those of the uid before. */
static void list_edges(const struct model *model, struct array *edges)
{
	users_list_special(model, edges);
	for (size_t i = edges->count; i-- > 0;)
		array_add(edges,
			  &(uint32_t){ *(uint32_t *)array_at(edges, i) + 1 });
	for_each_fact(users, model, FACT_USERS) {
		array_add(edges, &users->uids.first);
		array_add(edges, &(uint32_t){ users->uids.last + 1 });
	}
	array_sort_unique(edges, compare_leading_u32);
}

/* Covers the uids from `first` up to before `end` with the fewest prefixes. */
static void add_range(struct array *entries, uint32_t first, uint32_t end,
		      struct user_marks marks)
{
	while (first < end) {
		struct user_entry entry = { { 1, htonl(first) }, marks };
		uint32_t size = 1U << 31;

		while (first % size || size > end - first) {
			size /= 2;
			entry.prefix.length++;
		}
		array_add(entries, &entry);
		first += size;
	}
}

void plan_marking(const struct model *model, struct plan *plan)
{
	struct array *entries = &plan->parts[PART_USER_MARKS];
	struct array edges = ARRAY_OF(uint32_t);

	if (!model->host.has_marking)
		return;
	array_add(&plan->parts[PART_DEFAULT_MARK],
		  &(uint32_t){ network_default(model) });
	list_edges(model, &edges);
	for (size_t i = 0; i + 1 < edges.count; i++) {
		const uint32_t *edge = array_at(&edges, i);
		struct user_marks marks = { user_pinning_vpn(model, edge[0]),
					    user_selection_bits(model,
								edge[0]) };

		if (marks.pinning_vpn || marks.selection_bits != MARK_EXPLICIT)
			add_range(entries, edge[0], edge[1], marks);
	}
	entries->failed |= edges.failed;
	array_free(&edges);
}
