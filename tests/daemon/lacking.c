/*
 * lacking FEATURE COMMAND...: runs COMMAND on what looks like a kernel built
 * without FEATURE, by failing a system call as that kernel would.
 */
#include <err.h>
#include <errno.h>
#include <netinet/in.h>
#include <stddef.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <linux/bpf.h>
#include <linux/filter.h>
#include <linux/netfilter_ipv4/ip_tables.h>
#include <linux/netfilter_ipv6/ip6_tables.h>
#include <linux/netlink.h>
#include <linux/seccomp.h>

/* The kernel returns this, and no header of its users has it. */
#define ENOTSUPP 524

/* The call fails if two of its arguments have these values. */
static const struct feature {
	const char *name;
	unsigned int call, error;
	struct {
		unsigned int index, value;
	} first, second;
} features[] = {
	/* clang-format off */
	{ "bpf", SYS_bpf, ENOSYS, { 0, BPF_MAP_CREATE }, { 0, BPF_MAP_CREATE } },
	{ "cgroup-bpf", SYS_bpf, EINVAL, { 0, BPF_PROG_LOAD }, { 0, BPF_PROG_LOAD } },
	{ "atomics", SYS_bpf, ENOTSUPP, { 0, BPF_PROG_LOAD }, { 0, BPF_PROG_LOAD } },
	{ "attaching", SYS_bpf, EINVAL, { 0, BPF_LINK_CREATE }, { 0, BPF_LINK_CREATE } },
	{ "cookies", SYS_getsockopt, ENOPROTOOPT, { 1, SOL_SOCKET }, { 2, SO_NETNS_COOKIE } },
	{ "mangle", SYS_getsockopt, ENOENT, { 1, IPPROTO_IP }, { 2, IPT_SO_GET_INFO } },
	{ "mangle6", SYS_getsockopt, ENOENT, { 1, IPPROTO_IPV6 }, { 2, IP6T_SO_GET_INFO } },
	{ "match", SYS_getsockopt, ENOENT, { 1, IPPROTO_IP }, { 2, IPT_SO_GET_REVISION_MATCH } },
	{ "nf-tables", SYS_socket, EPROTONOSUPPORT, { 0, AF_NETLINK }, { 2, NETLINK_NETFILTER } },
	/* clang-format on */
	{ 0 },
};

static unsigned int low_half(unsigned int argument)
{
	return (unsigned int)offsetof(struct seccomp_data, args) +
	       8 * argument + (BYTE_ORDER == BIG_ENDIAN ? 4 : 0);
}

static int take_away(const struct feature *feature)
{
	struct sock_filter steps[] = {
		BPF_STMT(BPF_LD | BPF_ABS, offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ, feature->call, 0, 5),
		BPF_STMT(BPF_LD | BPF_ABS, low_half(feature->first.index)),
		BPF_JUMP(BPF_JMP | BPF_JEQ, feature->first.value, 0, 3),
		BPF_STMT(BPF_LD | BPF_ABS, low_half(feature->second.index)),
		BPF_JUMP(BPF_JMP | BPF_JEQ, feature->second.value, 0, 1),
		BPF_STMT(BPF_RET, SECCOMP_RET_ERRNO | feature->error),
		BPF_STMT(BPF_RET, SECCOMP_RET_ALLOW),
	};
	struct sock_fprog filter = { sizeof(steps) / sizeof(*steps), steps };

	return prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter);
}

int main(int argc, char **argv)
{
	const struct feature *feature = features;

	while (argc > 2 && feature->name && strcmp(feature->name, argv[1]) != 0)
		feature++;
	if (argc <= 2 || !feature->name)
		errx(2, "usage: lacking FEATURE COMMAND...");
	if (take_away(feature))
		err(2, "seccomp");
	execvp(argv[2], &argv[2]);
	err(2, "%s", argv[2]);
}
