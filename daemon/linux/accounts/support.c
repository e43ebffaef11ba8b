#include <errno.h>
#include <netinet/in.h>
#include <stdint.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <linux/netfilter_ipv4/ip_tables.h>
#include <linux/netfilter_ipv6/ip6_tables.h>

#include "daemon/linux/accounts/loader.h"
#include "daemon/server/log.h"

/* The kernel's own ENOTSUPP: its JIT failed, and it may not interpret the program. */
#define ERROR_NO_JIT 524

static int ask(int family, int level, int option, void *answer, socklen_t size)
{
	int fd = socket(family, SOCK_DGRAM | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return -errno;

	int error = getsockopt(fd, level, option, answer, &size) ? -errno : 0;

	close(fd);
	return error;
}

static int probe_system_call(void)
{
	int map = bpf_map_create(BPF_MAP_TYPE_ARRAY, NULL, 4, 4, 1, NULL);

	if (map < 0)
		return map;
	close(map);
	return 0;
}

/* It adds atomically, as the counting programs do and some JITs cannot. */
static int probe_cgroup_programs(void)
{
	const struct bpf_insn pass[] = {
		{ .code = BPF_ALU64 | BPF_MOV | BPF_K, .imm = 1 },
		{ .code = BPF_STX | BPF_MEM | BPF_DW,
		  .dst_reg = BPF_REG_10,
		  .off = -8 },
		{ .code = BPF_STX | BPF_ATOMIC | BPF_DW,
		  .dst_reg = BPF_REG_10,
		  .off = -8,
		  .imm = BPF_ADD },
		{ .code = BPF_JMP | BPF_EXIT },
	};
	int program = bpf_prog_load(BPF_PROG_TYPE_CGROUP_SKB, NULL, "MIT", pass,
				    sizeof(pass) / sizeof(*pass), NULL);

	if (program < 0)
		return program;
	close(program);
	return 0;
}

/* The youngest of the calls, maps and helpers in use. */
static int probe_namespace_cookies(void)
{
	uint64_t cookie;

	return ask(AF_INET, SOL_SOCKET, SO_NETNS_COOKIE, &cookie,
		   sizeof(cookie));
}

static int probe_ipv4_table(void)
{
	struct ipt_getinfo table = { .name = "mangle" };

	return ask(AF_INET, IPPROTO_IP, IPT_SO_GET_INFO, &table, sizeof(table));
}

static int probe_ipv6_table(void)
{
	struct ip6t_getinfo table = { .name = "mangle" };

	return ask(AF_INET6, IPPROTO_IPV6, IP6T_SO_GET_INFO, &table,
		   sizeof(table));
}

static int probe_match(void)
{
	struct xt_get_revision match = { .name = "bpf", .revision = 1 };

	return ask(AF_INET, IPPROTO_IP, IPT_SO_GET_REVISION_MATCH, &match,
		   sizeof(match));
}

struct need {
	int (*probe)(void);
	const char *what;
	const char *option;
};

static const struct need needs[] = {
	{ probe_system_call, "the bpf system call", "CONFIG_BPF_SYSCALL" },
	{ probe_cgroup_programs, "BPF programs on cgroups",
	  "CONFIG_CGROUP_BPF" },
	{ probe_namespace_cookies, "SO_NETNS_COOKIE", "Linux 5.14 or later" },
	{ 0 },
};

static const struct need needs_of_rules[] = {
	{ probe_ipv4_table, "iptables' mangle table",
	  "CONFIG_IP_NF_MANGLE, or `modprobe iptable_mangle`" },
	{ probe_ipv6_table, "ip6tables' mangle table",
	  "CONFIG_IP6_NF_MANGLE, or `modprobe ip6table_mangle`" },
	{ probe_match, "iptables' bpf match", "CONFIG_NETFILTER_XT_MATCH_BPF" },
	{ 0 },
};

static void explain(const struct need *need, int error)
{
	if (error == -EPERM || error == -EACCES)
		log_line(
			"--cgroup: not permitted to use %s; it takes CAP_BPF, CAP_PERFMON and CAP_NET_ADMIN, outside any user namespace",
			need->what);
	else if (error == -ERROR_NO_JIT)
		log_line(
			"--cgroup: the kernel's BPF JIT lacks the atomic addition that counting needs; set net.core.bpf_jit_enable to 0, which takes a kernel without CONFIG_BPF_JIT_ALWAYS_ON");
	else
		log_line("--cgroup: the kernel lacks %s (%s); it needs %s",
			 need->what, strerror(-error), need->option);
}

static bool has_all(const struct need *need)
{
	for (; need->probe; need++) {
		int error = need->probe();

		if (error) {
			explain(need, error);
			return false;
		}
	}
	return true;
}

bool kernel_supports_traffic(void)
{
	return has_all(needs);
}

bool kernel_supports_rules(void)
{
	return has_all(needs_of_rules);
}
