# shellcheck shell=sh
# What the tests of --usage share.
. tests/daemon/traffic/fixture.sh

USAGE=/run/disk/usage
# A zone in which it is five past noon now, so that no test meets the end of an hour or a day.
TZ=$(date -u '+%H %M' | awk '{ minutes = $1 * 60 + $2 - 725; sign = minutes < 0 ? -1 : 1
	printf "NOON%s%d:%02d", sign < 0 ? "-" : "+", sign * minutes / 60, sign * minutes % 60 }')
export TZ
mkdir /run/disk
mount -t tmpfs -o size=4m disk /run/disk

start() {
	start_daemon --usage $USAGE "$@"
}

# The daemon ends without a word, and the kernel forgets its counters.
cut_power() {
	kill_daemon
	start_daemon
	need ctl traffic detach
	kill_daemon
}

# used UID INTERFACE [TAG [OPTION...]]: as `row`, from the history.
used() {
	used_filter=".uid == $1 and .interface == \"$2\" and .tag == ${3:-0}"
	shift $(($# < 3 ? $# : 3))
	ctl usage --json "$@" | gojq -r ".[] | select($used_filter) |
		\"\\(.rx_bytes) \\(.rx_packets) \\(.tx_bytes) \\(.tx_packets)\""
}

logged() {
	grep -q -- "$1" "$SCRATCH/log"
}

problem() {
	ctl status --json | gojq -r '.usage_problem // "none"'
}

fill_disk() {
	cat /dev/zero >/run/disk/filler 2>/dev/null
}
