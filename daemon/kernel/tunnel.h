/*
 * The daemon's own tun devices, which outlive it. Their alias tells them from the
 * host's. Only the daemon's user can attach to one.
 */
#ifndef DAEMON_KERNEL_TUNNEL_H
#define DAEMON_KERNEL_TUNNEL_H

#include "daemon/kernel/links.h"

/* Makes it, up and without any address. -EBUSY if a link has that name. */
int tunnel_make(const char *name, uint32_t mtu);

/* Sets its MTU, and sets it up. */
int tunnel_set_up(unsigned int ifindex, uint32_t mtu);

/* Takes any BPF program off it. */
int tunnel_remove_programs(unsigned int ifindex);

/* Removing one that has gone succeeds. */
int tunnel_remove(unsigned int ifindex);

#endif
