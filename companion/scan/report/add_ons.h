/*
 * The shipped add-ons, which are built in so that scan can name one that fits better
 * than narrow rules. One fits if the commands use half of its rules, or three.
 */
#ifndef COMPANION_SCAN_REPORT_ADD_ONS_H
#define COMPANION_SCAN_REPORT_ADD_ONS_H

#include "companion/scan/calls/finding.h"

#define ADD_ONS_MAX 16
#define ADD_ON_RULES_TO_FIT 3

/* A bit for each add-on, by its index. */
typedef uint32_t add_on_set;

/* What some refused commands would use of each. All zeros is no command. */
struct add_on_use {
	uint32_t commands[ADD_ONS_MAX];
	const struct rule *rules[ADD_ONS_MAX][ADD_ON_RULES_TO_FIT];
};

/* That of one refused finding. */
void add_ons_try(struct add_on_use *use, const struct finding *finding);

void add_ons_add(struct add_on_use *sum, const struct add_on_use *use);

/* Those that allow any of the commands. */
add_on_set add_ons_used(const struct add_on_use *use);

/*
 * Of those in `among` that fit, the one that allows the most commands, and how many.
 * Returns its path in the project, such as "rules/add-ons/can.rules"; or NULL.
 */
const char *add_ons_best(const struct add_on_use *use, add_on_set among,
			 size_t *commands);

#define ALL_ADD_ONS ((add_on_set)-1)

#endif
