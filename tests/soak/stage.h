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

/* The network namespaces. The peers are there only in a run with packets. */
enum site {
	DEVICE,
	INTERNET,
	CLIENT,
	SITE_COUNT
};

struct run {
	int status; /* from wait() */
	const char *canary; /* the name of one that was opened, or NULL */
	size_t output_size;
	const char *output; /* with the errors; valid until the next run */
};

extern const char *const back_end_names[BACK_END_COUNT];

bool stage_has_back_end(enum back_end back_end);

void stage_open(void);

/* Moves to a new network namespace that holds the platform's state. */
void stage_reset(enum back_end back_end);

/* Moves to that namespace. Go back to the device before the next call. */
void stage_enter(enum site site);

/* Unless it is NULL, `meanwhile` is called again and again while the tool runs. */
struct run stage_run(const struct call *call, enum route route,
		     void (*meanwhile)(void));

#endif
