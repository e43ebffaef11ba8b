/*
 * The nf_tables table that masquerades clients, clamps their MSS, and keeps out what
 * they did not ask for. A downstream is an interface that is shared or has `nat`.
 */
#ifndef DAEMON_SHARING_FILTER_H
#define DAEMON_SHARING_FILTER_H

#include "daemon/model/state.h"

#define SHARING_TABLE "netutils_share"

/* Writes it anew. Without a downstream there is no table. */
int sharing_filter_sync(void);

bool sharing_filter_depends_on(struct changes changes);

#endif
