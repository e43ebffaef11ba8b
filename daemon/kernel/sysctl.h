/* The numbers under /proc/sys/net, by names such as "ipv4/ip_forward". */
#ifndef DAEMON_KERNEL_SYSCTL_H
#define DAEMON_KERNEL_SYSCTL_H

/* A `*` in the name stands for the interface, which may be "all" or "default". */
int sysctl_get(const char *name, const char *interface, int *value);

/* Writes only if it differs, since a write to `all` resets each interface's. */
int sysctl_set(const char *name, const char *interface, int value);

#endif
