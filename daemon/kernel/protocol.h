/* How the daemon tells its own rules and routes from the host's. */
#ifndef DAEMON_KERNEL_PROTOCOL_H
#define DAEMON_KERNEL_PROTOCOL_H

/* Not assigned in linux/rtnetlink.h or in iproute2's rt_protos. */
#define FIB_PROTOCOL 110

/*
 * The rules of these two priorities, and the routes of these tables, keep traffic
 * from leaving by the wrong network. They claim to be the kernel's, because
 * systemd-networkd deletes all others that it did not make.
 */
#define FIB_PRIORITY_CLOSED_VPN 12500
#define FIB_PRIORITY_CLOSED_FORWARDING 18600
#define FIB_FIRST_CLOSURE_TABLE 1200000000U
#define FIB_LAST_CLOSURE_TABLE (FIB_FIRST_CLOSURE_TABLE + 65535)

#endif
