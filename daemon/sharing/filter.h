/*
 * The table that masquerades clients, clamps their MSS, and keeps out what they
 * did not ask for. A downstream is an interface that is shared or has `nat`.
 */
#ifndef DAEMON_SHARING_FILTER_H
#define DAEMON_SHARING_FILTER_H

#include "daemon/model/plan.h"

void plan_sharing(const struct model *model, struct plan *plan);

#endif
