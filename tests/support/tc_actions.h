/* The kinds of tc action, as the kernel's messages have them. */
#ifndef TESTS_SUPPORT_TC_ACTIONS_H
#define TESTS_SUPPORT_TC_ACTIONS_H

#include <stdint.h>

/* Each kind has indexes of its own. Its parameters start with the index. */
struct tc_action_kind {
	const char *name;
	uint16_t parameters; /* the attribute that holds them */
};

/* The list ends at a NULL name. */
extern const struct tc_action_kind kernel_action_kinds[];

#endif
