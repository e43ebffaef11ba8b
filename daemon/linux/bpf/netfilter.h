/*
 * BPF programs that netfilter runs by themselves, outside any table (Linux 6.4).
 * No firewall saves, reloads or flushes them.
 */
#ifndef DAEMON_LINUX_BPF_NETFILTER_H
#define DAEMON_LINUX_BPF_NETFILTER_H

#include <stdint.h>

#include "daemon/linux/bpf/pins.h"

struct bpf_program;

struct netfilter_hook {
	const char *name; /* the start of its pin's name */
	uint32_t family; /* NFPROTO_* */
	uint32_t hook; /* NF_INET_* */
	int32_t priority;
};

/* Whether the kernel has such programs, and the BTF that they need. */
bool netfilter_has_bpf(void);

/* Call it before the object is loaded. libbpf knows the type only from 1.3 on. */
void netfilter_set_type(struct bpf_program *program);

/*
 * The kernel cannot swap such a program. So an earlier daemon's stays if it is the
 * same, and otherwise goes once the new one runs.
 */
int netfilter_attach(const struct pins *pins, const struct netfilter_hook *hook,
		     const struct bpf_program *program);

void netfilter_detach(const struct pins *pins,
		      const struct netfilter_hook *hook);

#endif
