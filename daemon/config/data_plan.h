/* A data plan, as --plan and `plan set` give it. */
#ifndef DAEMON_CONFIG_DATA_PLAN_H
#define DAEMON_CONFIG_DATA_PLAN_H

#include <net/if.h>
#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"

#define MAX_PLANS 64
#define PLAN_MAX_WORDS 6

/* It has no padding. */
struct data_plan {
	char interface[IF_NAMESIZE];
	uint64_t cap, warning; /* in bytes */
	uint32_t start_day;
	uint32_t
		is_replaced; /* in the stored copy of an option: by `plan set` */
};

/* Reads IFACE SIZE [DAY [WARNING]] from two words or more. A unit may be a word of its own. */
bool data_plan_parse(const char *const *words, size_t count,
		     struct data_plan *plan, struct text *problem);

#endif
