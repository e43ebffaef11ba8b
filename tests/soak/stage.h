/*
 * Where calls run: this process's own mount and network namespaces, with the
 * platform's state and the canaries. Everything here exits on an error.
 */
#ifndef SOAK_STAGE_H
#define SOAK_STAGE_H

#include "tests/soak/call.h"

enum back_end {
	LEGACY,
	NFT,
	BACK_END_COUNT
};

enum route {
	BY_WRAPPER,
	BY_RESIDENT
};

struct run {
	int status; /* from wait() */
	const char *canary; /* the name of one that was opened, or NULL */
	size_t output_size;
	const char *output; /* with the errors; valid until the next run */
};

extern const char *const back_end_names[BACK_END_COUNT];

/* The folder is the kit that module.mk fills, by its absolute path. */
void stage_open(const char *folder);

/* Moves to a new network namespace that holds the platform's state. */
void stage_reset(enum back_end back_end);

struct run stage_run(const struct call *call, enum route route);

#endif
