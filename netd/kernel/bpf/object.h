/* Loads a compiled BPF object, with maps that outlive the daemon. */
#ifndef NETD_KERNEL_BPF_OBJECT_H
#define NETD_KERNEL_BPF_OBJECT_H

#include <stddef.h>

#include "netd/kernel/bpf/pins.h"

struct bpf_object;

/*
 * Takes each map from the pin of its name, or else makes and pins it. The caller
 * closes `*object`, even after a failure.
 */
int object_load(struct bpf_object **object, const void *bytes, size_t size,
		const struct pins *pins);

#endif
