/* The shipped add-ons, which are built in so that scan can name one that helps. */
#ifndef COMPANION_SCAN_REPORT_ADD_ONS_H
#define COMPANION_SCAN_REPORT_ADD_ONS_H

#include "companion/scan/calls/finding.h"

#define ADD_ONS_MAX 32

/* A bit for each add-on, by its index. */
typedef uint32_t add_on_set;

/* Those that would each allow the command of a refused finding. */
add_on_set add_ons_allowing(const struct finding *finding);

/* Its path in the project, such as "rules/add-ons/can.rules"; NULL past the last. */
const char *add_on_path(size_t index);

/* The path of the one with the fewest rules, or NULL if the set is empty. */
const char *add_ons_smallest(add_on_set set);

#endif
