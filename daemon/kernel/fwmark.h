/* The bits of a socket's or packet's mark, as Android lays them out. */
#ifndef DAEMON_KERNEL_FWMARK_H
#define DAEMON_KERNEL_FWMARK_H

#define MARK_NET_ID 0xffffU
#define MARK_EXPLICIT 0x10000U /* the network was asked for by its id */
#define MARK_PROTECTED 0x20000U /* from every VPN */
#define MARK_PERMISSION 0xc0000U
#define MARK_DAEMON 0xfffffU /* all of those; the other bits are the host's */

/* These say whether a socket has selected a network, and which. */
#define MARK_SELECTION (MARK_NET_ID | MARK_EXPLICIT)

/* What comes in by a network's interface has these, its netId and permission. */
#define MARK_INCOMING (MARK_EXPLICIT | MARK_PROTECTED)

/* A holder has a permission if it has all of its bits. */
#define PERMISSION_NONE 0U
#define PERMISSION_NETWORK 0x40000U
#define PERMISSION_SYSTEM 0xc0000U

#endif
