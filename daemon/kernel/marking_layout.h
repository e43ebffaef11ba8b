/*
 * The keys and values of the pinned maps, as the BPF programs and the daemon share
 * them. Any change here, or to a map, needs a new MARKING_LAYOUT_VERSION.
 */
#ifndef DAEMON_KERNEL_MARKING_LAYOUT_H
#define DAEMON_KERNEL_MARKING_LAYOUT_H

#include <linux/types.h>

#define MARKING_LAYOUT_VERSION "1"

enum {
	MAX_USER_PREFIXES = 1 << 20,
	MAX_SELECTIONS = 4096,
	SELECTION_PATH_SIZE = 1020,
};

struct marking_settings {
	__u64 namespace_cookie;
	__u32 default_net_id;
	__u32 unused;
};

/* The uids that start with the same `length` bits. */
struct user_prefix {
	__u32 length;
	__be32 uid;
};

/* A uid without an entry has no VPN, and only MARK_EXPLICIT. */
struct user_marks {
	__u32 pinning_vpn; /* see user_pinning_vpn() */
	__u32 selection_bits; /* see user_selection_bits() */
};

/* An entry of the map of users. It has no padding, so its bytes compare. */
struct user_entry {
	struct user_prefix prefix;
	struct user_marks marks;
};

/* By the id of a cgroup that the daemon has made. */
struct selection {
	__u32 net_id;
	char path[SELECTION_PATH_SIZE];
};

#endif
