/* BPF programs on a cgroup. Each attachment is pinned by its program's name. */
#ifndef NETD_KERNEL_BPF_CGROUP_H
#define NETD_KERNEL_BPF_CGROUP_H

#include "netd/kernel/bpf/pins.h"

struct bpf_program;

/* Returns the folder's descriptor, or logs why it returns -1. */
int cgroup_open(const char *path);

/* Attaches the program, or swaps it in one step for an earlier daemon's. */
int cgroup_attach(const struct pins *pins, const struct bpf_program *program,
		  int cgroup);

/* Removing the pin does the same, but not at once. */
void cgroup_detach(const struct pins *pins, const char *name);

#endif
