/* How the daemon tells its own rules and routes from the host's. */
#ifndef NETD_KERNEL_PROTOCOL_H
#define NETD_KERNEL_PROTOCOL_H

/* Not assigned in linux/rtnetlink.h or in iproute2's rt_protos. */
#define FIB_PROTOCOL 110

#endif
