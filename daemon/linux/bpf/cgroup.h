/* BPF programs on a cgroup. Each attachment is pinned by its program's name. */
#ifndef DAEMON_LINUX_BPF_CGROUP_H
#define DAEMON_LINUX_BPF_CGROUP_H

#include <stdint.h>

#include "daemon/linux/bpf/pins.h"

struct bpf_program;

/* Returns the folder's descriptor, or logs why it returns -1. */
int cgroup_open(const char *path);

/* Attaches the program, or swaps it in one step for an earlier daemon's. */
int cgroup_attach(const struct pins *pins, const struct bpf_program *program,
		  int cgroup);

/* A cgroup spans network namespaces. This tells a program the daemon's own. */
int own_namespace(uint64_t *cookie);
int socket_namespace(int socket_fd, uint64_t *cookie);

#endif
