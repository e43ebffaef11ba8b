/* What every BPF program of the daemon starts with. */
#ifndef DAEMON_LINUX_BPF_PROGRAM_BPF_H
#define DAEMON_LINUX_BPF_PROGRAM_BPF_H

#include <stdbool.h>

#include <linux/bpf.h>

#include <bpf/bpf_endian.h>
#include <bpf/bpf_helpers.h>

#define INLINE static __always_inline

#define MAP(name, kind, key_type, value_type, size, flags) \
	struct {                                           \
		__uint(type, BPF_MAP_TYPE_##kind);         \
		__type(key, key_type);                     \
		__type(value, value_type);                 \
		__uint(max_entries, size);                 \
		__uint(map_flags, flags);                  \
	} name SEC(".maps") /* NOLINT(bugprone-macro-parentheses) */

enum {
	CGROUP_DROP,
	CGROUP_PASS
};

#endif
