# shellcheck shell=sh
# What every system test starts with. A test makes its checks, then calls
# `finish`. $WRAPPERS holds a wrapper whose tools are in /run/tools and whose
# drop-ins are in /run/rules.d; $SCRATCH goes away with the sandbox.
set -u

if [ -z "${NETUTILS_SANDBOX-}" ]; then
	echo "$0: run it with make test-system" >&2
	exit 2
fi

export WRAPPERS="$BUILD/variants/test" SCRATCH=/run/scratch LC_ALL=C
mkdir -p "$SCRATCH" /run/tools
status=0 out='' err=''

# Results go to a descriptor of their own, and failures are noted in a file. So
# they count even from a subshell, or while the output is redirected.
exec 7>&1

pass() {
	printf 'ok - %s\n' "$1" >&7
}

# fail NAME DETAIL
fail() {
	: >/run/has-failed
	printf 'not ok - %s\n' "$1" >&7
	printf '%s\n' "$2" | sed 's/^/#   /' >&7
}

# skip NAME WHY
skip() {
	printf 'ok - %s # SKIP %s\n' "$1" "$2" >&7
}

# skip_rest NAME WHY: ends the test.
skip_rest() {
	skip "$@"
	finish
}

# run COMMAND...: sets $status, $out and $err.
run() {
	status=0
	"$@" >"$SCRATCH/out" 2>"$SCRATCH/err" || status=$?
	out=$(cat "$SCRATCH/out")
	err=$(cat "$SCRATCH/err")
}

# check NAME COMMAND...: passes if COMMAND succeeds.
check() {
	check_name=$1
	shift
	run "$@"
	if [ "$status" = 0 ]; then
		pass "$check_name"
	else
		fail "$check_name" "status $status: $out $err"
	fi
}

# equal NAME GOT WANTED
equal() {
	if [ "$2" = "$3" ]; then pass "$1"; else fail "$1" "got:    $2
wanted: $3"; fi
}

# contains NAME TEXT PART
contains() {
	case $2 in
	*"$3"*) pass "$1" ;;
	*) fail "$1" "no '$3' in: $2" ;;
	esac
}

# lacks NAME TEXT PART
lacks() {
	case $2 in
	*"$3"*) fail "$1" "'$3' in: $2" ;;
	*) pass "$1" ;;
	esac
}

# Sets $uptime, in seconds. A test may set the other clocks.
read_uptime() {
	IFS=. read -r uptime _ </proc/uptime
}

# await COMMAND...: tries COMMAND until it succeeds. After $PATIENCE seconds it
# fails the test.
await() {
	read_uptime
	await_end=$((uptime + ${PATIENCE:-60}))
	until "$@" >/dev/null 2>&1; do
		read_uptime
		if [ "$uptime" -ge "$await_end" ]; then
			fail "await $*" "it ran out of time: $("$@" 2>&1 | tail -n 20)"
			return 1
		fi
		sleep 0.05
	done
}

# signal NAME PID: signals a child of this test, or of this subshell. A shell reaps
# a child as soon as it ends, and the id may then be another process's.
signal() {
	read -r signal_self _ </proc/self/stat
	{ read -r signal_stat <"/proc/$2/stat"; } 2>/dev/null || return
	case ${signal_stat##*) ? } in
	"$$ "* | "$signal_self "*) kill -s "$1" "$2" ;;
	*) return 1 ;;
	esac
}

# use_real_tools legacy|nft: fills /run/tools, with that iptables back end.
use_real_tools() {
	rm -f /run/tools/*
	ln -s "$(command -v ip)" "$(command -v tc)" /run/tools
	for tool in iptables ip6tables iptables-restore ip6tables-restore \
		iptables-save ip6tables-save; do
		ln -s "$(command -v "xtables-$1-multi")" "/run/tools/$tool"
	done
}

# use_probe: fills /run/tools with a program that records what it is given.
use_probe() {
	rm -f /run/tools/*
	for tool in ip iptables ip6tables tc ndc iptables-restore \
		ip6tables-restore; do
		ln -s "$BUILD/tests/probe" "/run/tools/$tool"
	done
}

# probed KIND: the probe's lines of that kind, joined by spaces.
probed() {
	sed -n "s/^$1 //p" "$SCRATCH/probe" | paste -sd' '
}

# wrapped TOOL WORD...: calls the tool through the wrapper.
wrapped() {
	wrapped_tool=$1
	shift
	"$WRAPPERS/$wrapped_tool-wrapper-1.0" "$@"
}

# catch_syslog: sends the system log to $SCRATCH/syslog.
catch_syslog() {
	mkdir /run/dev
	for node in null full zero urandom; do
		: >"/run/dev/$node"
		mount -n --bind "/dev/$node" "/run/dev/$node"
	done
	mount -n --rbind /run/dev /dev
	"$BUILD/tests/listener" log /dev/log >"$SCRATCH/syslog" &
	await test -S /dev/log
}

# What is still running ends with the sandbox.
finish() {
	echo '# finished' >&7
	[ ! -e /run/has-failed ]
	exit
}
