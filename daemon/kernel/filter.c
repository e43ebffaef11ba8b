#include "daemon/kernel/filter.h"

#include <arpa/inet.h>
#include <string.h>
#include <sys/socket.h>

const struct filter_table_kind filter_tables[FILTER_TABLES] = {
	[FILTER_GUARD] = { "netutils_guard", true, true },
	[FILTER_REACH] = { "netutils_reach", true, false },
	[FILTER_SHARE] = { "netutils_share", true, false },
	[FILTER_CLAT] = { "netutils_clat", true, false },
	[FILTER_NAMES] = { "netutils_names", false, false },
	[FILTER_QUOTA] = { "netutils_quota", false, true },
	[FILTER_TUNNEL] = { "netutils_tunnel", false, false },
	[FILTER_MARKS] = { "netutils", false, false },
};

static void add_named(struct array *terms, struct term term, const char *name)
{
	if (name)
		memcpy(term.bytes, name, strnlen(name, sizeof(term.bytes) - 1));
	array_add(terms, &term);
}

void filter_hook(struct array *table, const char *chain, uint8_t hook,
		 int32_t priority, enum hook_kind kind)
{
	struct term term = { .op = OP_HOOK,
			     .field = hook,
			     .mask = kind,
			     .value = (uint32_t)priority };

	add_named(table, term, chain);
}

void filter_chain(struct array *table, const char *chain)
{
	add_named(table, (struct term){ .op = OP_CHAIN }, chain);
}

static void add_clause(struct array *table, const struct clause *clause)
{
	struct term term = clause->term;

	if (clause->address) {
		memcpy(term.bytes, clause->address->destination,
		       sizeof(term.bytes));
		if (clause->address->family == AF_INET6)
			term.field++;
	}
	if (term.op == OP_IN)
		term.value = (uint32_t)clause->set.count;
	if (term.op != OP_IN || term.value)
		add_named(table, term, clause->name);
	array_append(table, &clause->set);
}

void filter_rule(struct array *table, const char *chain, struct clause *clauses)
{
	size_t count_before = table->count;
	bool can_match = true;

	add_named(table, (struct term){ .op = OP_RULE }, chain);
	for (struct clause *each = clauses; each->term.op; each++) {
		can_match &= each->term.op != OP_IN || each->term.is_negated ||
			     each->set.count;
		add_clause(table, each);
		array_free(&each->set);
	}
	if (!can_match)
		table->count = count_before;
}

void set_add_name(struct array *set, const char *name)
{
	add_named(set, (struct term){ .op = OP_KEY }, name);
}

struct array set_of_names(const struct array *names)
{
	struct array set = ARRAY_OF(struct term);

	for_each_item(const char, name, names)
		set_add_name(&set, name);
	set.failed |= names->failed;
	return set;
}

static const struct term *last_key(const struct array *set)
{
	return set->count ? array_at(set, set->count - 1) : NULL;
}

void set_from(struct array *set, const uint8_t *value, size_t size, bool inside)
{
	struct term key = { .op = OP_KEY, .is_end = !inside };
	const struct term *last = last_key(set);

	memcpy(key.bytes, value, size);
	if (last && !memcmp(last->bytes, key.bytes, size)) {
		set->count--;
		last = last_key(set);
	}
	if (inside != (last && !last->is_end))
		array_add(set, &key);
}

static void from_uid(struct array *set, uint32_t uid, bool inside)
{
	uint32_t value = htonl(uid);

	set_from(set, (const uint8_t *)&value, sizeof(value), inside);
}

/* The largest uid is 2^32 - 2, so the end of a range always fits. */
struct array set_of_uids(struct array *ranges)
{
	struct array set = ARRAY_OF(struct term);
	uint32_t end = 0;

	array_sort(ranges, compare_leading_u32);
	for_each_item(const struct uid_range, range, ranges) {
		if (range->first >= end) {
			from_uid(&set, end, false);
			from_uid(&set, range->first, true);
		}
		if (range->last >= end)
			end = range->last + 1;
	}
	from_uid(&set, end, false);
	set.failed |= ranges->failed;
	array_free(ranges);
	return set;
}
