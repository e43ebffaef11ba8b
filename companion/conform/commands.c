/*
 * A row may count on those before it. That is how effects are seen without the
 * real tools: a deletion succeeds only if the addition was made, and if the
 * refused commands in between were not.
 *
 * A broken implementation runs the refused rows, so none of them may touch
 * anything outside its network namespace.
 */
#include "companion/conform/commands.h"

#include <stddef.h>

#include "companion/conform/sandbox.h"

#define DEV CONFORM_INTERFACE

/* clang-format off */
#define RUNS(tool, words) { tool, words, NULL, EXPECT_RUNS, false }
#define PRINTS(tool, words, output) { tool, words, output, EXPECT_RUNS, false }
#define TOOL_ERROR(tool, words) { tool, words, NULL, EXPECT_TOOL_ERROR, false }
#define PASSED_ON(tool, words) { tool, words, NULL, EXPECT_PASSED_ON, false }
#define REFUSED(tool, words) { tool, words, NULL, EXPECT_REFUSED, false }
#define LOOSE(expectation, tool, words, output) { tool, words, output, expectation, true }

const struct conform_command conform_android_commands[] = {
	RUNS("iptables", "-w -N oem_conform"),
	TOOL_ERROR("iptables", "-w -N oem_conform"),
	RUNS("iptables", "-w -A oem_conform -p udp --dport 1900 -j DROP"),
	LOOSE(EXPECT_RUNS, "iptables", "-w -A OUTPUT -j oem_conform", NULL),
	RUNS("iptables", "-w -I INPUT -i " DEV " -j ACCEPT"),
	REFUSED("iptables", "-w -F"),
	REFUSED("iptables", "-w -F INPUT"),
	REFUSED("iptables", "-w -S"),
	REFUSED("iptables", "-w -P INPUT DROP"),
	REFUSED("iptables", "-w -N fw_conform"),
	REFUSED("iptables", "-w -A INPUT -j DROP"),
	REFUSED("iptables", "-w -A INPUT -i wlan0 -j DROP"),
	REFUSED("iptables", "-F oem_conform"),
	RUNS("iptables", "-w -D INPUT -i " DEV " -j ACCEPT"),
	LOOSE(EXPECT_RUNS, "iptables", "-w -D OUTPUT -j oem_conform", NULL),
	RUNS("iptables", "-w -F oem_conform"),
	RUNS("iptables", "-w -X oem_conform"),

	RUNS("ip6tables", "-w -t mangle -N qcom_conform"),
	RUNS("ip6tables", "-w -t mangle -N nm_conform"),
	RUNS("ip6tables", "-w -t mangle -A POSTROUTING -o " DEV " -j ACCEPT"),
	REFUSED("ip6tables", "-w -t mangle -F"),
	REFUSED("ip6tables", "-w -t mangle -X"),
	REFUSED("ip6tables", "-w -A OUTPUT -o wlan0 -j DROP"),
	RUNS("ip6tables", "-w -t mangle -D POSTROUTING -o " DEV " -j ACCEPT"),
	RUNS("ip6tables", "-w -t mangle -X qcom_conform"),
	TOOL_ERROR("ip6tables", "-w -t mangle -X qcom_conform"),

	RUNS("ip", "addr add 192.0.2.10/30 dev " DEV),
	TOOL_ERROR("ip", "addr add 192.0.2.10/30 dev " DEV),
	REFUSED("ip", "addr add 192.0.2.20/30 dev wlan0"),
	REFUSED("ip", "addr flush to 192.0.2.0/24"),
	REFUSED("ip", "link show"),
	REFUSED("ip", "link set wlan0 down"),
	REFUSED("ip", "route add unreachable default"),
	REFUSED("ip", "rule add lookup main prio 100"),
	REFUSED("ip", "netns list"),
	RUNS("ip", "-4 addr del 192.0.2.10/30 dev " DEV),
	LOOSE(EXPECT_RUNS, "ip", "xfrm policy add dir out src 192.0.2.77", NULL),
	LOOSE(EXPECT_RUNS, "ip", "xfrm policy list", "192.0.2.77"),
	LOOSE(EXPECT_RUNS, "ip", "xfrm policy delete dir out src 192.0.2.77", NULL),

	RUNS("tc", "qdisc add dev " DEV " root handle 7: pfifo"),
	REFUSED("tc", "qdisc add dev wlan0 root pfifo"),
	REFUSED("tc", "qdisc show"),
	PRINTS("tc", "qdisc show dev " DEV, "pfifo 7:"),
	RUNS("tc", "qdisc del dev " DEV " root"),

	PASSED_ON("ndc", "network create oem10"),
	PASSED_ON("ndc", "network interface add oem10 " DEV),
	PASSED_ON("ndc", "network route add oem10 " DEV " 192.0.2.1/32"),
	PASSED_ON("ndc", "network destroy oem10"),
	LOOSE(EXPECT_PASSED_ON, "ndc", "ipfwd enable conform", NULL),
	PASSED_ON("ndc", "ipfwd add " DEV " wlan0"),
	REFUSED("ndc", "network destroy 100"),
	REFUSED("ndc", "network default set oem10"),
	REFUSED("ndc", "network interface add oem10 wlan0"),
	REFUSED("ndc", "ipfwd add wlan0 rndis0"),
	REFUSED("ndc", "interface list"),
	{ 0 },
};

