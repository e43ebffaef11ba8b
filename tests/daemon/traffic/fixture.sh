# shellcheck shell=sh
# What the tests of traffic accounting start with: a cgroup `apps`, and the
# interfaces wlan0 (10.0.1.1) and rmnet0 (10.0.2.1) to a peer that echoes.
. tests/support/harness.sh
. tests/daemon/room.sh

[ -z "$(obstacle)" ] || skip_rest 'traffic accounting' "$(obstacle)"

export NETUTILS_SOCKET=/run/netutils/netd
# shellcheck disable=SC2034 # for the tests
PINS=/run/bpf/netutils

# need COMMAND...: a step without which the rest would mean nothing.
need() {
	run "$@"
	[ "$status" = 0 ] && return
	fail "$*" "status $status: $out $err
$(cat "$SCRATCH/log")"
	finish
}

# as UID COMMAND...: in the counted cgroup.
as() (
	as_uid=$1
	shift
	become apps setpriv --reuid "$as_uid" --regid "$as_uid" --clear-groups "$@"
)

# app UID STEP...: see app.c.
app() {
	app_uid=$1
	shift
	as "$app_uid" "$SCRATCH/app" "$@"
}

ctl() {
	"$SCRATCH/netutilsctl" "$@"
}

# Without BTF, totals and quotas run from iptables, as they do before Linux 6.4.
hide_btf() {
	[ ! -d /sys/kernel/btf ] || mount -t tmpfs hidden /sys/kernel/btf
}

show_btf() {
	[ ! -d /sys/kernel/btf ] || umount /sys/kernel/btf
}

uses_xtables() {
	ctl status --json | gojq -e 'any(.unkept_promises[]; .name == "quota-reload")' >/dev/null
}

launch_daemon() {
	become rest "$BUILD/bin/netutilsd" --cgroup "$CGROUP/apps" \
		--bpffs "$BPFFS" "$@" 2>>"$SCRATCH/log" &
	daemon=$!
}

# shellcheck disable=SC2120 # most tests have no options to add
start_daemon() {
	launch_daemon "$@"
	need await ctl traffic room
}

kill_daemon() {
	signal KILL "$daemon"
	wait "$daemon" 2>/dev/null
}

# A sanitizer's findings show in the status.
stop_daemon() {
	signal TERM "$daemon"
	wait "$daemon"
	equal 'the daemon ends cleanly' "$?" 0
}

# The daemon takes events in order: once it replies, it has seen what came before.
catch_up() {
	need ctl traffic room
}

# figures [OPTION] CONDITION: RX_BYTES RX_PACKETS TX_BYTES TX_PACKETS, a row a line.
figures() {
	figures_option=
	[ $# = 1 ] || { figures_option=$1 && shift; }
	ctl traffic --json ${figures_option:+"$figures_option"} | gojq -r ".[] | select($1) |
		\"\\(.rx_bytes) \\(.rx_packets) \\(.tx_bytes) \\(.tx_packets)\""
}

# row UID INTERFACE [TAG [SET]]
row() {
	figures ".uid == $1 and .interface == \"$2\" and .tag == ${3:-0} and
		.set == \"${4:-background}\""
}

total() {
	figures --interfaces ".interface == \"$1\""
}

# echoed COUNT SIZE: the figures of that many IP packets each way.
echoed() {
	echo "$(($1 * $2)) $1 $(($1 * $2)) $1"
}

# The kernel's own figures for a link, without Ethernet's headers.
link_figures() {
	ip -s -j link show "$1" | gojq -r '.[0].stats64 | [.rx, .tx] |
		map(.bytes - 14 * .packets, .packets) | join(" ")'
}

# room NAME: how much of it is in use.
room() {
	ctl traffic room | awk -v name="$1" '$3 == name { print $4 }'
}

# is_listening NETNS
is_listening() {
	[ -n "$(within "$1" ss -Hltn 'sport = 7007')" ]
}

# serve UID TAG: an app at this end that echoes, until the test is over.
serve() {
	become apps setpriv --reuid "$1" "$SCRATCH/app" serve "$2" &
	need await is_listening home
}

# settles NAME COMMAND OTHER: passes once the two commands print the same.
settles() {
	await prints_same "$2" "$3"
	equal "$1" "$one_printed" "$other_printed"
}

# Keeps what it compared, since a link may send an MLD report at any moment.
prints_same() {
	one_printed=$(eval "$1") other_printed=$(eval "$2")
	[ "$one_printed" = "$other_printed" ]
}

: >"$SCRATCH/log"
[ -z "${WITHOUT_BTF-}" ] || hide_btf
make_room || exit
mkdir "$CGROUP/apps"
# Other uids may have no way into the build folder.
cp "$BUILD/tests/traffic/app" "$BUILD/bin/netutilsctl" "$SCRATCH"
need ip netns add peer
need wire home wlan0 peer 1
need wire home rmnet0 peer 2
become rest nsenter --net=/run/netns/peer "$SCRATCH/app" serve 0 &
need await is_listening peer
