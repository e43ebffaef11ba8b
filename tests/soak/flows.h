/*
 * The traffic of a run with packets, between the device and two peers. It holds
 * the same packets every time. Everything here exits on an error of its own.
 */
#ifndef SOAK_FLOWS_H
#define SOAK_FLOWS_H

#include <stdbool.h>
#include <stdint.h>

/* No flow's port is higher, and a client's is. */
#define LAST_SERVER_PORT 1023

/* Starts the flows, after stage_reset(). It ends those that were running. */
void flows_open(void);

/* Sends each flow's packets both ways. Returns one that broke, or NULL. */
const char *flows_exchange(void);

/* Whether the address is one that only the flows use. */
bool flows_use_address(int family, const uint8_t *address);

#endif
