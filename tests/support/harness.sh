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
passed=0 failed=0 skipped=0 status=0 out='' err=''

pass() {
	passed=$((passed + 1))
	printf 'ok - %s\n' "$1"
}

# fail NAME DETAIL
fail() {
	failed=$((failed + 1))
	printf 'not ok - %s\n' "$1"
	printf '%s\n' "$2" | sed 's/^/#   /'
}

# skip NAME WHY
skip() {
	skipped=$((skipped + 1))
	printf 'ok - %s # SKIP %s\n' "$1" "$2"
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

# await COMMAND...: tries COMMAND for up to 20 seconds, until it succeeds.
await() {
	await_tries=400
	until "$@" >/dev/null 2>&1; do
		await_tries=$((await_tries - 1))
		[ "$await_tries" -gt 0 ] || return 1
		sleep 0.05
	done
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

# catch_syslog: sends the system log to $SCRATCH/syslog, until `finish`.
catch_syslog() {
	mkdir /run/dev
	for node in null full zero urandom; do
		: >"/run/dev/$node"
		mount -n --bind "/dev/$node" "/run/dev/$node"
	done
	mount -n --rbind /run/dev /dev
	"$BUILD/tests/listener" log /dev/log >"$SCRATCH/syslog" &
	syslog_pid=$!
	await test -S /dev/log
}

finish() {
	[ -z "${syslog_pid-}" ] || kill "$syslog_pid"
	echo "$passed passed, $failed failed, $skipped skipped"
	[ "$failed" = 0 ] && [ "$passed" -gt 0 ]
	exit
}
