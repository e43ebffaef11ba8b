/*
 * The nf_tables table that keeps a translator's IPv6 between its two interfaces. Where
 * only translators have made the host forward, it keeps the networks from using that.
 */
#ifndef DAEMON_TRANSLATION_FILTER_H
#define DAEMON_TRANSLATION_FILTER_H

#include "daemon/model/state.h"

#define TRANSLATION_TABLE "netutils_clat"

/* Writes it anew. Without a translator there is no table. */
int translation_filter_sync(void);

bool translation_filter_stands(void);
bool translation_filter_depends_on(struct changes changes);

#endif
