/* Finds a request's handler among the modules, and checks who may use it. */
#ifndef NETD_SERVER_DISPATCH_H
#define NETD_SERVER_DISPATCH_H

#include "netd/server/call.h"

/* Answers the call, or has its handler answer or postpone it. */
void dispatch(struct call *call);

#endif
