/*
 * Which kinds of qdisc, filter, action, extended match and IPsec state a run has
 * carried out. This only informs: no escape depends on it.
 *
 * A kind counts once a call that names it succeeds and changes the kernel. That can
 * overcount, where tc skips a part of a command and succeeds with the rest.
 */
#ifndef SOAK_KINDS_H
#define SOAK_KINDS_H

#include "policy/request.h"
#include "tests/soak/call.h"

/* Takes the vocabulary's <known-kind>. Call it before the workers start. */
void kinds_open(void);

/* Counts a single call that was applied, given what the wrapper read in it. */
void kinds_count(const struct call *call, const struct request *request);

void kinds_report(void);

#endif