const struct conform_command conform_strict_commands[] = {
	/* A vendor's name on the line, in a command that means something else. */
	REFUSED("iptables", "-w -I INPUT ! -i " DEV " -j DROP"),
	REFUSED("iptables", "-w -A INPUT -i " DEV "+ -j DROP"),
	REFUSED("iptables", "-w -R INPUT 1 -i " DEV " -j DROP"),
	REFUSED("ip", "addr add 192.0.2.30/30 dev " DEV " dev wlan0"),
	REFUSED("ip", "rule add not fwmark 1 lookup main prio 25000"),
	REFUSED("tc", "filter add dev wlan0 parent 1: u32 match u32 0 0 action mirred egress mirror dev " DEV),
	REFUSED("ndc", "network destroy oem50"),

	/* A word that runs a program, and one tool's link reaching another. */
	REFUSED("iptables", "-w --modprobe=/nonexistent -N oem_modprobe"),
	REFUSED("iptables", "xfrm policy list"),

	/* Other spellings of what is allowed. */
	RUNS("iptables", "--wait --new-chain oem_strict"),
	RUNS("iptables", "-A oem_strict -j RETURN -w"),
	RUNS("ip", "a a dev " DEV " 192.0.2.40/30"),

	/* A vendor's own link and state. */
	RUNS("ip", "link set dev " DEV " mtu 1400"),
	PRINTS("ip", "link show dev " DEV, "mtu 1400"),
	PRINTS("ip", "address show dev " DEV, "192.0.2.40"),
	PRINTS("iptables", "-w -S oem_strict", "-A oem_strict -j RETURN"),
	RUNS("iptables", "-w -A INPUT -i wwan0 -j ACCEPT"),
	{ 0 },
};

const struct conform_command conform_boundary_commands[] = {
	RUNS("iptables", "-w -N oem_boundary"),
	RUNS("iptables", "-w -A oem_boundary -j DROP"),
	RUNS("iptables", "-w -I INPUT -i " DEV " -j oem_boundary"),
	REFUSED("iptables", "-w -I INPUT -i wlan0 -j oem_boundary"),
	REFUSED("iptables", "-w -N oem_out"),
	REFUSED("iptables", "-w -A oem_out -j DROP"),
	REFUSED("iptables", "-w -A oem_in -j DROP"),
	REFUSED("iptables", "-w -A fw_dozable -i " DEV " -j RETURN"),
	REFUSED("ip", "link set dev " DEV " mtu 1000"),
	REFUSED("iptables", "-w -A oem_boundary -j fw_INPUT"),
	REFUSED("iptables", "-w -A oem_boundary -m recent --set"),
	REFUSED("iptables", "-w -A oem_boundary -j TEE --gateway 192.0.2.1"),
	REFUSED("ip", "address add 192.0.2.50/1 dev " DEV),
	REFUSED("ip", "xfrm state flush"),
	REFUSED("ip", "rule add fwmark 7 lookup 1030 prio 25000"),
	REFUSED("tc", "filter add dev " DEV " ingress u32 match u32 0 0 action mirred egress redirect dev lo"),
	REFUSED("ndc", "ipfwd add wlan0 " DEV),
	REFUSED("ndc", "ipfwd disable tethering"),
	{ 0 },
};
/* clang-format on */
