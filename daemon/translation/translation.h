/* The feature that gives IPv4 to an uplink with IPv6 alone (464XLAT, RFC 6877). */
#ifndef DAEMON_TRANSLATION_TRANSLATION_H
#define DAEMON_TRANSLATION_TRANSLATION_H

#include "daemon/server/feature.h"

/* It starts before routing, so that a filter stands before the host forwards. */
extern const struct feature translation_feature;

extern const struct handler clatd_handlers[];

#endif
