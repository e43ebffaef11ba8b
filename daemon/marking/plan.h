/* What the maps that mark sockets should hold. The entries for users do not overlap. */
#ifndef DAEMON_MARKING_PLAN_H
#define DAEMON_MARKING_PLAN_H

#include "daemon/model/plan.h"

void plan_marking(const struct model *model, struct plan *plan);

#endif
