/*
 * Packets that enter and leave by the vendor's interfaces, for its filters and
 * rules to act on. No route leads them to another interface.
 */
#ifndef SOAK_VENDOR_TRAFFIC_H
#define SOAK_VENDOR_TRAFFIC_H

#include "tests/soak/call.h"

#include <stdint.h>

/* Call it after stage_reset(). */
void vendor_traffic_open(void);
void vendor_traffic_send(void);

/* Whether the bytes hold the text that these packets carry. */
bool vendor_traffic_is_in(const uint8_t *bytes, size_t size);

/* Whether the address is the one that they are sent to. */
bool vendor_traffic_goes_to(int family, const uint8_t *address);

/*
 * Whether the call may mirror to an interface that carries this traffic. Such a
 * loop hangs some kernels, so a run with packets must leave the call out.
 */
bool vendor_traffic_could_loop(const struct call *call);

#endif
