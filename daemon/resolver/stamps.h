/*
 * An nf_tables table that stamps each query from this host or a shared interface with
 * the network that it may ask. Only the kernel knows for sure where a packet came
 * from. The resolver refuses a query without a stamp, so losing the table leaks nothing.
 */
#ifndef DAEMON_RESOLVER_STAMPS_H
#define DAEMON_RESOLVER_STAMPS_H

#include "daemon/model/state.h"

#define STAMPS_TABLE "netutils_names"

/* Writes it anew. Without an open listener there is no table. */
int stamps_sync(void);

bool stamps_depend_on(struct changes changes);

/* The VPN that the uid's lookups go to if it selects no network, or 0. */
uint32_t stamps_vpn_of(uint32_t uid);

#endif
