/*
 * The numbers of the daemon's routing tables. A guest does not share a table with
 * its host: if the host has routes under the usual number, the daemon's table moves.
 * They have no names, since the daemon leaves /etc/iproute2/rt_tables alone.
 */
#include <errno.h>

#include "daemon/model/host/host.h"
#include "daemon/server/log.h"

#define LOCAL_NETWORK_TABLE 97
#define LEGACY_NETWORK_TABLE 98
#define LEGACY_SYSTEM_TABLE 99
#define FIRST_INTERFACE_TABLE 1000
#define FIRST_MOVED_TABLE 1100000000U

uint32_t table_number(const struct model *model, const struct link *link,
		      enum route_table table)
{
	static const uint32_t shared[] = {
		[TABLE_LOCAL_NETWORK] = LOCAL_NETWORK_TABLE,
		[TABLE_LEGACY_NETWORK] = LEGACY_NETWORK_TABLE,
		[TABLE_LEGACY_SYSTEM] = LEGACY_SYSTEM_TABLE
	};
	uint32_t number = shared[table];

	if (table == TABLE_OF_INTERFACE)
		number = FIRST_INTERFACE_TABLE + link->index;
	if (array_find(&model->host.avoided_tables, &number,
		       compare_leading_u32))
		return FIRST_MOVED_TABLE + number;
	return number;
}

static bool is_shared(uint32_t number)
{
	return number >= LOCAL_NETWORK_TABLE && number <= LEGACY_SYSTEM_TABLE;
}

bool table_is_hosts(const struct model *model, uint32_t number)
{
	return (number <= FIRST_INTERFACE_TABLE && !is_shared(number)) ||
	       array_find(&model->host.avoided_tables, &number,
			  compare_leading_u32);
}

void tables_avoid(struct model *model, uint32_t number)
{
	if (table_is_hosts(model, number))
		return;
	array_find_or_insert(&model->host.avoided_tables, &number,
			     compare_leading_u32);
	if (is_shared(number))
		log_line("the host uses table %u, so the daemon's is %u",
			 number, FIRST_MOVED_TABLE + number);
}

int tables_survey(struct model *model)
{
	struct array tables = ARRAY_OF(struct table_use);
	int error = fib_list_tables(&tables);

	for (size_t i = 0; !error && i < tables.count; i++) {
		const struct table_use *use = array_at(&tables, i);

		if (!use->has_own)
			tables_avoid(model, use->table);
		else if (use->table > FIRST_MOVED_TABLE &&
			 use->table < FIB_FIRST_CLOSURE_TABLE)
			tables_avoid(model, use->table - FIRST_MOVED_TABLE);
	}
	array_free(&tables);
	return !error && model->host.avoided_tables.failed ? -ENOMEM : error;
}
