#include "daemon/routing/marks.h"

#include <errno.h>

#include "daemon/kernel/nft/support.h"
#include "daemon/model/networks.h"
#include "daemon/routing/plan.h"

static struct array in_force = ARRAY_OF(struct incoming_mark);
static bool known;

bool marks_depend_on(struct changes changes)
{
	for (size_t i = 0; i < changes.count; i++) {
		const struct fact *fact = &changes.items[i].fact;

		if (fact->kind == FACT_INTERFACE ||
		    (fact->kind == FACT_NETWORK &&
		     network_has(fact->net_id, FACT_INTERFACE)))
			return true;
	}
	return false;
}

int marks_change(void)
{
	struct array marks = ARRAY_OF(struct incoming_mark);
	int error;

	plan_marks(&marks);
	if (marks.failed)
		error = -ENOMEM;
	else if (nft_is_usable())
		error = marks_write_nftables(known ? &in_force : NULL, &marks);
	else
		error = marks_write_xtables(&marks);
	known = !error;
	if (!error)
		array_swap(&in_force, &marks);
	array_free(&marks);
	return error;
}

int marks_sync(void)
{
	known = false;
	return marks_change();
}
