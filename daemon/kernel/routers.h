/*
 * Hears router advertisements on a raw socket. The kernel's own reports would not
 * do: it makes none where systemd-networkd or dhcpcd handles advertisements.
 */
#ifndef DAEMON_KERNEL_ROUTERS_H
#define DAEMON_KERNEL_ROUTERS_H

#include "daemon/kernel/advertisement.h"

typedef void advertisement_fn(unsigned int ifindex,
			      const struct advertisement *advertisement);

int routers_listen(advertisement_fn *heard);

/* Asks a router that the host already uses to advertise itself now. */
int routers_solicit(unsigned int ifindex, const uint8_t router[16]);

#endif
