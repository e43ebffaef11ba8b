#ifndef DAEMON_SHARING_NAT_H
#define DAEMON_SHARING_NAT_H

#include "daemon/model/plan.h"

void plan_nat(const struct model *model, struct plan *plan);

#endif
