/* Loads a compiled BPF object, with maps that outlive the daemon. */
#ifndef DAEMON_LINUX_BPF_OBJECT_H
#define DAEMON_LINUX_BPF_OBJECT_H

#include <stddef.h>
#include <stdint.h>

#include "daemon/linux/bpf/pins.h"

struct bpf_object;

/* Declares what embed.S has made of NAME.bpf.c. */
#define BPF_OBJECT(name)                  \
	extern const char name##_bytes[]; \
	extern const uint32_t name##_size

/* As log_step(), for a step that --cgroup calls for. */
bool bpf_step(const char *what, int error);

/* The caller closes `*object`, even if the load fails. */
int object_open(struct bpf_object **object, const void *bytes, size_t size);

/* Takes each map from the pin of its name, or else makes and pins it. */
int object_load(struct bpf_object *object, const struct pins *pins);

#endif
