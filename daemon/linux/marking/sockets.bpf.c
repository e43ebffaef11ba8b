/*
 * Marks the cgroup's sockets, as `socket pin` and `socket select` would. The mark
 * has the permission of the uid that makes the call, and the routing rules go by it.
 */
#include "daemon/linux/bpf/program.bpf.h"

#include <asm/socket.h>
#include <linux/in.h>

#include "daemon/kernel/fwmark.h"
#include "daemon/kernel/marking_layout.h"

#define MAX_CGROUP_DEPTH 32

MAP(settings, ARRAY, __u32, struct marking_settings, 1, 0);
MAP(users, LPM_TRIE, struct user_prefix, struct user_marks, MAX_USER_PREFIXES,
    BPF_F_NO_PREALLOC);
MAP(selections, HASH, __u64, struct selection, MAX_SELECTIONS,
    BPF_F_NO_PREALLOC);
/* The mark that a UDP socket got at its last connect(). */
MAP(last_marks, SK_STORAGE, int, __u32, 0, BPF_F_NO_PREALLOC);

/* NULL for a socket of another network namespace. */
INLINE const struct marking_settings *find_settings(void *context)
{
	__u32 only = 0;
	const struct marking_settings *found =
		bpf_map_lookup_elem(&settings, &only);

	if (!found || found->namespace_cookie != bpf_get_netns_cookie(context))
		return NULL;
	return found;
}

INLINE struct user_marks find_user(void)
{
	struct user_prefix key = {
		32, bpf_htonl((__u32)bpf_get_current_uid_gid())
	};
	const struct user_marks *found = bpf_map_lookup_elem(&users, &key);

	return found ? *found : (struct user_marks){ 0, MARK_EXPLICIT };
}

/* Whether the program has chosen a network, or uses these bits for its own ends. */
INLINE bool has_own_mark(struct bpf_sock *socket, __u32 mark)
{
	const __u32 *last;

	if (!(mark & MARK_DAEMON) ||
	    (mark & (MARK_NET_ID | MARK_INCOMING)) == MARK_PROTECTED)
		return false;
	last = bpf_sk_storage_get(&last_marks, socket, NULL, 0);
	return !last || *last != mark;
}

INLINE void remember(struct bpf_sock *socket, __u32 mark)
{
	__u32 *last = bpf_sk_storage_get(&last_marks, socket, NULL,
					 BPF_SK_STORAGE_GET_F_CREATE);

	if (last)
		*last = mark;
}

INLINE int pin(struct bpf_sock_addr *call)
{
	const struct marking_settings *now = find_settings(call);
	struct bpf_sock *socket = call->sk;
	__u32 mark = socket->mark;

	if (!now || has_own_mark(socket, mark))
		return CGROUP_PASS;

	struct user_marks user = find_user();
	__u32 net_id = user.pinning_vpn;

	if (!net_id || mark & MARK_PROTECTED)
		net_id = now->default_net_id;
	if (!net_id && !(mark & MARK_NET_ID))
		return CGROUP_PASS;
	mark &= ~(MARK_NET_ID | MARK_PERMISSION);
	if (net_id)
		mark |= net_id | (user.selection_bits & MARK_PERMISSION);
	bpf_setsockopt(call, SOL_SOCKET, SO_MARK, &mark, sizeof(mark));
	if (call->protocol == IPPROTO_UDP)
		remember(socket, mark);
	return CGROUP_PASS;
}

SEC("cgroup/connect4")
int pin_ipv4(struct bpf_sock_addr *call)
{
	return pin(call);
}

SEC("cgroup/connect6")
int pin_ipv6(struct bpf_sock_addr *call)
{
	return pin(call);
}

/* The selection of the nearest cgroup that has one. */
INLINE __u32 find_selection(void)
{
	__u32 net_id = 0;

	for (int level = 1; level <= MAX_CGROUP_DEPTH; level++) {
		__u64 cgroup = bpf_get_current_ancestor_cgroup_id(level);

		if (!cgroup)
			break;

		const struct selection *found =
			bpf_map_lookup_elem(&selections, &cgroup);

		if (found)
			net_id = found->net_id;
	}
	return net_id;
}

SEC("cgroup/sock_create")
int select_network(struct bpf_sock *socket)
{
	__u32 net_id = find_settings(socket) ? find_selection() : 0;

	if (net_id)
		socket->mark = (socket->mark & ~MARK_DAEMON) | net_id |
			       find_user().selection_bits;
	return CGROUP_PASS;
}

char licence[] SEC("license") = "MIT";
