/* Where the features that use BPF attach and pin their programs. */
#ifndef DAEMON_KERNEL_BPF_SITE_H
#define DAEMON_KERNEL_BPF_SITE_H

#include "daemon/server/feature.h"

/* --cgroup, or NULL if it was not given. */
const char *site_cgroup(void);
const char *site_bpffs(void);

/* As log_step(), for a step that --cgroup calls for. */
bool site_step(const char *what, int error);

/* It only has those two options. */
extern const struct feature bpf_feature;

#endif
