/* The switches under /proc/sys/net, by names such as "ipv4/ip_forward". */
#ifndef NETD_KERNEL_SYSCTL_H
#define NETD_KERNEL_SYSCTL_H

#include <stdbool.h>

int sysctl_get_switch(const char *name, bool *on);

/* Writes only if it differs, since a write to `all` resets each interface's. */
int sysctl_set_switch(const char *name, bool on);

#endif
