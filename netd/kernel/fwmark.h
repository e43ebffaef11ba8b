/* The bits of a socket's or packet's mark, as Android lays them out. */
#ifndef NETD_KERNEL_FWMARK_H
#define NETD_KERNEL_FWMARK_H

#define MARK_NET_ID 0xffffU
#define MARK_EXPLICIT 0x10000U /* the network was asked for by its id */
#define MARK_PROTECTED 0x20000U /* from every VPN */
#define MARK_PERMISSION 0xc0000U
#define MARK_BILLED 0x100000U

/* A holder has a permission if it has all of its bits. */
#define PERMISSION_NONE 0U
#define PERMISSION_NETWORK 0x40000U
#define PERMISSION_SYSTEM 0xc0000U

#endif
